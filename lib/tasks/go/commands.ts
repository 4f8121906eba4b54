// The go command's jobs, as plain data.
import { basename, join, resolve } from 'node:path';
import { Project } from '../../project/project';
import { HOST, parsePlatform, platformName } from '../../system/platform';
import { formatVersion } from '../../version/version';
import { TaskError } from '../errors';
import { currentRun } from '../run';
import type { Command, CommandOptions } from '../sh';

export interface GoOptions extends CommandOptions {
  /** Build tags. */
  tags?: readonly string[];
  /** More flags for the go command. */
  flags?: readonly string[];
}

export interface GoBuildOptions extends GoOptions {
  /** The main package. The default is `.`. */
  package?: string;
  /** The default is the name of the package's folder. */
  name?: string;
  /** The folder to write to. The default is `bin`. */
  output?: string;
  /** Such as `linux-arm64`. With these, each output is named `<name>-<os>-<arch>`. */
  platforms?: readonly string[];
  race?: boolean;
  trimpath?: boolean;
  /** Leave out symbols and debugging information. */
  strip?: boolean;
  /** Turn off optimising and inlining, for a debugger. */
  debug?: boolean;
  /** Print the compiler's escape analysis. */
  escapeAnalysis?: boolean;
  /** The variable that gets the project's version, such as `main.version`. */
  versionVariable?: string;
  /** More variables to set with `-X`. */
  variables?: Readonly<Record<string, string>>;
  ldflags?: readonly string[];
}

export interface GoTestOptions extends GoOptions {
  /** The default is `./...`. */
  packages?: readonly string[];
  race?: boolean;
  /** True prints the coverage; a path also writes its profile there. */
  coverage?: boolean | string;
  /** Go writes these two for one package at a time. */
  cpuProfile?: string;
  memoryProfile?: string;
}

export function goCommand(
  verb: string,
  { tags = [], flags = [], env, cwd }: GoOptions,
  options: readonly (string | false | undefined)[],
  packages: readonly string[],
): Command {
  const given = [tags.length > 0 && `-tags=${tags.join(',')}`, ...options].filter((option): option is string =>
    Boolean(option),
  );
  return {
    command: 'go',
    args: [verb, ...given, ...flags, ...packages],
    env: { ...env },
    ...(cwd !== undefined && { cwd }),
  };
}

/** Go splits the linker's flags at spaces, and knows quotes but no escapes. */
function linkerWord(word: string): string {
  const quote = /[\s'"]/.test(word) ? ["'", '"'].find((mark) => !word.includes(mark)) : '';
  if (quote === undefined)
    throw new TaskError(`Go's linker cannot be given a value with both kinds of quote: ${word.replace(/=[^]*/, '')}`);
  return quote + word + quote;
}

export function build(options: GoBuildOptions = {}): Command[] {
  const { context } = currentRun();
  const { package: main = '.', output = 'bin', platforms, versionVariable, ldflags = [] } = options;
  const cwd = resolve(context.cwd, options.cwd ?? '.');
  const name = options.name ?? basename(resolve(cwd, main));
  const isPattern = main.includes('...');
  if (isPattern && (platforms ?? options.name))
    throw new TaskError(
      `${main} may be several programs, so they cannot be named; build each of go.findFunction('main')`,
    );
  const variables = {
    ...(versionVariable && { [versionVariable]: formatVersion(new Project({ ...context, cwd }).version()) }),
    ...options.variables,
  };
  const linker = [
    ...(options.strip ? ['-s', '-w'] : []),
    ...Object.entries(variables).flatMap((pair) => ['-X', linkerWord(pair.join('='))]),
    ...ldflags,
  ];
  const flags = [
    options.race && '-race',
    options.trimpath && '-trimpath',
    options.debug && '-gcflags=all=-N -l',
    // For the named package, the last -gcflags replaces the earlier one.
    options.escapeAnalysis && `-gcflags=${options.debug ? '-N -l ' : ''}-m`,
    linker.length > 0 && `-ldflags=${linker.join(' ')}`,
  ];
  return (platforms?.map(parsePlatform) ?? [HOST]).map((platform) => {
    const file = `${name}${platforms ? `-${platformName(platform)}` : ''}${platform.os === 'windows' ? '.exe' : ''}`;
    const env = { ...options.env, ...(platforms && { GOOS: platform.os, GOARCH: platform.arch }) };
    return goCommand('build', { ...options, env }, [...flags, '-o', join(output, isPattern ? '/' : file)], [main]);
  });
}

export function test(options: GoTestOptions = {}): Command {
  const { race, coverage, cpuProfile, memoryProfile, packages = ['./...'] } = options;
  const cover = typeof coverage === 'string' ? `-coverprofile=${coverage}` : coverage && '-cover';
  return goCommand(
    'test',
    options,
    [
      race && '-race',
      cover,
      cpuProfile && `-cpuprofile=${cpuProfile}`,
      memoryProfile && `-memprofile=${memoryProfile}`,
    ],
    packages,
  );
}

export function generate(options: GoOptions & { packages?: readonly string[] } = {}): Command {
  return goCommand('generate', options, [], options.packages ?? ['./...']);
}
