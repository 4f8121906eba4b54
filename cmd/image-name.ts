import { defineCommand, EXIT, refuseExtra } from '../lib/cli/command';
import { dataPrinter, DOTENV } from '../lib/cli/data-output';
import { IMAGE_FLAGS, OCCASION, unitOfFlags } from '../lib/cli/project-flags';
import { ImageError } from '../lib/image/errors';
import { describeName, findName, type ImageName } from '../lib/image/naming/name';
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

const labelLines = (labels: Record<string, string>): string[] => Object.entries(labels).map((label) => label.join('='));

/** The inputs of docker/build-push-action. It takes tags with commas between them, but a line for each label. */
function inputsOfAction({ references, labels }: ImageName): object {
  const lines = labelLines(labels).join('\n');
  return { tags: references, labels: lines, annotations: lines };
}

export default defineCommand({
  name: 'image-name',
  summary: "prints the name of this build's container image",
  usage: '[flags]',
  flags: {
    ...IMAGE_FLAGS,
    dotenv: DOTENV,
    occasion: OCCASION,
    variant: { value: 'NAME', help: 'end each tag in a dash and this, such as alpine' },
    tag: {
      value: 'TEXT',
      help: "use this tag, which may have placeholders such as {sha}, in place of the occasion's",
      // Scripts keep a whole NAME:TAG in a variable called IMAGE_NAME_TAG.
      fitsPrefixed: (value: string) => !/:(?!\d+\})/.test(value),
    },
    labels: { help: 'print the labels, as NAME=VALUE' },
    exists: { help: 'ask the registry, and exit 3 if the image is not there' },
    digest: { help: 'ask the registry, and print NAME:TAG@sha256:…' },
    create: { help: 'with -ecr: make the repository if it is missing' },
    password: { help: 'with -ecr: print the password for docker login' },
    'dry-run': { help: 'let -create make nothing' },
    all: { help: 'print every tag of every name' },
  },
  examples: [
    ['docker build -t "$(image-name)" .', 'name a build'],
    ['image-name -registry ghcr.io -exists || make image', 'build only what is missing'],
    ['image-name -dotenv >>"$GITHUB_OUTPUT"', 'hand the tags and labels to docker/build-push-action'],
    ['image-name -ecr -create', 'prepare ECR for the first push'],
  ],
  idleFlags: ({ flags }) => [
    { when: !flags.create, flags: ['dry-run'], reason: 'without -create' },
    { when: !flags.exists && !flags.digest, flags: ['insecure'], reason: 'without -exists or -digest' },
    { when: flags.password && !flags.create, flags: ['f', 'g', 'repository'], reason: 'with -password' },
    { when: flags.password, flags: ['occasion', 'variant', 'tag'], reason: 'with -password' },
  ],
  async run(job) {
    const { flags, args, context, print } = job;
    refuseExtra(args);
    const printData = dataPrinter(job);
    refuseClash(flags);
    const unit = unitOfFlags(context, flags);
    if (flags.create) await (await registry()).createRepository(unit, { ...flags, dryRun: flags['dry-run'] });
    if (flags.password) {
      const [first] = (await registry()).requireAccounts(unit, flags, '-password');
      if (first) print((await first.account.login()).password);
      return EXIT.done;
    }
    const image = await findName(unit, flags);
    const lookUp = flags.digest ? 'findDigestToPin' : 'findDigest';
    const found =
      flags.digest || flags.exists ? await (await registry())[lookUp](unit, flags, image.tagging) : undefined;
    const exists = flags.exists ? found !== undefined : undefined;
    const digest = flags.digest ? found : undefined;
    if (flags.digest && !digest && !flags.exists)
      throw new ImageError(`there is no image ${image.reference}, so it has no digest; build and push it first`);
    if (printData) {
      const name = await describeName(image);
      printData({ ...name, exists, digest });
      if (printData.isDotenv) printData(inputsOfAction(name));
    } else if (digest) print(`${image.reference}@${digest}`);
    else if (flags.labels) print(...labelLines(await image.labels()));
    else print(...(flags.all ? await image.references() : [image.reference]));
    return exists === false ? EXIT.no : EXIT.done;
  },
});
