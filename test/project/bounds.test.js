// A clone's own files must not make a write land in git's folder, or outside the repository in silence.
const fs = require('node:fs');
const { marker, repository, settings, unmarked } = require('../support/sandbox');

const linked = (made, name, target) => fs.symlinkSync(target, made.path(name));
const manifest = (name, more) => JSON.stringify({ name, version: '1.2.3', ...more });

describe("git's own folder", () => {
  const HOOK = '.git/hooks/post-commit';
  test.each([
    ['a changelog', { changelog: HOOK }, 'semver cut patch'],
    ['a new changelog', { changelog: '.git/hooks/pre-commit' }, 'semver cut patch'],
    ['a changelog that is a link', { changelog: 'link' }, 'semver cut patch'],
    ['a listed file, in a bump', { files: ['README.md', HOOK] }, 'semver patch'],
    ['a listed file, in a release', { files: ['README.md', HOOK] }, 'semver cut patch'],
    ['a listed link', { files: ['README.md', 'link'] }, 'semver apply'],
    ['a target', {}, 'semver -t link apply'],
  ])('is refused as %s', async (_, members, command) => {
    const made = repository('1.2.3', { 'duat.json': settings(members) }).write({ [HOOK]: `# ${marker('1.2.3')}` });
    linked(made, 'link', HOOK);
    made.commit('link');
    expect(await made.error(command)).toContain("git's own folder");
    expect([made.read(HOOK), made.git('status', '--short'), made.git('tag')]).toEqual([`# ${marker('1.2.3')}`, '', '']);
    expect(fs.existsSync(made.path('.git/hooks/pre-commit'))).toBe(false);
  });

  test('may hold a working tree', async () => {
    const made = repository();
    made.git('clone', '-q', '--bare', '.', '../bare.git');
    made.at('../bare.git').git('worktree', 'add', '-q', 'main');
    expect(await made.at('../bare.git/main').output('semver patch')).toBe('1.2.4');
  });
});

describe('a file outside the repository', () => {
  test('is named when duat.json lists it', async () => {
    const made = repository('1.2.3', { 'duat.json': settings({ files: ['README.md', '../VERSION'] }) });
    made.write({ '../VERSION': '1.2.3\n' });
    expect((await made.run('semver patch')).stderr).toContain(`${made.path('../VERSION')}, which lies outside`);
    expect(made.read('../VERSION')).toBe('1.2.4\n');
  });

  test('is named when the README is a link to it', async () => {
    const made = unmarked().write({ '../outside.md': marker('1.2.3') });
    fs.rmSync(made.path('README.md'));
    linked(made, 'README.md', '../outside.md');
    expect((await made.run('semver patch')).stderr).toContain(made.path('../outside.md'));
  });

  test('is named when it is a linked member that asks for the version', async () => {
    const made = unmarked({
      'package.json': JSON.stringify({ workspaces: ['packages/core', 'packages/far'] }),
      'packages/core/package.json': manifest('core'),
      '../far/package.json': manifest('far', { dependencies: { core: '1.2.3' } }),
    });
    linked(made, 'packages/far', '../../far');
    expect((await made.run('semver -component core patch')).stderr).toContain(made.path('../far/package.json'));
  });

  test('needs no word when the user has named it', async () => {
    const made = repository().write({ '../VERSION': '1.0.0\n' });
    expect(await made.run('semver -t ../VERSION apply')).toMatchObject({ stdout: '1.2.3\n', stderr: '' });
    expect(await made.run('semver -f ../VERSION patch')).toMatchObject({ stdout: '1.2.4\n', stderr: '' });
  });
});

test("a member's name is no pattern in its tag", async () => {
  const made = unmarked({
    'package.json': JSON.stringify({ workspaces: ['a'] }),
    'a/package.json': manifest('a$&b'),
  });
  made.write({ 'a/code': '' }).commit('fix: mend');
  expect(await made.output('semver -workspaces cut')).toBe('a$&b@1.2.3');
});

test('status keeps the letters of a name that is not ASCII', async () => {
  const made = repository();
  fs.renameSync(made.root, made.path('../größe'));
  expect(JSON.parse(await made.at('../größe').output('semver -json status'))[0].name).toBe('größe');
});

test('duat.json takes such a name for a component and its tags, as duat init writes them', async () => {
  const made = unmarked({ 'größe/VERSION': '1.0.0' });
  made.git('tag', 'größe-v1.0.0');
  await made.output('duat init');
  made.commit('chore: settle');
  expect(await made.output('semver -component größe -json cut patch')).toContain('"größe-v1.0.1"');
});
