import { asJson, defineCommand, EXIT, refuseExtra } from '../lib/cli/command';
import { IMAGE_FLAGS, projectOf } from '../lib/cli/project-flags';
import { promoteImage } from '../lib/image/promote/promote';

export default defineCommand({
  name: 'image-promote',
  summary: "gives the current pre-release's image the release tag, then writes the release version",
  usage: '(-registry HOST | -ecr) [flags]',
  flags: {
    ...IMAGE_FLAGS,
    from: { value: 'TAG', help: "the build's tag or digest (default the image of the project's version)" },
    to: { value: 'HOST', repeats: true, help: 'put the release in this registry, copying the image there' },
    all: { help: 'also move X.Y, X and latest, unless a higher release holds them' },
    'dry-run': { help: 'check everything, but change nothing' },
  },
  examples: [
    ['image-promote -ecr -all', 'release the tested image, and move the floating tags'],
    ['image-promote -ecr -from 1.3.0-main-aaaahecxdcs', 'release what an earlier job has built'],
    ['image-promote -registry dev.example.com -to prod.example.com', 'release into another registry'],
  ],
  async run({ flags, args, context, print }) {
    refuseExtra(args);
    const { to, ...options } = flags;
    const promotion = await promoteImage(projectOf(context, flags), { ...options, dryRun: flags['dry-run'] }, to);
    print(flags.json ? asJson(promotion) : promotion.version);
    return EXIT.done;
  },
});
