import { defineCommand, EXIT, refuseExtra } from '../lib/cli/command';
import { dataPrinter, DOTENV } from '../lib/cli/data-output';
import { IMAGE_FLAGS, OCCASION, unitOfFlags } from '../lib/cli/project-flags';
import { promoteImage } from '../lib/image/promote/promote';

export default defineCommand({
  name: 'image-promote',
  summary: "gives the current pre-release's image the release tag, then writes the release version",
  usage: '[flags]',
  flags: {
    ...IMAGE_FLAGS,
    dotenv: DOTENV,
    occasion: OCCASION,
    from: { value: 'TAG', help: "the build's tag or digest (default the build of what is checked out)" },
    to: { value: 'HOST', repeats: true, help: 'put the release in this registry, copying the image there' },
    all: { help: "give all the release's tags, such as X.Y, X and latest, unless a higher release holds them" },
    'dry-run': { help: 'check everything, but change nothing' },
  },
  examples: [
    ['image-promote -ecr -all', 'release the tested image, and move the floating tags'],
    ['image-promote -ecr -from 1.3.0-main-aaaahecxdcs', 'release what an earlier job has built'],
    ['image-promote -registry dev.example.com -to prod.example.com', 'release into another registry'],
  ],
  async run(job) {
    const { flags, args, context, print } = job;
    refuseExtra(args);
    const printData = dataPrinter(job);
    const { to, ...rest } = flags;
    const options = { ...rest, dryRun: flags['dry-run'] };
    const wantsReference = printData?.isDotenv;
    const promotion = await promoteImage(unitOfFlags(context, flags), options, { to, wantsReference });
    if (printData) printData(promotion);
    else print(promotion.version);
    return EXIT.done;
  },
});
