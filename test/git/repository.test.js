const { rmSync, symlinkSync } = require('node:fs');
const { Repository } = require('../../lib/git/repository');
const { resolveUnit } = require('../../lib/project/resolve/resolve');
const { describeHead } = require('../../lib/project/history/describe');
const { folder, repository } = require('../support/sandbox');

const factsOf = async (place, env) => {
  const found = Repository.find(place.context(env), place.root);
  const { commit } = await found.head();
  return {
    root: found.root,
    branch: await found.branch(),
    commit,
    tags: found.tagNames().toSorted(),
    atHead: (await found.tagsAtHead()).sort(),
    remote: (await found.remote())?.path,
  };
};

function tagged() {
  const made = repository();
  made.git('tag', '-a', '-m', 'old', 'v1.0.0');
  const commit = made.commit();
  made.git('tag', '-a', '-m', 'new', 'v1.1.0');
  made.git('tag', 'nightly/1');
  return [
    made,
    {
      root: made.root,
      branch: 'main',
      commit,
      tags: ['nightly/1', 'v1.0.0', 'v1.1.0'],
      atHead: ['nightly/1', 'v1.1.0'],
      remote: '/acme/widget.git',
    },
  ];
}

describe.each([
  ['with the git command', {}],
  ['without it', { PATH: '/nowhere' }],
])('%s', (_, env) => {
  test('loose refs, packed refs and packed objects give the same facts, from any subfolder', async () => {
    const [made, facts] = tagged();
    expect(await factsOf(made.at('deep/er'), env)).toEqual(facts);
    made.git('gc', '-q');
    expect(await factsOf(made, env)).toEqual(facts);
  });

  test('a loose tag wins over its packed past', async () => {
    const [made] = tagged();
    made.git('pack-refs', '--all');
    made.git('tag', '-f', 'v1.1.0', 'HEAD~');
    expect((await factsOf(made, env)).atHead).toEqual(['nightly/1']);
  });

  test('a linked worktree has its own HEAD, and the shared tags and remote', async () => {
    const [made, facts] = tagged();
    made.git('worktree', 'add', '-q', '-b', 'side', '../side');
    expect(await factsOf(made.at('../side'), env)).toEqual({ ...facts, root: made.path('../side'), branch: 'side' });
  });

  test('a submodule is a repository of its own', async () => {
    const [inner, facts] = tagged();
    const outer = repository();
    outer.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', inner.root, 'part');
    expect(await factsOf(outer.at('part'), env)).toEqual({ ...facts, root: outer.path('part'), remote: inner.root });
  });

  test('a shallow clone describes what it has', async () => {
    const [origin] = tagged();
    const head = origin.commit();
    const clone = folder();
    clone.git('clone', '-q', '--depth', '2', `file://${origin.root}`, '.');
    expect((await describeHead(resolveUnit(clone.context(env)))).name).toBe(`v1.1.0+1.${head.slice(0, 8)}`);
  });

  test('a new repository has a branch and nothing else', async () => {
    const made = folder();
    made.git('init', '-q', '-b', 'trunk');
    expect(await factsOf(made, env)).toEqual({ root: made.root, branch: 'trunk', tags: [], atHead: [] });
  });

  test('the remote is origin, else the first, after insteadOf', async () => {
    const made = repository();
    made.git('remote', 'remove', 'origin');
    made.git('remote', 'add', 'fork', 'short:me/fork.git');
    made.git('remote', 'add', 'other', 'https://example.com/other/other');
    made.git('config', 'url.https://example.com/group/.insteadOf', 'short:');
    expect((await factsOf(made, env)).remote).toBe('/group/me/fork.git');
    made.git('remote', 'add', 'origin', 'https://example.com/acme/main');
    expect((await factsOf(made, env)).remote).toBe('/acme/main');
  });
});

test('what only git can read works with it, and is named without it', async () => {
  const made = folder();
  made.git('init', '-q', '--object-format=sha256');
  made.commit();
  made.git('tag', '1.0.0');
  made.commit();
  const describe = (env) => describeHead(resolveUnit(made.context(env)));
  expect((await describe()).name).toMatch(/^1\.0\.0\+1\.[0-9a-f]{8}$/);
  await expect(describe({ PATH: '/nowhere' })).rejects.toThrow(/SHA-256/);
});

test('GIT_DIR says where the repository is', async () => {
  const [made, facts] = tagged();
  const elsewhere = folder();
  expect(await factsOf(elsewhere, { GIT_DIR: made.path('.git'), GIT_WORK_TREE: made.root })).toEqual(facts);
});

test('a worktree whose repository is gone says so', async () => {
  const made = repository();
  made.git('worktree', 'add', '-q', '../side');
  rmSync(made.root, { recursive: true });
  await expect(factsOf(made.at('../side'))).rejects.toThrow(/git folder .* is missing/);
});

test('a link to a repository, and a bare one, are not taken for the repository around them', async () => {
  const [inner] = tagged();
  const outer = repository();
  outer.git('tag', 'v9.0.0');
  symlinkSync(inner.at('deep').root, outer.path('link'));
  outer.git('clone', '-q', '--bare', inner.root, 'bare.git');
  for (const place of ['link', 'bare.git', 'bare.git/refs']) {
    expect(await outer.output(`semver -git ${place} -g`)).toBe('v1.1.0');
    expect(await outer.output(`semver -git ${place} describe`)).toBe('v1.1.0');
  }
  expect(await outer.output('semver -git .git -g')).toBe('v9.0.0');
});
