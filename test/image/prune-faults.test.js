// What could not be read is unknown, and pruning deletes nothing that it might protect.
const { pruneImages } = require('../../lib/api/image');
const { DuatError } = require('../../lib/system/errors');
const { encodeStamp } = require('../../lib/version/stamp');
const { describeWith } = require('../support/needs');
const { seeded } = require('../support/random');
const { sample } = require('../support/sample');
const { ENV, folder } = require('../support/sandbox');
const {
  attachmentTag,
  image,
  index,
  inFrontOf,
  referrer,
  refuse,
  signedBy,
  startRegistry,
  twoPlatforms,
  withReferrersApi,
} = require('../support/servers/registry');

// The waits between retries would take most of the time.
jest.mock('../../lib/system/host', () => ({ ...jest.requireActual('../../lib/system/host'), sleep: async () => {} }));

const NAME = 'acme/widget/widget';
const build = (seconds) => `1.2.4-main-${encodeStamp(seconds)}`;
const manifestsOf = (made) => [made, ...made.children.flatMap(manifestsOf)];

/** A run that ends in an error has it in `failed`, as both make the command exit 1. */
function prune({ host }, options) {
  const all = { registry: host, repository: NAME, keep: 1, delete: true, env: { ...ENV, DUAT_HTTP_RETRY_TIME: '0' } };
  return pruneImages(folder().root, { ...all, ...options }).catch((error) => {
    if (!(error instanceof DuatError)) throw error;
    return { tags: [], failed: [{ reason: error.message }] };
  });
}

const FAULTS = {
  403: (response) => refuse(response, 403),
  404: (response) => response.writeHead(404).end('<h1>No such route</h1>'),
  429: (response) => refuse(response, 429),
  500: (response) => refuse(response, 500),
  cut: (response) => response.destroy(),
};

describeWith(['docker-registry'], 'pruning behind a proxy that fails', () => {
  const promoted = twoPlatforms('promoted');
  const single = image('single');
  const nested = twoPlatforms('nested');
  const shared = image('shared');
  const deployed = image('deployed by its digest');
  const running = twoPlatforms('running');
  const release = index([single, index([nested, shared])]);
  const doomed = index([shared, image('own')]);
  const sbom = referrer(release, 'sbom');
  const sbomOfDoomed = referrer(doomed, 'sbom');
  const KEPT = [
    [promoted, [build(1), 'stable']],
    [single, [build(2)]],
    [nested, [build(3)]],
    [release, ['1.2.3']],
    [running, [build(4)]],
    [image('newest'), [build(9)]],
    [deployed, [deployed.digest]],
    [signedBy('shared'), [attachmentTag(shared, '.sig')]],
    [signedBy('deployed'), [attachmentTag(deployed, '.sig')]],
  ];
  const DUE = [
    [doomed, [build(5), 'sha-0123abc']],
    [signedBy('doomed'), [attachmentTag(doomed, '.sig')]],
    [image('lone'), [build(6)]],
  ];
  const ORPHAN = [signedBy('gone'), [attachmentTag(image('gone'), '.sig')]];
  const spare = [running.children[1].digest];

  let registry;
  let front;
  /** Gives the fault for a request, if it gets one. */
  let faultFor;
  beforeAll(async () => {
    registry = await startRegistry();
    const withApi = await withReferrersApi(registry);
    for (const [made, tags] of [...KEPT, ...DUE, ORPHAN]) await registry.push(made, tags);
    await withApi.pushReferrer(sbom);
    await withApi.pushReferrer(sbomOfDoomed);
    front = await inFrontOf(withApi, (request, response) => {
      const fault = faultFor(request);
      return fault ? fault(response) : request.url.includes('/tags/list') && tagPage(request, response);
    });
  });

  /** The tags come in pages, so that the list can break off. */
  async function tagPage({ url }, response) {
    const last = new URL(url, front.url).searchParams.get('last') ?? '';
    const tags = (await registry.tags()).filter((tag) => tag > last);
    const link = tags.length > 8 ? { link: `<?last=${tags[7]}>; rel="next"` } : {};
    return response.writeHead(200, link).end(JSON.stringify({ tags: tags.slice(0, 8) }));
  }

  /** Layers outlive their manifests, so those need not be pushed again. */
  const withoutLayers = (made) => ({ ...made, blobs: [], children: made.children.map(withoutLayers) });
  const keptReferences = [...KEPT, [sbom, []]].flatMap(([made, tags]) => [
    ...tags,
    ...manifestsOf(made).map(({ digest }) => digest),
  ]);

  /** Prunes, and puts back what was due. Gives the kept references that are `lost`, and the due tags that are `left`. */
  async function trial(options, faults) {
    faultFor = faults;
    front.requests.length = 0;
    const result = await prune(front, options);
    const due = [...DUE, ...(options.orphans ? [ORPHAN] : [])].flatMap(([, tags]) => tags);
    if (front.requests.every(({ method }) => /^(?:GET|HEAD)$/.test(method))) return { ...result, lost: [], left: due };
    const isThere = await Promise.all(keptReferences.map((reference) => registry.has(reference)));
    const lost = keptReferences.filter((_, i) => !isThere[i]);
    const left = (await registry.tags()).filter((tag) => due.includes(tag));
    const removable = [...DUE, ORPHAN, [sbomOfDoomed, [sbomOfDoomed.digest]]];
    await Promise.all(removable.map(([made, tags]) => registry.push(withoutLayers(made), tags)));
    return { ...result, lost, left };
  }

  const keyOf = ({ method, url }) => `${method} ${url}`;

  /** Fails the nth such request. One that `lasts` also fails all later requests for that address. */
  function failing({ request, nth, fault, lasts }) {
    let count = 0;
    return (each) => {
      if (keyOf(each) === request) count++;
      const fails = lasts ? count >= nth && request.endsWith(` ${each.url}`) : count === nth && keyOf(each) === request;
      return fails ? FAULTS[fault] : undefined;
    };
  }

  test.each([false, true])(
    'each request in turn, no release or kept build is harmed (orphans: %s)',
    async (orphans) => {
      const requests = [];
      const clean = await trial({ orphans, spare }, (request) => void requests.push(keyOf(request)));
      expect(clean).toMatchObject({ tags: [build(5), build(6)], failed: [], lost: [], left: [] });
      const cases = requests.sort().flatMap((request, i) => {
        const nth = i - requests.indexOf(request) + 1;
        // The other faults are retried, so one that comes once changes nothing.
        const once = ['403', '404'].map((fault) => ({ request, nth, fault, lasts: false }));
        return [...once, ...Object.keys(FAULTS).map((fault) => ({ request, nth, fault, lasts: true }))];
      });
      const random = seeded(Number(process.env.DUAT_TEST_SEED ?? 1) + Number(orphans));
      const chosen = process.env.DUAT_TEST_ALL === 'true' ? cases : random.some(12, 12, () => random.pick(cases));
      for (const each of chosen) {
        const { lost, left, failed } = await trial({ orphans, spare }, failing(each));
        // A gateway that answers 404 to a DELETE and to the check after it looks just like a deletion.
        const looksDeleted = each.lasts && each.fault === '404' && /^DELETE/.test(each.request);
        const hidesWork = left.length > 0 && failed.length === 0 && !looksDeleted;
        expect({ ...each, lost, hidesWork }).toEqual({ ...each, lost: [], hidesWork: false });
      }
    },
    3_600_000,
  );

  describe.each(['403', '404'])('with %s', (fault) => {
    test.each(
      sample(
        [
          ['a tag on an old build', '/manifests/stable'],
          ["a release's tag", '/manifests/1.2.3'],
          ["a release's index", `/manifests/${release.digest}`],
          ['an index inside it', `/manifests/${release.children[1].digest}`],
          ['a spared platform', `/manifests/${spare[0]}`],
          ['the subject of a signature', `/manifests/${deployed.digest}`],
          ['the referrers of an old build', `/referrers/${doomed.digest}`],
          ['the list of tags', '/tags/list'],
          ['its second page', '?last='],
        ],
        2,
      ),
    )('for %s, the run fails and deletes nothing', async (_, part) => {
      const faults = ({ url }) => (url.includes(part) ? FAULTS[fault] : undefined);
      const { tags, failed, lost, left } = await trial({ orphans: true, spare }, faults);
      expect({ tags, lost, left: left.length }).toEqual({ tags: [], lost: [], left: 5 });
      expect(failed).not.toEqual([]);
    });
  });

  test('a list of referrers that breaks off is an error', async () => {
    const path = `/referrers/${doomed.digest}`;
    const firstPage = (response) => response.writeHead(200, { link: '<?more>; rel="next"' }).end('{"manifests": []}');
    const { failed } = await trial({ spare }, ({ url }) => {
      if (url.endsWith(path)) return firstPage;
      return url.includes(path) ? (response) => response.end('<html>') : undefined;
    });
    expect(failed).toEqual([{ reason: expect.stringContaining('breaks off') }]);
  });

  test('the command names what it could not read, and exits 1 even when it only lists', async () => {
    await trial({ keep: 99 }, ({ url }) => (url.endsWith('/stable') ? FAULTS[404] : undefined));
    const stderr = await folder().error(`image-prune -registry ${front.host} -repository ${NAME}`);
    expect(stderr).toContain('stable cannot be read: the registry lists the tag, but answers 404 for it');
    expect(stderr).toContain(`${build(1)}: stable cannot be read, and may need it`);
  });
});
