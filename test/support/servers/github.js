// A loopback server for GitHub's releases. Each exchange is checked against GitHub's OpenAPI description.
const { createHash } = require('node:crypto');
const { problemsOf } = require('./openapi');
const { serve } = require('./server');

const TOKEN = 'test-token-1234';
const REPOSITORY = '/repos/{owner}/{repo}';
const BASE = `${REPOSITORY}/releases`;
const TIME = '2024-01-01T00:00:00Z';
const PAGE = 3;

const problems = [];
afterEach(() => expect(problems.splice(0)).toEqual([]));

const NOT_FOUND = [404, { message: 'Not Found' }];
const invalid = (message, code) => [
  422,
  { message, documentation_url: '', errors: code && [{ resource: 'ReleaseAsset', field: 'name', code }] },
];

function routesOf(github) {
  const { url } = github;
  const links = [
    'url',
    'html_url',
    'avatar_url',
    'followers_url',
    'following_url',
    'gists_url',
    'starred_url',
    'subscriptions_url',
    'organizations_url',
    'repos_url',
    'events_url',
    'received_events_url',
  ];
  const user = {
    ...Object.fromEntries(links.map((name) => [name, url])),
    login: 'ci',
    id: 1,
    node_id: 'u',
    gravatar_id: '',
    type: 'Bot',
    site_admin: false,
  };
  const showAsset = ({ id, name, bytes, state }) => ({
    ...{
      id,
      name,
      state,
      size: bytes.length,
      url,
      browser_download_url: url,
      node_id: 'a',
      label: null,
      uploader: user,
    },
    ...{ content_type: 'application/octet-stream', download_count: 0, created_at: TIME, updated_at: TIME },
    digest: github.digests ? `sha256:${createHash('sha256').update(bytes).digest('hex')}` : null,
  });
  const show = ({ assets, ...release }) => ({
    ...{
      url,
      assets_url: url,
      tarball_url: null,
      zipball_url: null,
      node_id: 'r',
      created_at: TIME,
      published_at: null,
      author: user,
    },
    ...release,
    html_url: `${url}/acme/widget/releases/tag/${release.draft ? 'untagged' : release.tag_name}`,
    upload_url: `${github.uploads ?? url}/repos/acme/widget/releases/${release.id}/assets{?name,label}`,
    immutable: github.immutable === true && !release.draft,
    assets: assets.map(showAsset),
  });
  function page(items, { query, path }) {
    const number = Number(query.get('page') ?? 1);
    const link =
      items.length > number * PAGE ? { link: `<${url}${path}?per_page=${PAGE}&page=${number + 1}>; rel="next"` } : {};
    return [200, items.slice((number - 1) * PAGE, number * PAGE), link];
  }
  const byId = (id) => github.releases.find((release) => release.id === Number(id));
  const holderOf = (id) => github.releases.find(({ assets }) => assets.some((asset) => asset.id === Number(id)));
  return {
    [`GET ${BASE}`](request) {
      if (request.query.get('page') > github.lastPage) return invalid('Only the first 1000 results are available.');
      const listed = github.releases.filter(({ listedFrom = 0 }) => listedFrom <= Date.now());
      return page(listed.toReversed().map(show), request);
    },
    [`POST ${BASE}`]({ body }) {
      const release = github.addRelease({ ...JSON.parse(body), listedFrom: Date.now() + github.lagMs });
      return [201, show(release)];
    },
    [`GET ${BASE}/latest`]() {
      const release = github.releases.findLast(({ make_latest }) => make_latest === 'true');
      return release ? [200, show(release)] : NOT_FOUND;
    },
    [`POST ${BASE}/generate-notes`]: () => [200, { name: '', body: github.generated }],
    [`GET ${REPOSITORY}/git/ref/{ref}`](_, ref) {
      const tag = github.tags[ref.replace('tags/', '')];
      if (!tag) return NOT_FOUND;
      const object = tag.id ? { type: 'tag', sha: tag.id, url } : { type: 'commit', sha: tag.commit, url };
      return [200, { ref: `refs/${ref}`, node_id: 't', url, object }];
    },
    [`GET ${REPOSITORY}/git/tags/{tag_sha}`](_, sha) {
      const [tag, { commit }] = Object.entries(github.tags).find(([, { id }]) => id === sha);
      const tagger = { date: TIME, email: 'ci@example.com', name: 'ci' };
      return [200, { tag, sha, url, node_id: 't', message: '', tagger, object: { type: 'commit', sha: commit, url } }];
    },
    [`GET ${BASE}/tags/{tag}`](_, tag) {
      const release = github.releases.find(({ tag_name, draft }) => tag_name === tag && !draft);
      return release ? [200, show(release)] : NOT_FOUND;
    },
    [`PATCH ${BASE}/{release_id}`]({ body }, id) {
      const release = byId(id);
      if (!release) return NOT_FOUND;
      const changes = JSON.parse(body);
      const isRival = (other) => other !== release && other.tag_name === release.tag_name && !other.draft;
      if (changes.draft === false && github.releases.some(isRival))
        return invalid('Validation Failed', 'already_exists');
      return [200, show(Object.assign(release, changes))];
    },
    [`DELETE ${BASE}/{release_id}`](_, id) {
      if (!byId(id)) return NOT_FOUND;
      github.releases.splice(github.releases.indexOf(byId(id)), 1);
      return [204];
    },
    [`GET ${BASE}/assets/{asset_id}`]: (_, id) => [302, undefined, { location: `/storage/${id}` }],
    [`GET ${BASE}/{release_id}/assets`]: (request, id) =>
      byId(id) ? page(byId(id).assets.map(showAsset), request) : NOT_FOUND,
    [`POST ${BASE}/{release_id}/assets`]({ query, body, headers }, id) {
      const release = byId(id);
      const name = query.get('name').replace(/[^\w.+-]/g, '.');
      if (!headers['content-length']) return invalid('Bad Content-Length');
      if (show(release).immutable) return invalid('Cannot upload assets to an immutable release.');
      if (release.assets.some((asset) => asset.name === name)) return invalid('Validation Failed', 'already_exists');
      return [201, showAsset(github.addAsset(release, name, body))];
    },
    [`PATCH ${BASE}/assets/{asset_id}`]({ body }, id) {
      const assets = holderOf(id)?.assets ?? [];
      const asset = assets.find((each) => each.id === Number(id));
      if (!asset) return NOT_FOUND;
      const { name } = JSON.parse(body);
      if (assets.some((other) => other !== asset && other.name === name))
        return invalid('Validation Failed', 'already_exists');
      return [200, showAsset(Object.assign(asset, { name }))];
    },
    [`DELETE ${BASE}/assets/{asset_id}`](_, id) {
      const release = holderOf(id);
      if (!release) return NOT_FOUND;
      release.assets = release.assets.filter((asset) => asset.id !== Number(id));
      return [204];
    },
  };
}

/**
 * `fault(request, proceed)` may return `[status, data, headers]` in place of the real answer, or `'hang up'`.
 * `tags` has a `commit` for each name, and an `id` if the tag is annotated.
 */
async function startGitHub(settings = {}) {
  let ids = 0;
  const github = { releases: [], tags: {}, digests: true, lagMs: 0, generated: '## Changes\n* one', ...settings };
  github.addRelease = (fields) =>
    github.releases[
      github.releases.push({
        id: ++ids,
        name: null,
        target_commitish: 'main',
        draft: false,
        prerelease: false,
        assets: [],
        ...fields,
      }) - 1
    ];
  github.addAsset = (release, name, content, state = 'uploaded') =>
    release.assets[release.assets.push({ id: ++ids, name, bytes: Buffer.from(content), state }) - 1];
  github.files = (release = github.releases.at(-1)) =>
    Object.fromEntries(release.assets.map(({ name, bytes }) => [name, String(bytes)]));
  const { url, requests } = await serve((request, response) => {
    const { pathname: path, searchParams: query } = new URL(request.url, url);
    const stored = github.releases.flatMap(({ assets }) => assets).find(({ id }) => path === `/storage/${id}`);
    if (stored) return response.end(stored.bytes);
    const [, tag, name] = /^\/acme\/widget\/releases\/download\/(.+)\/(.+)/.exec(path) ?? [];
    if (name) {
      const asset = github.releases
        .find(({ tag_name, draft }) => tag_name === tag && !draft)
        ?.assets.find((each) => each.name === name);
      return response.writeHead(asset ? 200 : 404).end(asset?.bytes);
    }
    function proceed() {
      if ((request.headers.authorization ?? (request.method === 'GET' && `token ${TOKEN}`)) !== `token ${TOKEN}`)
        return [401, { message: `Bad credentials: ${request.headers.authorization}` }];
      for (const [route, handle] of Object.entries(routesOf(github))) {
        const match = new RegExp(
          `^${route
            .replace('{owner}/{repo}', 'acme/widget')
            .replace('{ref}', '(.+)')
            .replace(/\{\w+\}/, '([^/]+)')}$`,
        ).exec(`${request.method} ${path}`);
        if (!match) continue;
        const answer = handle(request, decodeURIComponent(match[1]));
        problems.push(...problemsOf(route, request, { status: answer[0], data: answer[1] }));
        return answer;
      }
      return NOT_FOUND;
    }
    Object.assign(request, { path, query, isUpload: query.has('name') });
    const answer = github.fault?.(request, proceed) || proceed();
    if (answer === 'hang up') return response.destroy();
    response.writeHead(answer[0], { 'content-type': 'application/json', ...answer[2] }).end(JSON.stringify(answer[1]));
  });
  return Object.assign(github, { url, requests, env: { GITHUB_API_URL: url, GITHUB_TOKEN: TOKEN } });
}

module.exports = { startGitHub, TOKEN };
