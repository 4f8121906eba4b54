import { chooseCommand, defineCommand } from '../lib/cli/command';
import { UsageError } from '../lib/system/errors';

const TOOLS = {
  semver: { does: 'read, raise and spread the version', load: () => import('./semver') },
  stencil: { does: 'render Go and Handlebars templates', load: () => import('./stencil') },
  'license-detector': {
    does: 'find SPDX licences, and gate a build on them',
    load: () => import('./license-detector'),
  },
  'image-name': { does: "name this build's image, and look it up", load: () => import('./image-name') },
  'image-promote': { does: 'give a tested image its release tag', load: () => import('./image-promote') },
  'image-prune': { does: 'clear away old development images', load: () => import('./image-prune') },
  'github-release': { does: 'publish a release with its files', load: () => import('./github-release') },
  bintool: { does: 'pin, install and run binaries', load: () => import('./bintool') },
  wand: { does: 'run tasks written in TypeScript', load: () => import('./wand') },
};

export default defineCommand({
  name: 'duat',
  summary: 'tools for container release pipelines, in one executable',
  usage: 'TOOL [flags] [arguments]',
  commands: Object.fromEntries(Object.entries(TOOLS).map(([name, { does }]) => [name, does])),
  tools: new Map(Object.entries(TOOLS).map(([name, { load }]) => [name, load])),
  flags: {},
  stopsParsing: (args) => args.length > 0,
  examples: [
    ['duat semver patch', 'run a tool'],
    ['ln -s duat stencil && ./stencil -help', "a link under a tool's name is that tool"],
  ],
  async run({ args: [name] }) {
    // A tool's name gets here only after a flag or "--".
    chooseCommand(TOOLS, name, 'tool');
    throw new UsageError(`put ${name} first, before any flag`);
  },
});
