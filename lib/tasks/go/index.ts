import { Config } from '../../bintool/config';
import type { ToolDefinition } from '../../bintool/definition';
import { ensureTools, findTool } from '../../bintool/tools';
import { currentRun } from '../run';
import type { Command } from '../sh/command';
import { build, generate, gitVersion, test, type GoBuildOptions, type GoOptions, type GoTestOptions } from './commands';

/** What is pinned on first use, in a project whose bintool.json has no such tool yet. */
const DEFAULTS = {
  goimports: { version: 'v0.24.0', go: 'golang.org/x/tools/cmd/goimports' },
  'golangci-lint': {
    version: '1.64.8',
    url: 'https://github.com/golangci/golangci-lint/releases/download/v{{.Version}}/golangci-lint-{{.Version}}-{{.GOOS}}-{{.GOARCH}}{{.ArchiveExt}}',
  },
} satisfies Record<string, ToolDefinition>;

async function pinned(name: keyof typeof DEFAULTS, args: readonly string[]): Promise<Command> {
  const { addTool } = await import('../../bintool/add');
  const config = new Config(currentRun().context);
  const tool = (await findTool(config, name)) ?? (await addTool(config, name, DEFAULTS[name]));
  await ensureTools([tool]);
  return { command: tool.path, args: [...args], env: {} };
}

export interface GoTasks {
  /** A command for each platform. */
  build(options?: GoBuildOptions): Command[];
  test(options?: GoTestOptions): Command;
  generate(options?: GoOptions & { packages?: readonly string[] }): Command;
  /** The version that the git tags give, as `semver describe` does. */
  gitVersion(options?: { cwd?: string }): Promise<string>;
  /** The folders, such as `./cmd/app`, whose package declares this function, or a method such as `Server.Run`. */
  findFunction(name: string, options?: GoOptions): Promise<string[]>;
  /** The folders that have `go:generate` lines. */
  findGenerate(options?: GoOptions): Promise<string[]>;
  /** Installs goimports as bintool.json pins it. The default arguments are `-w .`. */
  imports(args?: readonly string[]): Promise<Command>;
  /** Installs golangci-lint as bintool.json pins it. The default argument is `run`. */
  lint(args?: readonly string[]): Promise<Command>;
}

/** Ready-made commands for Go projects, to pass to `sh.run`. */
export const go: GoTasks = {
  build,
  test,
  generate,
  gitVersion,
  findFunction: async (name, options) => (await import('./find')).findFunction(name, options),
  findGenerate: async (options) => (await import('./find')).findGenerate(options),
  imports: (args = ['-w', '.']) => pinned('goimports', args),
  lint: (args = ['run']) => pinned('golangci-lint', args),
};
