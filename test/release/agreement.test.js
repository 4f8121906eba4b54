// On generated histories, next, status, a dry run of cut and cut itself name one release.
const duat = require('../../lib');
const { seeded } = require('../support/random');
const { amount } = require('../support/sample');
const { marker, settings, unmarked } = require('../support/sandbox');

const COUNT = amount(8, 100);
const MESSAGES = ['fix: a', 'feat: b', 'feat!: c', 'docs: d', 'Tidy', 'perf(x): e', 'chore: f\n\nRelease-As: 7.0.0'];

/** Each keeps its version in another way. `files` gives those that hold one. */
const KINDS = [
  { prefix: '', files: (version) => ({ 'README.md': marker(version) }) },
  { prefix: '', files: (version) => ({ 'package.json': JSON.stringify({ name: 'widget', version }) }) },
  { prefix: '', letters: ['v'], files: () => ({ 'duat.json': settings({ files: [], tag: 'v{version}' }) }) },
  {
    prefix: 'api/',
    component: 'api',
    files: (version) => ({ 'api/VERSION': version, 'duat.json': settings({ components: { api: {}, web: {} } }) }),
  },
];

function generate(random) {
  const { prefix, component, files, letters = ['v', ''] } = random.pick(KINDS);
  const [major, minor] = [random.int(0, 2), random.int(1, 3)];
  const made = unmarked({ ...files(`${major}.${minor}.0`), 'web/VERSION': '0.1.0' });
  const tag = (name) => made.git('tag', '--force', prefix + name);
  const hold = (version) => made.write(files(version)).commit('chore: hold');
  const work = (index) => made.write({ [`${random.pick(['api', 'web'])}/${index}`]: '' }).commit(random.pick(MESSAGES));
  tag(random.pick(letters) + random.pick([`${major}.${minor}.0`, `${major}.${minor}`]));
  const rare = [
    () => hold(`${major + 1}.0.0`),
    () => hold(`${major}.${minor}.1-main-aaaagjecpnf`),
    () => hold(`${major}.${minor + 1}.0-rc.1`) && tag(`v${major}.${minor + 1}.0-rc.1`),
    () => tag(`v${major + 1}.0.0-beta.1`),
    () => tag('2024.01.15'),
    () =>
      made.git('tag', '--force', `${prefix}v${major}.${minor}.1`, made.git('commit-tree', '-m', 'far', 'HEAD^{tree}')),
  ];
  random.some(1, 4, (index) => (random.chance(0.5) ? work(index) : random.either(...rare)));
  return { made, component, prefix, released: `${major}.${minor}.0` };
}

const refusal = (error) => ({ version: `refused: ${error.message}` });

test.each(Array.from({ length: COUNT }, (_, seed) => seed))('history %d', async (seed) => {
  const { made, component, prefix, released } = generate(seeded(seed));
  const { env, warn, warnings } = made.context();
  const options = { env, component };
  const statuses = await duat.workspaceStatus(made.root, { env, onWarning: warn });
  const status = statuses.find(({ name }) => name === (component ?? 'widget'));
  const problem = warnings.find((text) => text.startsWith(`${status.name} cannot be released`));
  const expected = problem?.replace(/.*?:/, 'refused:') ?? status.next ?? released;

  const next = await duat.bumpVersion(made.root, 'next', { ...options, dryRun: true }).catch(refusal);
  const dry = await duat.cutRelease(made.root, 'next', { ...options, dryRun: true }).catch(refusal);
  const all = await duat.cutWorkspace(made.root, { env, dryRun: true }).catch(refusal);
  const ofAll = all?.releases?.find(({ name }) => name === status.name) ?? (all?.releases ? undefined : all);
  const cut = await duat.cutRelease(made.root, 'next', options).catch(refusal);

  const versions = [next, dry, ofAll, cut].map((result) => result?.version ?? released);
  expect(versions).toEqual([expected, expected, expected, expected]);
  expect([dry?.tag, ofAll?.tag]).toEqual([cut?.tag, cut?.tag]);
  const madeTags = made.git('for-each-ref', '--format=%(taggername)%(refname:short)').match(/(?<=^Test).*/gm) ?? [];
  expect(madeTags.map((name) => name.slice(prefix.length).replace('v', ''))).toEqual(cut?.tag ? [expected] : []);
  expect(expected).not.toMatch(/^2024/);
});
