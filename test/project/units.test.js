// Where a choice of unit could mislead, the commands agree, or say what they took.
const duat = require('../../lib');
const { sample } = require('../support/sample');
const { marker, repository, settings, unmarked } = require('../support/sandbox');
const { change, json, npmWorkspace } = require('../support/workspace');

/** Calls the library in a folder, and gives the result with the warnings. */
async function call(place, use) {
  const { env, warn, warnings } = place.context();
  return { result: await use(place.root, { env, onWarning: warn }), said: warnings.join('\n') };
}

const dryCut = (folder, options) => duat.cutRelease(folder, 'next', { ...options, dryRun: true });

function tagged(made, ...names) {
  for (const name of names) made.git('tag', name);
  return made;
}

test.each([
  ['SEMVER_RANGE', '1.x'],
  ['SEMVER_COMPONENT', 'core'],
  ['T', 'README.md'],
])('under -workspaces, %s is refused as its flag is', async (name, value) => {
  const error = await npmWorkspace({ core: {} }).error('semver -workspaces cut', { status: 2, env: { [name]: value } });
  expect(error).toMatch(new RegExp(`${name} is for one component.*unset it`));
});

test('under -workspaces, a variable that asks for nothing is let be', async () => {
  const made = npmWorkspace({ core: {} });
  change(made, 'packages/core', 'fix: a');
  const env = { G: 'false', SEMVER_RANGE: '', SEMVER_CHANNEL: 'beta' };
  expect(await made.output('semver -workspaces cut', { env })).toBe('core@1.0.1');
});

test('components whose names start alike each find their own tags', async () => {
  const made = npmWorkspace({ a: { version: '1.0.0' }, ab: { version: '2.0.0' }, 'a-b': { version: '3.0.0' }, b: {} });
  const { result } = await call(made, duat.workspaceStatus);
  const tags = result.map(({ reason }) => reason.replace('no change since ', ''));
  expect(tags).toEqual(['a@1.0.0', 'a-b@3.0.0', 'ab@2.0.0', 'b@1.0.0']);
});

test('status says that a flag for one project does not change what it shows of components', async () => {
  expect((await npmWorkspace({ core: {} }).run('semver -g status')).stderr).toContain('-g is not used by status');
  expect((await tagged(repository('1.2.3'), 'v1.2.3').run('semver -g status')).stderr).toBe('');
});

describe('a dated tag', () => {
  test.each(
    sample(
      [
        ['a marker', { 'README.md': marker('1.2.3') }, {}, 'v1.2.4'],
        ['a manifest', { 'package.json': json({ version: '1.2.3' }) }, {}, 'v1.2.4'],
        ['a manifest, by the tags', { 'package.json': json({ version: '1.2.3' }) }, { fromTags: true }, 'v1.2.4'],
        ['a shape with a v', { 'duat.json': settings({ files: [], tag: 'v{version}' }) }, {}, 'v1.2.4'],
        ['a shape without one', { 'duat.json': settings({ files: [], tag: '{version}' }) }, {}, '2024.1.16'],
        ['a dated version', { 'README.md': marker('2024.1.15') }, {}, '2024.1.16'],
      ],
      2,
    ),
  )('beside %s', async (_, files, more, tag) => {
    const made = tagged(unmarked(files), 'v1.2.3', '2024.01.15');
    made.commit('fix: a');
    const { result, said } = await call(made, (folder, options) => dryCut(folder, { ...options, ...more }));
    expect([result.tag, said]).toEqual([tag, expect.not.stringContaining('2024.01.15')]);
  });

  test('still serves -g where it is the only kind', async () => {
    expect(await tagged(repository('0.1.0'), '2024.01.15').output('semver -g')).toBe('2024.01.15');
  });

  test('is not the shape that duat init learns', async () => {
    const made = tagged(repository('1.2.3'), 'v1.2.3', '2024.01.15');
    expect(await made.output('duat init')).toContain('the last release is v1.2.3');
  });
});

describe('commits in a part that has its own releases', () => {
  const declared = (paths) => {
    const components = { sdk: { folder: '.', tag: 'v{version}', paths }, otel: {} };
    const made = unmarked({ VERSION: '1.0.0', 'otel/VERSION': '1.0.0', 'duat.json': settings({ components }) });
    return tagged(made, 'v1.0.0', 'otel/v1.0.0');
  };

  test.each(
    sample(
      [
        [undefined, 'feat!: a', '2.0.0', /add "!otel" to the "paths" of sdk/],
        [undefined, 'docs: a\n\nRelease-As: 3.0.0', '3.0.0', /add "!otel"/],
        [undefined, 'docs: a', null, /^$/],
        [['!otel'], 'feat!: a', null, /^$/],
        [['otel'], 'feat!: a', '2.0.0', /^$/],
      ],
      2,
    ),
  )('with the paths %j, "%s" gives the component around it %s', async (paths, message, next, words) => {
    const made = declared(paths);
    change(made, 'otel', message);
    const { result, said } = await call(made, duat.workspaceStatus);
    expect([result[0].next, said]).toEqual([next, expect.stringMatching(words)]);
  });

  test.each([
    ['its package', { 'package.json': json({ name: 'top', version: '3.0.0', workspaces: ['packages/*'] }) }],
    ['its marker', { 'README.md': marker('3.0.0') }],
  ])("count at a workspace's root, which has %s, with a warning", async (_, files) => {
    const made = tagged(npmWorkspace({ core: {} }, files), 'v3.0.0');
    change(made, 'packages/core', 'feat!: a');
    const { result, said } = await call(made, dryCut);
    expect([result.tag, said]).toEqual([
      'v4.0.0',
      expect.stringMatching(/packages\/core.*-workspaces.*-component core/),
    ]);
  });

  test('get no warning where the step is named, as they then raise nothing', async () => {
    const made = declared();
    change(made, 'otel', 'feat!: a');
    expect((await made.run('semver cut patch')).stderr).toBe('');
  });

  test("are not called another's where -tag-prefix names that very part", async () => {
    const made = unmarked({ 'duat.json': settings({ components: { api: {}, web: {} } }), 'api/a': '', 'web/a': '' });
    change(tagged(made, 'api/v1.0.0'), 'api', 'fix: a');
    for (const command of ['build', '-dry-run cut'])
      expect((await made.run(`semver -g -tag-prefix api/ ${command}`)).stderr).not.toContain('warning');
    change(made, 'web', 'feat: b');
    expect((await made.run('semver -g -tag-prefix api/ next')).stderr).toMatch(/in web count for this version.*-path/);
  });

  test('are left out by what duat init writes', async () => {
    const made = tagged(unmarked({ 'sdk/VERSION': '1.0.0', 'sdk/otel/VERSION': '1.0.0' }), 'sdk/v1.0.0', 'otel/v1.0.0');
    await made.output('duat init');
    expect(JSON.parse(made.read('duat.json')).components.sdk.paths).toEqual(['!sdk/otel']);
  });
});

test.each([
  ['a bump', (folder, options) => duat.bumpVersion(folder, 'patch', options)],
  ['a release', (folder, options) => duat.cutRelease(folder, 'patch', options)],
])("in a member's folder, %s of the root's marker names the member", async (_, use) => {
  const made = npmWorkspace({ core: {} }, { 'README.md': marker('4.0.0') });
  const { result, said } = await call(made.at('packages/core/src'), use);
  expect([result.version, said]).toEqual(['4.0.1', expect.stringContaining('-component core')]);
});

test('on an older checkout, tags alone give the version of that checkout', async () => {
  const made = tagged(unmarked({ 'duat.json': settings({ files: [] }), about: marker('0.0.0') }), 'v1.0.0');
  made.git('tag', 'v2.0.0', made.commit('feat!: a'));
  made.git('checkout', '-q', 'v1.0.0');
  const apply = (more) => (folder, options) => duat.applyVersion(folder, ['about'], { ...options, ...more });
  expect(await call(made, apply({}))).toMatchObject({ result: { version: '1.0.0' }, said: '' });
  expect(await call(made, apply({ fromTags: true, dryRun: true }))).toMatchObject({
    result: { version: '2.0.0' },
    said: expect.stringContaining('although HEAD is v1.0.0'),
  });
  made.commit('fix: a backport');
  expect((await call(made, duat.readVersion)).result.version).toBe('1.0.0');
});

test('where no tag leads to HEAD, tags alone give the highest with a warning', async () => {
  const made = tagged(unmarked({ 'duat.json': settings({ files: [] }) }), 'v1.0.0');
  made.git('tag', 'v2.0.0', made.git('commit-tree', '-p', 'HEAD', '-m', 'far', 'HEAD^{tree}'));
  made.write({ '.git/shallow': `${made.commit('fix: a backport')}\n` });
  const { result, said } = await call(made, duat.readVersion);
  expect([result.version, said]).toEqual(['2.0.0', expect.stringMatching(/takes v2\.0\.0.*shallow/)]);
});

test('with -g, next and cut follow the same tag in their spelling', async () => {
  const made = tagged(unmarked({ notes: '' }), 'v1.0.0');
  made.git('tag', '1.1.0-rc.1', made.commit('feat: a'));
  expect([await made.output('semver -g next'), await made.output('semver -g cut')]).toEqual(['v1.1.0', 'v1.1.0']);
});

test('under -workspaces, a file that stays behind gets no advice to give -t', async () => {
  const files = { 'api/README.md': marker('1.0.0'), 'api/VERSION': '1.0.0' };
  const made = tagged(unmarked({ ...files, 'duat.json': settings({ components: { api: {} } }) }), 'api/v1.0.0');
  change(made, 'api', 'fix: a');
  expect((await made.run('semver -workspaces cut')).stderr).toContain('stays at 1.0.0; to keep it in step, list it');
});

test('a merge that has left conflicts in the version file is what cut names', async () => {
  const made = unmarked({ 'package.json': json({ version: '1.0.0' }) });
  made.write({ '.git/MERGE_HEAD': made.git('rev-parse', 'HEAD'), 'package.json': '<<<<<<< HEAD\n' });
  expect(await made.error('semver -push cut')).toContain('a merge is in progress');
});

test('build says so when it goes by tags that the components have replaced', async () => {
  const made = tagged(npmWorkspace({ core: { version: '2.3.0' } }), 'v1.0.0');
  made.commit('fix: a');
  expect((await made.run('semver build')).stderr).toMatch(/goes by the tag v1\.0\.0.*-component/);
});

test('a run with -g is not told to give -g', async () => {
  const made = tagged(unmarked({ 'package.json': json({ version: '0.3.0' }) }), 'v2.0.0');
  made.commit('fix: a');
  expect(await made.run('semver -g build')).toMatchObject({ stdout: expect.stringMatching(/^2\.0\.1-/), stderr: '' });
});
