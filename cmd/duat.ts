import { chooseCommand, defineCommand, EXIT, refuseExtra } from '../lib/cli/command';
import { UsageError } from '../lib/system/errors';

const TOOLS = {
  semver: { summary: 'read, raise and spread the version', load: () => import('./semver') },
  stencil: { summary: 'render Go and Handlebars templates', load: () => import('./stencil') },
  'license-detector': {
    summary: 'find SPDX licences, and gate a build on them',
    load: () => import('./license-detector'),
  },
  'image-name': { summary: "name this build's image, and look it up", load: () => import('./image-name') },
  'image-promote': { summary: 'give a tested image its release tag', load: () => import('./image-promote') },
  'image-prune': { summary: 'clear away old development images', load: () => import('./image-prune') },
  'github-release': { summary: 'publish a release with its files', load: () => import('./github-release') },
  bintool: { summary: 'pin, install and run binaries', load: () => import('./bintool') },
  wand: { summary: 'run tasks written in TypeScript', load: () => import('./wand') },
};

export default defineCommand({
  name: 'duat',
  summary: 'tools for container release pipelines, in one executable',
  usage: 'TOOL [flags] [arguments]',
  commands: {
    ...TOOLS,
    init: {
      summary: 'write a duat.json with what the repository shows',
      flags: [],
      examples: [['duat init', 'record the version files, the shape of the tags and the commit message']],
    },
  },
  tools: new Map(Object.entries(TOOLS).map(([name, { load }]) => [name, load])),
  flags: {},
  stopsParsing: ([name]) => name !== undefined && name !== 'init',
  examples: [
    ['duat semver patch', 'run a tool'],
    ['duat init', "write the project's settings down"],
    ['ln -s duat stencil && ./stencil -help', "a link under a tool's name is that tool"],
  ],
  async run({ args: [name, ...rest], context, print }) {
    if (name === 'init') {
      refuseExtra(rest);
      const { writeSettings } = await import('../lib/project/init/init');
      print(...(await writeSettings(context)));
      return EXIT.done;
    }
    if (name === undefined) {
      const width = Math.max(...Object.keys(TOOLS).map((tool) => tool.length));
      const rows = Object.entries(TOOLS).map(([tool, { summary }]) => `  ${tool.padEnd(width)}  ${summary}`);
      print(
        'Usage: duat TOOL [flags] [arguments]',
        '',
        ...rows,
        '',
        'See "duat TOOL -help". "duat init" writes a duat.json for this project.',
      );
      // A script whose variable for the tool's name is empty must not pass.
      return EXIT.usage;
    }
    // A tool's name gets here only after a flag or "--".
    chooseCommand({ ...TOOLS, init: {} }, name, 'tool');
    throw new UsageError(`put ${name} first, before any flag`);
  },
});
