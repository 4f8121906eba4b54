import { Config } from '../lib/bintool/config';
import { stateOf } from '../lib/bintool/receipt';
import type { Tool } from '../lib/bintool/tool';
import {
  allTools,
  describeSpellings,
  ensureTools,
  forEachTool,
  namedTools,
  parseSpellings,
  removeTool,
} from '../lib/bintool/tools';
import {
  asJson,
  chooseCommand,
  defineCommand,
  EXIT,
  HELP,
  HELP_USAGE,
  refuseExtra,
  VERBOSE,
  type Invocation,
  type Subcommand,
} from '../lib/cli/command';
import { commaList } from '../lib/cli/flags';
import { UsageError } from '../lib/system/errors';
import { displayPath } from '../lib/system/files/read';
import { platform } from '../lib/system/host';
import { isPlatform } from '../lib/system/platform';
import { launch } from '../lib/system/processes/child';
import { awaitOwnSignal, onSignals, reachedChildren } from '../lib/system/processes/lifetime';
import { prependToPath } from '../lib/system/processes/programs';

const flags = {
  go: { value: 'PACKAGE', help: 'add: build it with go install, in place of a URL' },
  checksums: { value: 'URL', help: "add: the publisher's list of SHA-256 sums, to check against and to lock from" },
  whole: { help: 'add: keep the whole archive, for a tool that needs the files beside it' },
  member: { value: 'PATH', help: 'add: the file in the archive, when it is not named like the tool' },
  'version-command': {
    value: 'COMMAND',
    help: "add: what prints the version (default '{{.FullCmd}} --version'; '' skips it)",
  },
  spell: {
    value: 'FROM=TO',
    repeats: true,
    help: "add: the URL's name for a system or processor, such as amd64=x86_64",
  },
  'archive-ext': { value: 'EXT', help: 'add: .ArchiveExt (default .tar.gz; .zip on Windows)' },
  'bin-ext': { value: 'EXT', help: 'add: .BinExt (default none; .exe on Windows)' },
  folder: { value: 'DIR', help: 'add: where it is installed (default bin)' },
  force: { help: 'ensure: install again what looks right' },
  platform: { value: 'OS-ARCH', repeats: true, help: 'lock: these, in place of the five usual platforms' },
  json: { help: 'list: print JSON' },
  v: VERBOSE,
  config: { value: 'FILE', help: 'the list of tools (default the nearest bintool.json)' },
} as const;

const commands: Record<string, Subcommand<keyof typeof flags>> = {
  'add NAME VERSION [URL]': {
    summary: 'install a tool, and record it with its checksum',
    flags: [
      'go',
      'checksums',
      'whole',
      'member',
      'version-command',
      'spell',
      'archive-ext',
      'bin-ext',
      'folder',
      'config',
      'v',
    ],
    examples: [
      [
        "bintool add app 1.2.0 'https://example.com/app-{{.Version}}-{{.GOOS}}-{{.GOARCH}}{{.ArchiveExt}}'",
        'pin a download',
      ],
      ['bintool add app 1.2.0 https://example.com/v1.2.0/app_Linux_x86_64.tar.gz', 'let it work out the template'],
      ['bintool add app 1.3.0', 'move a pinned tool to another version'],
      ['bintool add goimports v0.24.0 -go golang.org/x/tools/cmd/goimports', 'pin a Go command'],
    ],
  },
  'ensure [NAME…]': {
    summary: 'install what is missing or stale',
    flags: ['force', 'config', 'v'],
    examples: [['bintool ensure', 'install every pinned tool']],
  },
  'run NAME [ARGS…]': {
    summary: 'ensure a tool, then run it',
    flags: ['config', 'v'],
    examples: [['bintool run goimports -l .', "all that follows the name is the tool's"]],
  },
  'list [NAME…]': {
    summary: 'print each tool, its version and its state',
    flags: ['json', 'config', 'v'],
    examples: [['bintool -json list', 'give the list to a script']],
  },
  'remove NAME…': {
    summary: 'delete a tool and its record',
    flags: ['config', 'v'],
    examples: [['bintool remove app', 'stop pinning it']],
  },
  'lock [NAME…]': {
    summary: 'record the checksums for other platforms',
    flags: ['platform', 'config', 'v'],
    examples: [['bintool -platform darwin-arm64 lock app', 'let a teammate on a Mac install it']],
  },
  [HELP_USAGE]: HELP,
};

type Action = (job: Invocation<typeof flags>, config: Config, args: string[]) => Promise<number | void>;

const PASSED_ON: NodeJS.Signals[] =
  platform === 'win32' ? ['SIGINT'] : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'];

const ACTIONS: Record<string, Action> = {
  async add({ flags, context, print, timesGiven }, config, [name, version, url, ...extra]) {
    refuseExtra(extra);
    if (!name || !version || !(url ?? flags.go ?? config.tools().get(name)))
      throw new UsageError('add takes NAME VERSION URL, or NAME VERSION -go PACKAGE');
    const before = config.tools().get(name)?.url;
    const tool = await (
      await import('../lib/bintool/add')
    ).addTool(config, name, {
      version,
      url,
      go: flags.go,
      checksums: flags.checksums,
      whole: flags.whole || timesGiven('whole') > 0 ? flags.whole : undefined,
      member: flags.member,
      versionCommand: flags['version-command'],
      folder: flags.folder,
      archiveExt: flags['archive-ext'],
      binExt: flags['bin-ext'],
      spellings: parseSpellings(flags.spell.flatMap(commaList)),
    });
    const { url: template, spellings } = tool.definition;
    if (template && template !== (url?.trim() ?? before))
      context.say(
        `${tool.command}: the URL is recorded as ${template}${spellings ? `, with ${describeSpellings(spellings)}` : ''}`,
      );
    print(displayPath(context, tool.path));
  },
  async ensure({ flags, context, print }, config, names) {
    const tools = await namedTools(config, names);
    const installed = new Set<Tool>();
    try {
      await ensureTools(tools, flags.force, installed);
    } finally {
      print(...tools.filter((tool) => installed.has(tool)).map(({ path }) => displayPath(context, path)));
    }
  },
  async run({ context }, config, [name, ...args]) {
    if (!name) throw new UsageError("run takes a tool's name");
    const tools = await namedTools(config, [name]);
    await ensureTools(tools);
    const pinned = await allTools(config);
    for (const { command } of pinned.filter((tool) => stateOf(tool) === 'stale'))
      context.warn(`${command} is on the PATH of ${name}, but is not as it is pinned; run "bintool ensure"`);
    const env = prependToPath(context.env, [...new Set(pinned.map(({ folder }) => folder))]);
    let wasSignalled = false;
    const stop = onSignals(PASSED_ON, (signal) => {
      wasSignalled = true;
      if (!reachedChildren(signal)) child.kill(signal);
    });
    context.progress('');
    const { child, status } = launch(tools[0]?.path ?? '', args, { cwd: context.cwd, env });
    try {
      await awaitOwnSignal(await status, () => wasSignalled);
      return await status;
    } finally {
      stop();
    }
  },
  async list({ flags, print }, config, names) {
    const tools = config.exists() || names.length > 0 ? await namedTools(config, names) : [];
    const rows = tools.map((tool) => ({
      name: tool.command,
      version: tool.definition.version,
      state: stateOf(tool),
      path: tool.path,
    }));
    print(...(flags.json ? [asJson(rows)] : rows.map(({ name, version, state }) => `${name}\t${version}\t${state}`)));
  },
  async remove(_, config, names) {
    if (names.length === 0) throw new UsageError("remove takes a tool's name");
    for (const tool of await namedTools(config, names)) await removeTool(tool);
  },
  async lock({ flags, context, print }, config, args) {
    const platforms = [...flags.platform.flatMap(commaList), ...args.filter(isPlatform)];
    const names = args.filter((arg) => !isPlatform(arg));
    const { lockTool } = await import('../lib/bintool/lock');
    await forEachTool(await namedTools(config, names), 1, async (tool) => {
      for (const { platform, spellings } of await lockTool(tool, platforms)) {
        const chosen = describeSpellings(spellings);
        if (chosen) context.say(`${tool.command}: ${platform} was found with ${chosen}`);
        print(`${tool.command}\t${platform}`);
      }
    });
  },
};

export default defineCommand({
  name: 'bintool',
  summary: 'pins the binaries that a project needs in bintool.json, and installs them in ./bin',
  usage: '[flags] command',
  commands,
  flags,
  stopsParsing: ([command, name]) => command === 'run' && name !== undefined,
  examples: [
    [
      "bintool add app 1.2.0 'https://example.com/app-{{.Version}}-{{.GOOS}}-{{.GOARCH}}{{.ArchiveExt}}'",
      'pin a download',
    ],
    ['bintool add goimports v0.24.0 -go golang.org/x/tools/cmd/goimports', 'pin a Go command'],
    ['bintool run goimports -l .', 'run it, installing it first if need be'],
  ],
  async complete({ flags, args: [command, ...names], context }) {
    if (command === 'add' && names.length > 0) return [];
    const tools = await allTools(new Config(context, flags.config));
    return tools.map((tool) => tool.command).filter((name) => !names.includes(name));
  },
  async run(job) {
    const [name, ...args] = job.args;
    return (await chooseCommand(ACTIONS, name)(job, new Config(job.context, job.flags.config), args)) ?? EXIT.done;
  },
});
