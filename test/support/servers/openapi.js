// Checks requests and answers against GitHub's own description of its API.
const { readFileSync } = require('node:fs');
const Ajv = require('ajv');
const addFormats = require('ajv-formats');

const { paths, components } = JSON.parse(
  readFileSync(require.resolve('@octokit/openapi/generated/api.github.com.json'), 'utf8'),
);

const follow = (item) =>
  item?.$ref
    ? item.$ref
        .split('/')
        .slice(2)
        .reduce((node, key) => node[key], components)
    : item;

/** The release schemas refer to no schema that refers back, so they can be written out. */
function expand(node) {
  if (Array.isArray(node)) return node.map(expand);
  if (!node || typeof node !== 'object') return node;
  const entries = Object.entries(follow(node)).filter(([key]) => key !== 'example');
  return Object.fromEntries(entries.map(([key, value]) => [key, expand(value)]));
}

const ajv = addFormats(new Ajv({ strict: false }));
const compiled = new Map();

// GitHub's documentation has this state for a broken upload, but its description lacks it.
components.schemas['release-asset'].properties.state.enum.push('starter');

// Nor does it say that a user's package versions come in pages, as an organization's do.
const VERSIONS = 'packages/{package_type}/{package_name}/versions';
paths[`/users/{username}/${VERSIONS}`].get.parameters.push({ name: 'page', in: 'query' });

function problemsIn(schema, data, extra) {
  if (!compiled.has(schema)) compiled.set(schema, ajv.compile({ ...expand(schema), ...extra }));
  const validate = compiled.get(schema);
  return validate(data) ? [] : [ajv.errorsText(validate.errors)];
}

/**
 * What is wrong with one exchange. `route` is as the description spells it, such as `GET
 * /repos/{owner}/{repo}/releases`.
 */
exports.problemsOf = (route, { query, body }, { status, data }) => {
  const [method, path] = route.split(' ');
  const operation = paths[path][method.toLowerCase()];
  const parameters = operation.parameters.map(follow).filter((parameter) => parameter.in === 'query');
  const [asked, answered] = [operation.requestBody, operation.responses[status]].map(
    (part) => follow(part)?.content?.['application/json']?.schema,
  );
  return [
    ...[...query.keys()]
      .filter((name) => !parameters.some((known) => known.name === name))
      .map((name) => `unknown parameter ${name}`),
    ...parameters
      .filter(({ name, required }) => required && !query.has(name))
      .map(({ name }) => `no parameter ${name}`),
    ...(asked ? problemsIn(asked, JSON.parse(body), { additionalProperties: false }) : []),
    ...(answered ? problemsIn(answered, data) : []),
    ...(status < 300 && !operation.responses[status] ? [`status ${status}`] : []),
  ].map((problem) => `${route}: ${problem}`);
};
