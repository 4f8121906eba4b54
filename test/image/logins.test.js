const { findCredentials } = require('../../lib/image/oci/credentials');
const { basic, refuse } = require('../support/servers/registry');
const { folder, repository } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

/** A file with one login for each key. Its user is named after the key, or is `user`. */
function logins(keys, user) {
  const auths = Object.fromEntries(keys.map((key) => [key, { username: user ?? key, password: 'secret' }]));
  return JSON.stringify({ auths });
}

async function userFor(files, env, host = 'example.com') {
  const place = folder(files);
  const context = place.context({ HOME: place.root, XDG_RUNTIME_DIR: place.path('run'), ...env });
  const credentials = await findCredentials(context, host, 'acme/widget/api');
  return { user: credentials?.user, warnings: context.warnings };
}

const LOGIN = logins(['example.com'], 'me');

test.each([
  ['DOCKER_AUTH_CONFIG', {}, { DOCKER_AUTH_CONFIG: LOGIN }],
  ['REGISTRY_AUTH_FILE', { 'own.json': LOGIN }, { REGISTRY_AUTH_FILE: 'own.json' }],
  ["podman's file for the session", { 'run/containers/auth.json': LOGIN }, {}],
  ["podman's lasting file", { '.config/containers/auth.json': LOGIN }, {}],
  [
    'config.json before the variable',
    { '.docker/config.json': LOGIN },
    { DOCKER_AUTH_CONFIG: logins(['example.com']) },
  ],
  ['the variable, for a host that config.json lacks', { '.docker/config.json': '{}' }, { DOCKER_AUTH_CONFIG: LOGIN }],
])('a login comes from %s', async (_, files, env) => {
  expect(await userFor(files, env)).toEqual({ user: 'me', warnings: [] });
});

test.each([
  [['example.com', 'example.com/acme/widget', 'example.com/acme'], 'example.com/acme/widget'],
  [['example.com/other', 'example.com/acme/wid', 'https://example.com/v1/'], 'https://example.com/v1/'],
  [['example.com/acme/widget/api/more', 'example.com'], 'example.com'],
  [['example.com:5000', 'example.org'], undefined],
])('among %j the login is that of %s', async (keys, user) => {
  expect(await userFor({ '.docker/config.json': logins(keys) })).toMatchObject({ user });
});

test("Docker Hub's login is found under podman's key", async () => {
  const files = { 'run/containers/auth.json': logins(['docker.io/acme']) };
  expect(await userFor(files, {}, 'index.docker.io')).toMatchObject({ user: 'docker.io/acme' });
});

test('a broken variable costs a warning that shows none of it', async () => {
  const { user, warnings } = await userFor({ '.docker/config.json': LOGIN }, { DOCKER_AUTH_CONFIG: 'hunter2' });
  expect(user).toBe('me');
  expect(warnings).toEqual([expect.stringContaining('DOCKER_AUTH_CONFIG:1: not valid JSON')]);
  expect(warnings[0]).not.toContain('hunter2');
});

test.each([
  '{"errors": [{"code": "DENIED", "message": "hunter2 has expired"}]}',
  '{"details": "hunter2 has expired"}',
  '{"error": "invalid_grant", "error_description": "hunter2 has expired"}',
  'hunter2 has expired\n',
])("the token server's reason is shown, without the password: %s", async (answer) => {
  const tokens = await serve((_, response) => response.writeHead(401).end(answer));
  const challenge = { 'www-authenticate': `Bearer realm="${tokens.url}"` };
  const { host } = await serve((_, response) => refuse(response, 401, 'who?', challenge));
  const env = { DOCKER_AUTH_CONFIG: JSON.stringify({ auths: { [host]: { auth: basic('me', 'hunter2') } } }) };
  const message = await repository().error(`image-name -exists -registry ${host}`, { env });
  expect(message).toContain('(status 401): *** has expired\nrun "docker login');
  expect(tokens.requests).toHaveLength(1);
});
