// Generated workspaces are released, and each ecosystem's own tool judges the result, offline.
const { homedir } = require('node:os');
const { join } = require('node:path');
const { describeWith } = require('../support/needs');
const { seeded } = require('../support/random');
const { unmarked } = require('../support/sandbox');
const { change, json, nextVersions } = require('../support/workspace');

const SEEDS = Array.from({ length: Number(process.env.DUAT_TEST_SEEDS ?? 8) }, (_, i) => i + 1);
const MESSAGES = { patch: 'fix: mend', minor: 'feat: add', major: 'feat!: drop' };

/** Each package may need those before it. With `cycles`, it may need any. */
function graphOf(seed, { cycles }) {
  const random = seeded(seed);
  const packages = random.some(3, 7, (i) => ({
    name: `p${i}`,
    version: random.pick(['0.0.3', '0.4.1', '1.0.0', '2.9.9']),
    raise: i === 0 || random.chance(0.3) ? random.pick(Object.keys(MESSAGES)) : undefined,
  }));
  return packages.map((own, i) => ({
    ...own,
    needs: packages
      .filter((_, other) => (other < i ? random.chance(0.5) : cycles && other > i && random.chance(0.1)))
      .map(({ name, version }) => ({ name, version, width: random.int(0, 2), isDev: random.chance(0.25) })),
  }));
}

const byKind = (needs) => [needs.filter(({ isDev }) => !isDev), needs.filter(({ isDev }) => isDev)];

function packageJson({ name, version, needs }, protocol = '') {
  const range = (need) => [need.name, protocol + ['', '~', '^'][need.width] + need.version];
  const [dependencies, devDependencies] = byKind(needs).map((list) => Object.fromEntries(list.map(range)));
  return json({ name, version, dependencies, devDependencies });
}

function cargoToml({ name, version, needs }) {
  const line = (need) =>
    `${need.name} = { path = "../${need.name}", version = "${['=', '~', ''][need.width]}${need.version}" }\n`;
  const [runtime, development] = byKind(needs).map((list) => list.map(line).join(''));
  const head = `[package]\nname = "${name}"\nversion = "${version}"\nedition = "2021"\n[lib]\npath = "code"\n`;
  return `${head}[dependencies]\n${runtime}[dev-dependencies]\n${development}`;
}

function pyproject({ name, version, needs }) {
  const requirement = (need) => need.name + ['==', '~=', '>='][need.width] + need.version;
  const [runtime, development] = byKind(needs).map((list) => JSON.stringify(list.map(requirement)));
  const sources = needs.map((need) => `${need.name} = { workspace = true }\n`).join('');
  const head = `[project]\nname = "${name}"\nversion = "${version}"\nrequires-python = ">=3.9"\n`;
  return `${head}dependencies = ${runtime}\n[dependency-groups]\ndev = ${development}\n[tool.uv.sources]\n${sources}`;
}

const NPM = {
  root: { 'package.json': json({ name: 'root', private: true, workspaces: ['packages/*'] }) },
  manifest: ['package.json', packageJson],
  separator: '@',
  cycles: true,
  lock: 'npm install --offline --package-lock-only --no-audit --no-update-notifier',
  judge: 'npm ci --offline --no-audit --no-update-notifier',
};

const ECOSYSTEMS = {
  npm: NPM,
  pnpm: {
    ...NPM,
    root: { 'package.json': json({ private: true }), 'pnpm-workspace.yaml': 'packages: [packages/*]\n' },
    manifest: ['package.json', (member) => packageJson(member, 'workspace:')],
    lock: 'pnpm install --offline --lockfile-only',
    judge: 'pnpm install --offline --frozen-lockfile',
  },
  cargo: {
    root: { 'Cargo.toml': '[workspace]\nresolver = "2"\nmembers = ["packages/*"]\n' },
    manifest: ['Cargo.toml', cargoToml],
    separator: '-v',
    lock: 'cargo generate-lockfile --offline',
    judge: 'cargo metadata --offline --locked --format-version 1',
  },
  uv: {
    root: { 'pyproject.toml': '[tool.uv.workspace]\nmembers = ["packages/*"]\n' },
    manifest: ['pyproject.toml', pyproject],
    separator: '-v',
    lock: 'uv lock --offline',
    judge: 'uv lock --offline --check',
  },
};

/** The sandbox has its own home, where rustup would find no compiler. */
const env = { CI: 'true', RUSTUP_HOME: process.env.RUSTUP_HOME ?? join(homedir(), '.rustup') };

/** A workspace whose packages have all been released, and of which some have changed since. */
async function generate(ecosystem, seed) {
  const graph = graphOf(seed, ecosystem);
  const [file, manifestOf] = ecosystem.manifest;
  const made = unmarked({ ...ecosystem.root, '.gitignore': 'node_modules\n' });
  for (const member of graph) made.at(`packages/${member.name}`).write({ [file]: manifestOf(member), code: '' });
  await made.output(ecosystem.lock, { env });
  made.commit('chore: start');
  for (const { name, version } of graph) made.git('tag', name + ecosystem.separator + version);
  const changed = graph.filter(({ raise }) => raise);
  for (const { name, raise } of changed) change(made, `packages/${name}`, MESSAGES[raise]);
  return { made, changed };
}

for (const [program, ecosystem] of Object.entries(ECOSYSTEMS)) {
  describeWith([program], program, () => {
    test.each(SEEDS)('accepts the release of workspace %i', async (seed) => {
      const { made } = await generate(ecosystem, seed);
      const due = Object.entries(await nextVersions(made)).filter(([, next]) => next);
      const tags = (await made.output('semver -workspaces cut')).split('\n');
      expect(tags.sort()).toEqual(due.map(([name, next]) => name + ecosystem.separator + next));
      await made.output(ecosystem.judge, { env });
      expect(made.git('status', '--porcelain')).toBe('');
      await made.error('semver -workspaces cut', { status: 3 });
    });
  });
}

describeWith(['changeset'], 'changesets', () => {
  test.each(SEEDS)('has the same plan for workspace %i', async (seed) => {
    const { made, changed } = await generate(NPM, seed);
    const ours = Object.entries(await nextVersions(made)).filter(([, next]) => next);
    made.write({ '.changeset/config.json': json({ baseBranch: 'main', changelog: false }) });
    for (const { name, version, raise } of changed) {
      // Below 1.0.0 a breaking commit raises the minor, where a changeset says what it raises.
      const level = raise === 'major' && version.startsWith('0.') ? 'minor' : raise;
      made.write({ [`.changeset/${name}.md`]: `---\n${name}: ${level}\n---\n\nChange\n` });
    }
    await made.output('changeset status --output plan.json');
    const theirs = JSON.parse(made.read('plan.json')).releases.filter(({ type }) => type !== 'none');
    expect(ours).toEqual(theirs.map(({ name, newVersion }) => [name, newVersion]).sort());
  });
});
