const { unmarked } = require('./sandbox');

const json = (data) => `${JSON.stringify(data, null, 2)}\n`;

/** Commits a change to one folder. */
const change = (made, folder, message) => made.write({ [`${folder}/code`]: message }).commit(message);

/** An npm workspace. `packages` gives each one's manifest by its name; the version is 1.0.0, and has its tag. */
function npmWorkspace(packages, files = {}) {
  const manifests = Object.entries(packages).map(([name, fields]) => ({ name, version: '1.0.0', ...fields }));
  const made = unmarked({
    'package.json': json({ private: true, workspaces: ['packages/*'] }),
    ...Object.fromEntries(manifests.map((each) => [`packages/${each.name}/package.json`, json(each)])),
    ...files,
  });
  for (const { name, version } of manifests) made.git('tag', '-a', '-m', 'old', `${name}@${version}`);
  return made;
}

/** What `semver status` would release, by name. */
async function nextVersions(made) {
  const statuses = JSON.parse(await made.output('semver -json status'));
  return Object.fromEntries(statuses.map(({ name, next }) => [name, next]));
}

module.exports = { change, json, nextVersions, npmWorkspace };
