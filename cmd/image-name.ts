import { defineCommand, EXIT, refuseExtra } from '../lib/cli/command';
import { dataPrinter, DOTENV } from '../lib/cli/data-output';
import { IMAGE_FLAGS, projectOf } from '../lib/cli/project-flags';
import { ImageError } from '../lib/image/errors';
import { nameImage } from '../lib/image/naming/name';
import { UsageError } from '../lib/system/errors';

const registry = (): Promise<typeof import('../lib/image/open')> => import('../lib/image/open');

const OUTPUTS = ['all', 'labels', 'digest', 'json', 'dotenv', 'exists'] as const;

/** Each of these flags chooses what is printed. JSON holds both the tags and the labels, but never a password. */
function refuseClash(flags: Record<(typeof OUTPUTS)[number] | 'password', boolean>): void {
  const clash = (first: string, second: string): Error =>
    new UsageError(`-${first} and -${second} cannot be used together`);
  const [first, second] = (['all', 'labels', 'digest'] as const).filter((name) => flags[name]);
  if (first && second && (flags.password || !(flags.json || flags.dotenv))) throw clash(first, second);
  const other = OUTPUTS.find((name) => flags[name]);
  if (flags.password && other) throw clash(other, 'password');
}

export default defineCommand({
  name: 'image-name',
  summary: "prints the name of this build's container image",
  usage: '[flags]',
  flags: {
    ...IMAGE_FLAGS,
    dotenv: DOTENV,
    labels: { help: 'print the OCI labels, as NAME=VALUE' },
    exists: { help: 'ask the registry, and exit 3 if the image is not there' },
    digest: { help: 'ask the registry, and print NAME:TAG@sha256:…' },
    create: { help: 'with -ecr: make the repository if it is missing' },
    password: { help: 'with -ecr: print the password for docker login' },
    'dry-run': { help: 'let -create make nothing' },
    all: { help: 'print every reference for this build' },
  },
  examples: [
    ['docker build -t "$(image-name)" .', 'name a build'],
    ['image-name -registry ghcr.io -exists || make image', 'build only what is missing'],
    ['image-name -ecr -create', 'prepare ECR for the first push'],
  ],
  idleFlags: ({ flags }) => [
    { when: !flags.create, flags: ['dry-run'], reason: 'without -create' },
    { when: !flags.exists && !flags.digest, flags: ['insecure'], reason: 'without -exists or -digest' },
    { when: flags.password && !flags.create, flags: ['f', 'g', 'repository'], reason: 'with -password' },
  ],
  async run(job) {
    const { flags, args, context, print } = job;
    refuseExtra(args);
    const printData = dataPrinter(job);
    refuseClash(flags);
    const project = projectOf(context, flags);
    if (flags.create) await (await registry()).createRepository(project, { ...flags, dryRun: flags['dry-run'] });
    if (flags.password) {
      print((await (await registry()).requireAccount(project, flags, '-password').login()).password);
      return EXIT.done;
    }
    const exists = flags.exists ? await (await registry()).imageExists(project, flags) : undefined;
    const name = await nameImage(project, flags);
    const digest = flags.digest ? await (await registry()).imageDigest(project, flags) : undefined;
    if (flags.digest && !digest && !flags.exists)
      throw new ImageError(`there is no image ${name.reference}, so it has no digest; build and push it first`);
    if (printData) printData({ ...name, exists, digest });
    else if (digest) print(`${name.reference}@${digest}`);
    else if (flags.labels) print(...Object.entries(name.labels).map((label) => label.join('=')));
    else print(...(flags.all ? name.references : [name.reference]));
    return exists === false ? EXIT.no : EXIT.done;
  },
});
