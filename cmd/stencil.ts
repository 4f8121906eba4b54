import { resolve } from 'node:path';
import { defineCommand, EXIT, refuseExtra, VERBOSE, type Invocation } from '../lib/cli/command';
import { commaList, oneOf } from '../lib/cli/flags';
import { COMPONENT, FROM_TAGS, MODULE, unitOfFlags, VERSION_FILES } from '../lib/cli/project-flags';
import type { Unit } from '../lib/project/unit';
import { UsageError } from '../lib/system/errors';
import { displayPath } from '../lib/system/files/read';
import { readTemplate, writeStarter } from '../lib/system/files/starters';
import { writeFiles, writeTree, type FileChange } from '../lib/system/files/write';
import { plan, type RenderRequest } from '../lib/template/files/plan';
import { diffOf, isStale } from '../lib/template/files/stale';
import { TemplateError } from '../lib/template/model/errors';
import { manifestKindOf } from '../lib/version-files/formats';

const flags = {
  input: { value: 'PATH', help: 'the template, or a folder of them (default standard input)', readsBareVariable: true },
  output: { value: 'PATH', help: 'the file or folder to write (default standard output)', readsBareVariable: true },
  values: {
    value: 'K=V,K=V',
    help: 'string variables',
    readsBareVariable: true,
    fits: (text: string) => text.includes('='),
  },
  'values-file': {
    value: '[NAME=]FILE',
    repeats: true,
    help: 'variables from JSON, YAML, TOML or .env; - is standard input',
  },
  set: { value: 'A.B=C', repeats: true, help: 'one variable, which wins over all others' },
  'set-json': { value: 'A.B=JSON', repeats: true, help: 'one variable of any type; null removes it' },
  exclude: { value: 'GLOB', repeats: true, help: "leave these of a folder's files out" },
  copy: { value: 'GLOB', repeats: true, help: "copy these of a folder's files without rendering them" },
  'skip-empty': { help: 'write no file that renders blank' },
  partials: { value: 'GLOB', repeats: true, help: 'files with definitions for the template' },
  module: MODULE,
  f: VERSION_FILES,
  g: FROM_TAGS,
  component: COMPONENT,
  engine: {
    value: 'NAME',
    choices: ['go', 'handlebars'],
    help: 'go or handlebars (default handlebars for .hbs files, else go)',
  },
  delims: { value: 'L,R', help: "delimiters in place of {{ and }}, such as '[[,]]'" },
  check: { help: 'write nothing; show a diff and exit 3 if -output is stale' },
  vars: { help: 'print the variables as JSON, without the environment' },
  init: { value: 'NAME', choices: ['Dockerfile', 'deployment'], help: 'write a starter: Dockerfile or deployment' },
  'supress-warnings': { aliases: ['suppress-warnings'], help: 'print no warnings', readsBareVariable: true },
  'error-warnings': { help: 'fail if there is a warning', readsBareVariable: true },
  v: VERBOSE,
  strict: { help: 'fail when a missing key becomes output' },
} as const;

type Job = Invocation<typeof flags>;

const FOR_INIT = ['init', 'output', 'supress-warnings', 'error-warnings', 'v'];
const FOR_RENDERING = (Object.keys(flags) as (keyof typeof flags)[]).filter((name) => !FOR_INIT.includes(name));

const STARTERS = {
  dockerfile: 'Dockerfile',
  deployment: 'deployment.yaml',
  'deployment.yaml': 'deployment.yaml',
  kubernetes: 'deployment.yaml',
};

/** A lone dash names a standard stream. */
const named = (path?: string): string | undefined => (path && path !== '-' ? path : undefined);

function init({ flags, context, print, write }: Job, name: string): number {
  const starter = STARTERS[oneOf('-init', name, Object.keys(STARTERS) as (keyof typeof STARTERS)[])];
  const path = resolve(context.cwd, named(flags.output) ?? starter);
  if (flags.output === '-') write(readTemplate(starter));
  else {
    writeStarter(starter, path);
    print(displayPath(context, path));
  }
  return EXIT.done;
}

function requestOf({ flags, read }: Job, unit: Unit): RenderRequest {
  const { context } = unit;
  const [left = '', right = '', extra] = commaList(flags.delims);
  if (flags.delims !== undefined && (!right || extra))
    throw new UsageError("-delims takes two delimiters, as in '[[,]]'");
  return {
    input: named(flags.input),
    output: named(flags.output),
    exclude: flags.exclude,
    copy: flags.copy,
    skipEmpty: flags['skip-empty'],
    showsVariables: flags.vars,
    valueFiles: flags['values-file'],
    readInput: read,
    pairs: flags.values,
    jsonSettings: flags['set-json'],
    settings: flags.set,
    partials: flags.partials,
    strict: flags.strict,
    engine: flags.engine === undefined ? undefined : oneOf('-engine', flags.engine, ['go', 'handlebars']),
    delimiters: right ? [left, right] : undefined,
    findRegistry: async () => (await import('../lib/image/ecr/lookup')).lookUpRegistry(context),
    findImage: async () => (await (await import('../lib/image/naming/name')).findName(unit, {})).reference,
  };
}

/** Mistakes in the command line that would otherwise pass in silence. */
function checkFlags({ flags, timesGiven }: Job, { context }: Unit): void {
  if (flags.check && !named(flags.output)) throw new UsageError('-check needs -output, to compare with');
  const isValueFile = (name: string): boolean => /\.(?:ya?ml|json|toml|env)$/i.test(name) && !manifestKindOf(name);
  const mistaken = timesGiven('f') > 0 && commaList(flags.f).find((name) => isValueFile(name) && !name.includes('#'));
  if (mistaken) context.warn(`-f names the version file, and reads no values; did you mean -values-file ${mistaken}?`);
  const readers =
    flags['values-file'].filter((file) => /^(?:[^=]+=)?-$/.test(file)).length +
    Number(!named(flags.input) && !flags.vars);
  if (readers > 1)
    throw new UsageError('standard input can be read only once; with -values-file -, name the template with -input');
}

function check({ context, write }: Job, changes: FileChange[]): number {
  const diff = Buffer.concat(changes.map((change) => diffOf(context, change)));
  write(diff);
  return diff.length > 0 ? EXIT.no : EXIT.done;
}

export default defineCommand({
  name: 'stencil',
  summary: "renders Go and Handlebars templates with a project's version and git facts",
  usage: '[flags]',
  flags,
  examples: [
    ['stencil -input Dockerfile | docker build -f - .', 'build from a template'],
    ["echo '{{.duat.module}}:{{.duat.version}}' | stencil", 'try an expression'],
    ['stencil -input k8s -values-file prod.yaml -strict | kubectl apply -f -', 'deploy a folder'],
  ],
  idleFlags: ({ flags: { init, vars } }) => [
    { when: init !== undefined, flags: FOR_RENDERING, reason: 'with -init' },
    { when: vars, flags: ['input', 'exclude', 'copy'], reason: 'with -vars, which renders nothing' },
  ],
  isQuiet: (flags) => flags['supress-warnings'],
  async run(job) {
    const { flags, context } = job;
    refuseExtra(job.args.slice(job.args[0] === '-' ? 1 : 0), 'name the template with -input, and put a glob in quotes');
    if (flags.init !== undefined) return init(job, flags.init);
    const warnings: string[] = [];
    const warn = (message: string): void => {
      warnings.push(message);
      if (!flags['supress-warnings']) context.warn(message);
    };
    const unit = unitOfFlags({ ...context, warn }, flags);
    checkFlags(job, unit);
    const result = await plan(unit, requestOf(job, unit));
    if (flags['error-warnings'] && warnings[0]) {
      throw new TemplateError(
        `-error-warnings stops at ${flags['supress-warnings'] ? `this: ${warnings[0]}` : 'any warning'}`,
      );
    }
    if (Buffer.isBuffer(result)) job.write(result);
    else if (flags.check) return check(job, result.changes);
    else if (result.isInFolder) writeTree(result.changes.filter(isStale));
    else writeFiles(result.changes);
    return EXIT.done;
  },
});
