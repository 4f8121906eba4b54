// The go command's jobs, as plain data.
import { mkdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { versionInFile } from '../../project/current';
import { resolveUnit } from '../../project/resolve/resolve';
import { describeHead } from '../../project/history/describe';
import { attempt } from '../../system/errors';
import { HOST, parsePlatform, platformName } from '../../system/platform';
import { mergeEnvironment } from '../../system/processes/programs';
import { formatVersion } from '../../version/version';
import { TaskError } from '../errors';
import { warnOfUnknown } from '../options';
import { currentRun } from '../run';
import { COMMAND_OPTIONS, type Command, type CommandOptions } from '../sh/command';
import { linkerWord, mergeFlags } from './flags';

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
  /** What that variable gets in place of the version file's version, such as `await go.gitVersion()`. */
  version?: string;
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
  /** Go writes these for one package at a time. */
  cpuProfile?: string;
  memoryProfile?: string;
  blockProfile?: string;
  mutexProfile?: string;
  trace?: string;
}

const GO_OPTIONS = [...COMMAND_OPTIONS, 'tags', 'flags'];
const BUILD_OPTIONS =
  'package name output platforms race trimpath strip debug escapeAnalysis versionVariable version variables ldflags';
const TEST_OPTIONS = 'packages race coverage cpuProfile memoryProfile blockProfile mutexProfile trace';

/** The package that each output is built from, as two folders may have one name. */
const builtFrom = new Map<string, string>();

export function goCommand(
  verb: string,
  { tags = [], flags = [], env, cwd, input, quiet, preferLocal }: GoOptions,
  options: readonly (string | false | undefined)[],
  packages: readonly string[],
): Command {
  if (![tags, flags, packages].every(Array.isArray))
    throw new TaskError(`the tags, flags and packages of go ${verb} are lists`);
  const given = [tags.length > 0 && `-tags=${tags.join(',')}`, ...options].filter((option): option is string =>
    Boolean(option),
  );
  if (packages.length === 0) throw new TaskError(`go ${verb} is given an empty list of packages`);
  // Go gives all that follows -args to the tests, so the packages must come before it.
  const argsAt = flags.findIndex((flag) => /^--?args$/.test(flag));
  const testFlags = argsAt < 0 ? flags.length : argsAt;
  const settings = Object.entries({ cwd, input, quiet, preferLocal }).filter(([, value]) => value !== undefined);
  return {
    command: 'go',
    args: [verb, ...mergeFlags(given, flags.slice(0, testFlags)), ...packages, ...flags.slice(testFlags)],
    env: { ...env },
    ...Object.fromEntries(settings),
  };
}

/** The nearest version tag, with `+<commits since>.<commit>` when HEAD is past it, as `semver describe` gives it. */
export async function gitVersion({ cwd = '.' }: { cwd?: string } = {}): Promise<string> {
  const { context } = currentRun();
  return formatVersion(await describeHead(resolveUnit({ ...context, cwd: resolve(context.cwd, cwd) })));
}

export function build(options: GoBuildOptions = {}): Command[] {
  const { context } = currentRun();
  warnOfUnknown(context, 'go.build', options, [...GO_OPTIONS, ...BUILD_OPTIONS.split(' ')]);
  const { package: main = '.', output = 'bin', platforms, versionVariable, ldflags = [] } = options;
  const cwd = resolve(context.cwd, options.cwd ?? '.');
  const name = options.name ?? basename(resolve(cwd, main));
  const isPattern = main.includes('...');
  if (isPattern && (platforms ?? options.name))
    throw new TaskError(
      `${main} may be several programs, so they cannot be named; build each of go.findFunction('main')`,
    );
  if (options.version !== undefined && !versionVariable)
    throw new TaskError("version needs a versionVariable to go into, such as 'main.version'");
  const variables = {
    ...(versionVariable && {
      [versionVariable]: options.version ?? formatVersion(versionInFile(resolveUnit({ ...context, cwd }))),
    }),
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
    const path = resolve(cwd, output, file);
    const rival = builtFrom.get(path) ?? resolve(cwd, main);
    if (rival !== resolve(cwd, main) && !isPattern)
      context.warn(`${rival} and ${main} are both built into ${path}; give one a name`);
    builtFrom.set(path, resolve(cwd, main));
    const env = mergeEnvironment(options.env, platforms && { GOOS: platform.os, GOARCH: platform.arch });
    return goCommand('build', { ...options, env }, [...flags, '-o', join(output, isPattern ? '/' : file)], [main]);
  });
}

/** Makes the folders of the profiles, as Go does not. */
export function test(options: GoTestOptions = {}): Command {
  warnOfUnknown(currentRun().context, 'go.test', options, [...GO_OPTIONS, ...TEST_OPTIONS.split(' ')]);
  const { race, coverage, packages = ['./...'] } = options;
  const profiles = {
    coverprofile: typeof coverage === 'string' ? coverage : undefined,
    cpuprofile: options.cpuProfile,
    memprofile: options.memoryProfile,
    blockprofile: options.blockProfile,
    mutexprofile: options.mutexProfile,
    trace: options.trace,
  };
  const flags: (string | false | undefined)[] = [race && '-race', coverage === true && '-cover'];
  for (const [flag, path] of Object.entries(profiles)) {
    if (!path) continue;
    const folder = dirname(resolve(currentRun().context.cwd, options.cwd ?? '.', path));
    attempt(`make the folder ${folder}`, () => mkdirSync(folder, { recursive: true }));
    flags.push(`-${flag}=${path}`);
  }
  return goCommand('test', options, flags, packages);
}

export function generate(options: GoOptions & { packages?: readonly string[] } = {}): Command {
  warnOfUnknown(currentRun().context, 'go.generate', options, [...GO_OPTIONS, 'packages']);
  return goCommand('generate', options, [], options.packages ?? ['./...']);
}
