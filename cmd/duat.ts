import { chooseCommand, defineCommand, EXIT } from '../lib/cli/command';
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
  commands: Object.fromEntries(Object.entries(TOOLS).map(([name, { summary }]) => [name, summary])),
  tools: new Map(Object.entries(TOOLS).map(([name, { load }]) => [name, load])),
  flags: {},
  stopsParsing: (args) => args.length > 0,
  examples: [
    ['duat semver patch', 'run a tool'],
    ['ln -s duat stencil && ./stencil -help', "a link under a tool's name is that tool"],
  ],
  async run({ args: [name], print }) {
    if (name === undefined) {
      const width = Math.max(...Object.keys(TOOLS).map((tool) => tool.length));
      const rows = Object.entries(TOOLS).map(([tool, { summary }]) => `  ${tool.padEnd(width)}  ${summary}`);
      print('Usage: duat TOOL [flags] [arguments]', '', ...rows, '', 'See "duat TOOL -help".');
      // A script whose variable for the tool's name is empty must not pass.
      return EXIT.usage;
    }
    // A tool's name gets here only after a flag or "--".
    chooseCommand(TOOLS, name, 'tool');
    throw new UsageError(`put ${name} first, before any flag`);
  },
});
