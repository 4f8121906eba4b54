const { goEnv } = require('../support/go');
const { describeWith } = require('../support/needs');
const { BIN, repository } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

const MODULE = {
  'go.mod': 'module example.com/widget\n\ngo 1.19\n',
  'cmd/app/main.go':
    'package main\n\nimport "fmt"\n\nvar version, note string\n\nfunc main() { fmt.Println(version, note, flavour) }\n',
  'cmd/app/plain.go': '//go:build !extra\n\npackage main\n\nconst flavour = "plain"\n',
  'cmd/app/extra.go': '//go:build extra\n\npackage main\n\nconst flavour = "extra"\n',
  'cmd/hidden/main.go': '//go:build extra\n\npackage main\n\n//go:generate touch made\nfunc main() {}\n',
  'sum/sum.go':
    'package sum\n\n/*\nfunc main() {}\n*/\ntype T int\n\nfunc (T) main() {}\n\ntype S[K any] struct{}\n\nfunc (s *S[K]) Run() {}\n\nfunc Sum(a, b int) *int { c := a + b; return &c }\n',
  'sum/sum_test.go':
    'package sum\n\nimport "testing"\n\nfunc TestSum(t *testing.T) {\n\tif *Sum(1, 2) != 3 {\n\t\tt.Fail()\n\t}\n}\n',
};

function project(code, env) {
  const made = repository('1.2.3', {
    ...MODULE,
    'wandfile.ts': `import { go, sh } from 'duat';\nexport default async () => { ${code} };`,
  });
  made.env = env;
  return made;
}

test('a task is plain data, and a missing toolchain is a clear error', async () => {
  const made = project(
    "const [task] = go.build({ race: true, debug: true, escapeAnalysis: true, platforms: ['windows/amd64'] }); console.log(JSON.stringify(task)); await sh.run(task);",
  );
  const { stdout, stderr } = await made.run([...(process.env.DUAT_TEST_BIN ? [] : [process.execPath]), `${BIN}/wand`], {
    env: { PATH: '/nowhere' },
  });
  expect(JSON.parse(stdout)).toEqual({
    command: 'go',
    args: ['build', '-race', '-gcflags=all=-N -l', '-gcflags=-N -l -m', '-o', 'bin/widget-windows-amd64.exe', '.'],
    env: { GOOS: 'windows', GOARCH: 'amd64' },
  });
  expect(stderr).toContain('cannot run go: it is not installed');
});

describeWith(['go'], 'with Go', () => {
  test("builds side by side with the tags' version, and flags add to the options", async () => {
    const made = project(
      `await sh.parallel(go.build({
        package: './cmd/app', platforms: ['${process.platform}-${process.arch.replace('x64', 'amd64')}'], name: 'app',
        versionVariable: 'main.version', version: await go.gitVersion(), tags: ['extra'],
        flags: ['-ldflags', '-X main.note=given', '-tags=other'],
      }));`,
      goEnv(),
    );
    made.git('tag', 'v4.5.6');
    await made.output('wand');
    expect(await made.output(`bin/${made.list('bin')[0]}`)).toBe('4.5.6 given extra');
  });

  test('finds methods, and writes profiles into a new folder', async () => {
    const made = project(
      `for (const name of ['S.Run', 'T.main', 'Run', 'T.Run']) console.log(name, ...(await go.findFunction(name)));
      const profiles = { coverage: 'p/cover', blockProfile: 'p/block', mutexProfile: 'p/mutex', trace: 'p/trace' };
      await sh.run(go.test({ packages: ['./sum'], quiet: true, ...profiles }));`,
      goEnv(),
    );
    expect(await made.output('wand')).toBe('S.Run ./sum\nT.main ./sum\nRun\nT.Run');
    expect(made.list('p')).toEqual(['block', 'cover', 'mutex', 'trace']);
  });

  test('builds with tags and the version, for this and other platforms', async () => {
    const options =
      "package: './cmd/app', tags: ['extra'], strip: true, trimpath: true, versionVariable: 'main.version', variables: { 'main.note': \"it's new\" }";
    const made = project(
      `await sh.run(go.build({ ${options} })); await sh.run(go.build({ ${options}, platforms: ['linux-arm64'] }));`,
      goEnv(),
    );
    await made.output('wand');
    expect(await made.output('bin/app')).toBe("1.2.3 it's new extra");
    expect(made.list('bin')).toEqual(['app', 'app-linux-arm64']);
  });

  test('builds every program of a pattern', async () => {
    const made = project("await sh.run(go.build({ package: './cmd/...', tags: ['extra'] }));", goEnv());
    await made.output('wand');
    expect(made.list('bin')).toEqual(['app', 'hidden']);
  });

  test('tests with coverage and profiles, generates, and shows escapes', async () => {
    const made = project(
      "await sh.run([go.test({ packages: ['./sum'], coverage: 'cover.out', cpuProfile: 'cpu.out', memoryProfile: 'mem.out' }), go.generate({ tags: ['extra'] }), ...go.build({ package: './sum', escapeAnalysis: true })]);",
      goEnv(),
    );
    expect(await made.run('wand')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('coverage: 100.0%'),
      stderr: expect.stringContaining('moved to heap: c'),
    });
    expect(made.list()).toEqual(expect.arrayContaining(['cover.out', 'cpu.out', 'mem.out', 'cmd/hidden/made']));
  });

  test('finds folders under the given tags', async () => {
    const made = project(
      "const tags = ['extra']; console.log(JSON.stringify([await go.findFunction('main'), await go.findFunction('main', { tags }), await go.findGenerate(), await go.findGenerate({ tags })]));",
      goEnv(),
    );
    expect(JSON.parse(await made.output('wand'))).toEqual([
      ['./cmd/app'],
      ['./cmd/app', './cmd/hidden'],
      [],
      ['./cmd/hidden'],
    ]);
  });

  test('pins goimports on first use, and takes golangci-lint as the project has pinned it', async () => {
    const standIn = {
      'cmd/goimports/main.go':
        'package main\n\nimport (\n\t"fmt"\n\t"os"\n)\n\nfunc main() { fmt.Println(os.Args[1:]) }\n',
    };
    const made = project(
      'await sh.run([await go.imports(), await go.lint()]);',
      goEnv({ 'golang.org/x/tools@v0.24.0': standIn }),
    );
    const { url } = await serve((_, response) => response.end('#!/bin/sh\necho lint 1.0.0 "$@"\n'));
    await made.output(`bintool add golangci-lint 1.0.0 ${url}`);
    expect(await made.output('wand')).toBe('[-w .]\nlint 1.0.0 run');
    expect(await made.output('bintool list')).toBe('golangci-lint\t1.0.0\tinstalled\ngoimports\tv0.24.0\tinstalled');
  });
});
