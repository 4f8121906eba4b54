import { resolve } from 'node:path';
import { defineCommand, EXIT, VERBOSE, type Invocation } from '../lib/cli/command';
import { COMPONENT, MODULE, unitOfFlags, TAG_PREFIX, VERSION_FILES } from '../lib/cli/project-flags';
import { checkRelease } from '../lib/publish/check';
import { publishRelease } from '../lib/publish/publish';
import { UsageError } from '../lib/system/errors';
import { readNamed } from '../lib/system/files/read';
import { requireUnicode } from '../lib/system/formats/encoding';

const flags = {
  'github-token': {
    value: 'TOKEN',
    help: 'the token; GITHUB_TOKEN keeps it out of the process list',
    readsBareVariable: true,
  },
  f: VERSION_FILES,
  g: { help: "release HEAD's version tag, whatever the version file says" },
  module: MODULE,
  component: COMPONENT,
  v: VERBOSE,
  p: { value: 'PREFIX', help: 'put this before the version in the tag and title, usually v' },
  'tag-prefix': TAG_PREFIX,
  title: { value: 'TEXT', help: "the release's title (default the tag)" },
  latest: {
    mayBeUnset: true,
    help: 'true or false: whether it becomes the latest (default: the highest version does)',
  },
  notes: { value: 'TEXT', help: "the release's description" },
  'notes-file': { value: 'FILE', help: 'the same, from a file; - is standard input' },
  'generate-notes': { help: 'let GitHub write notes from the pull requests' },
  draft: { help: 'leave the release unpublished' },
  replace: { help: 'replace released files that differ' },
  checksums: { help: 'add a SHA256SUMS file' },
  'api-url': { value: 'URL', help: 'the API of GitHub Enterprise, Gitea or Forgejo (default GITHUB_API_URL)' },
  check: { help: 'say which of the files are released; exit 3 if any is not' },
  'dry-run': { help: 'say what would be uploaded, but change nothing' },
} as const;

const FOR_PUBLISHING = [
  'title',
  'latest',
  'notes',
  'notes-file',
  'generate-notes',
  'draft',
  'replace',
  'checksums',
] as const;

type Job = Invocation<typeof flags>;

function patternsOf({ args, flags, read }: Job): string[] {
  if (!args.includes('-')) return args;
  if (flags['notes-file'] === '-')
    throw new UsageError('standard input can hold the notes or the list of files, not both');
  const lines = requireUnicode(read(), 'standard input').split(/[\r\n\0]+/);
  const piped = lines.map((line) => line.trim()).filter(Boolean);
  const patterns = args.flatMap((arg) => (arg === '-' ? piped : arg));
  if (patterns.length === 0) throw new UsageError('standard input names no file');
  return patterns;
}

function notesOf({ flags: { notes, 'notes-file': file }, context, read }: Job): string | undefined {
  if (file === undefined) return notes;
  if (notes !== undefined) throw new UsageError('give either -notes or -notes-file, not both');
  const text = requireUnicode(file === '-' ? read() : readNamed(resolve(context.cwd, file), file), file);
  if (text.trim()) return text;
  // A draft keeps the notes that it has.
  context.warn(`${file === '-' ? 'standard input' : file} holds no notes; did the command that writes them fail?`);
  return undefined;
}

export default defineCommand({
  name: 'github-release',
  summary: "releases the project's version on GitHub, with these files",
  usage: '[flags] [FILE|GLOB…]',
  flags,
  examples: [
    ["github-release -checksums -generate-notes 'dist/*'", 'publish a release'],
    ['find dist -name "*.zip" | github-release -', 'take the names from standard input'],
    ['semver changelog | github-release -p v -notes-file -', 'release notes alone'],
    ['github-release -check dist/app', 'ask whether a file is released'],
  ],
  idleFlags: ({ flags }) => [{ when: flags.check, flags: FOR_PUBLISHING, reason: 'with -check' }],
  async run(job) {
    const { flags, context, print } = job;
    const patterns = patternsOf(job);
    const unit = unitOfFlags(context, flags);
    const target = { token: flags['github-token'], apiUrl: flags['api-url'], prefix: flags.p };
    if (flags.check) {
      if (patterns.length === 0) throw new UsageError('name the files to check');
      const { files } = await checkRelease(unit, patterns, target);
      print(...files.map(({ name, state }) => `${name}: ${state}`));
      return files.every(({ state }) => state === 'released') ? EXIT.done : EXIT.no;
    }
    const options = {
      ...flags,
      ...target,
      notes: notesOf(job),
      generateNotes: flags['generate-notes'],
      dryRun: flags['dry-run'],
    };
    const hasContent = patterns.length > 0 || Boolean(options.notes?.trim()) || options.generateNotes;
    const { tag, url, uploaded } = await publishRelease(unit, patterns, options, !hasContent);
    if (options.dryRun)
      print(
        url ? `would keep ${url}` : `would create the release ${tag}`,
        ...uploaded.map((name) => `would upload ${name}`),
      );
    else print(url ?? '');
    return EXIT.done;
  },
});
