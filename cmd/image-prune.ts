import { asJson, defineCommand, EXIT, refuseExtra } from '../lib/cli/command';
import { IMAGE_FLAGS, unitOfFlags } from '../lib/cli/project-flags';
import { ImageError } from '../lib/image/errors';
import { DEFAULT_KEEP, pruneImages } from '../lib/image/prune/prune';
import { readSpareFile } from '../lib/image/prune/spare-list';
import { listSome } from '../lib/system/errors';
import { parseSpan } from '../lib/system/time';

export default defineCommand({
  name: 'image-prune',
  summary: 'lists the old development builds in a registry, and deletes them if asked to',
  usage: '[flags]',
  flags: {
    ...IMAGE_FLAGS,
    'older-than': { value: 'DURATION', help: 'only builds stamped longer ago than this, such as 36h or 14d' },
    idle: { value: 'DURATION', help: 'also all builds of a branch whose newest is this old, such as 30d' },
    orphans: { help: 'also signatures whose image is gone, and old manifests without a tag' },
    spare: { value: 'FILE', repeats: true, help: 'keep the builds that it names, by reference, tag or digest' },
    delete: { help: 'delete them; without it they are only listed' },
    'dry-run': { help: 'only list them, even with -delete' },
    keep: { value: 'N', default: String(DEFAULT_KEEP), help: "how many of each branch's newest builds stay" },
  },
  examples: [
    ['image-prune -ecr', 'see what would go'],
    ['image-prune -ecr -keep 1 -older-than 14d -delete', "delete builds older than two weeks, but each branch's last"],
    ['image-prune -ecr -idle 30d -delete', 'also clear away the branches that have had no build for 30 days'],
    ['image-prune -ecr -spare running.txt -delete', 'but keep the images that running.txt lists'],
  ],
  async run({ flags, args, context, print }) {
    refuseExtra(args);
    const age = flags['older-than'];
    const options = {
      ...flags,
      keep: /^\d+$/.test(flags.keep) ? Number(flags.keep) : NaN,
      olderThanMs: age === undefined ? undefined : parseSpan(age, '-older-than'),
      idleMs: flags.idle === undefined ? undefined : parseSpan(flags.idle, '-idle'),
      spare: flags.spare.flatMap((file) => readSpareFile(context, file)),
      delete: flags.delete && !flags['dry-run'],
    };
    const pruning = await pruneImages(unitOfFlags(context, flags), options);
    const { spared, failed, orphans = [] } = pruning;
    const tags = [...pruning.tags, ...orphans];
    for (const { tag, reason } of spared) context.debug(`${tag} stays: ${reason}`);
    if (flags.json) print(asJson(pruning));
    else if (tags.length > 0) print(tags.join('\n'));
    if (failed.length > 0)
      throw new ImageError(
        `${failed.length} not deleted:\n${listSome(failed.map(({ tag, reason }) => `${tag}: ${reason}`))}`,
      );
    context.tell(
      options.delete
        ? `${tags.length} deleted`
        : `${tags.length} would go${tags.length > 0 ? '; -delete removes them' : ''}`,
    );
    return EXIT.done;
  },
});
