import { resolve } from 'node:path';
import { defineCommand, EXIT, refuseExtra, VERBOSE, type Invocation } from '../lib/cli/command';
import { commaList, oneOf } from '../lib/cli/flags';
import { MODULE, projectOf, VERSION_FILES } from '../lib/cli/project-flags';
import type { Project } from '../lib/project/project';
import { UsageError } from '../lib/system/errors';
import { readBytes, shown, statOf } from '../lib/system/read';
import { readTemplate, writeStarter } from '../lib/system/starters';
import { writeFiles, writeTree, type FileChange } from '../lib/system/write';
import { TemplateError } from '../lib/template/errors';
import { locateInput, renderBytes, renderFolder, type FileOptions } from '../lib/template/files';
import { Renderer } from '../lib/template/renderer';
import { diffOf, isStale } from '../lib/template/stale';

const flags = {
  input: { value: 'PATH', help: 'the template, or a folder of them (default standard input)', original: true },
  output: { value: 'PATH', help: 'the file or folder to write (default standard output)', original: true },
  values: { value: 'K=V,K=V', help: 'string variables', original: true, fits: (text: string) => text.includes('=') },
  'values-file': { value: 'FILE', repeats: true, help: 'variables from JSON, YAML, TOML or .env' },
  set: { value: 'A.B=C', repeats: true, help: 'one variable, which wins over all others' },
  partials: { value: 'GLOB', repeats: true, help: 'files with definitions for the template' },
  module: MODULE,
  f: VERSION_FILES,
  engine: {
    value: 'NAME',
    choices: ['go', 'handlebars'],
    help: 'go or handlebars (default handlebars for .hbs files, else go)',
  },
  delims: { value: 'L,R', help: "delimiters in place of {{ and }}, such as '[[,]]'" },
  check: { help: 'write nothing; show a diff and exit 3 if -output is stale' },
  vars: { help: 'print the variables as JSON, without the environment' },
  init: { value: 'NAME', choices: ['Dockerfile', 'deployment'], help: 'write a starter: Dockerfile or deployment' },
  'supress-warnings': { aliases: ['suppress-warnings'], help: 'print no warnings', original: true },
  'error-warnings': { help: 'fail if there is a warning', original: true },
  v: VERBOSE,
  strict: { help: 'fail on printing a missing key' },
} as const;

type Job = Invocation<typeof flags>;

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
    print(shown(context, path));
  }
  return EXIT.done;
}

function optionsOf({ flags }: Job, { context }: Project): FileOptions {
  const [left = '', right = '', extra] = commaList(flags.delims);
  if (flags.delims !== undefined && (!right || extra))
    throw new UsageError("-delims takes two delimiters, as in '[[,]]'");
  return {
    valueFiles: flags['values-file'],
    pairs: flags.values,
    settings: flags.set,
    partials: flags.partials,
    strict: flags.strict,
    engine: flags.engine === undefined ? undefined : oneOf('-engine', flags.engine, ['go', 'handlebars']),
    delimiters: right ? [left, right] : undefined,
    findRegistry: async () => (await import('../lib/image/ecr/lookup')).lookUpRegistry(context),
  };
}

/** One file's content, or a folder's files. */
async function render(job: Job, project: Project, output?: string): Promise<Buffer | FileChange[]> {
  const options = optionsOf(job, project);
  if (job.flags.vars) return new Renderer(project, options).describeVariables();
  const given = named(job.flags.input);
  if (given === undefined) return renderBytes(project, 'stdin', job.read(), options);
  const input = locateInput(project, given);
  const name = shown(job.context, input);
  if (!statOf(input)?.isDirectory()) return renderBytes(project, name, readBytes(input, name), options);
  if (!output) throw new UsageError(`${name} is a folder, so -output must name a folder to render it into`);
  return renderFolder(project, input, output, options);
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
    ['stencil -input k8s -output out -values-file prod.yaml -strict', 'render a folder'],
  ],
  async run(job) {
    const { flags, context } = job;
    refuseExtra(job.args.slice(job.args[0] === '-' ? 1 : 0), 'name the template with -input, and put a glob in quotes');
    if (flags.init !== undefined) return init(job, flags.init);
    const path = named(flags.output) && resolve(context.cwd, flags.output ?? '');
    if (flags.check && !path) throw new UsageError('-check needs -output, to compare with');
    const warnings: string[] = [];
    const warn = (message: string): void => {
      warnings.push(message);
      if (!flags['supress-warnings']) context.warn(message);
    };
    const project = projectOf({ ...context, warn }, flags);
    const result = await render(job, project, path);
    if (flags['error-warnings'] && warnings[0]) {
      throw new TemplateError(
        `-error-warnings stops at ${flags['supress-warnings'] ? `this: ${warnings[0]}` : 'any warning'}`,
      );
    }
    if (Array.isArray(result)) {
      if (flags.check) return check(job, result);
      writeTree(result.filter(isStale));
    } else if (!path) job.write(result);
    else if (flags.check) return check(job, [{ path, bytes: result }]);
    else writeFiles([{ path, bytes: result }]);
    return EXIT.done;
  },
});
