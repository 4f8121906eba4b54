// Collects the files of a tag's other drafts, so that the one which is published holds them all.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { ReleaseError, unlessMissing } from '../forge/errors';
import type { Asset, HostedRelease } from '../forge/forge';
import { attempt } from '../system/errors';
import { statOf } from '../system/files/read';
import { discard } from '../system/files/scratch';
import { writeChunks } from '../system/files/write';
import { temporaryFolder } from '../system/host';
import { retrying } from '../system/network/retry';
import type { AssetSync } from './asset-sync';
import type { Run } from './draft-commit';
import { CHECKSUMS, isSame, needsComparing, uploadOf, type Upload } from './files';

/** The assets of the `others` that `main` lacks. Names that this run uploads itself are of no interest. */
async function lackingAssets(
  { forge }: Run,
  sync: AssetSync,
  main: HostedRelease,
  others: readonly HostedRelease[],
): Promise<Asset[]> {
  const kept: Asset[] = [];
  const lacking: Asset[] = [];
  const unfinished: Asset[] = [];
  const needsSum = others.length > 0 ? () => true : needsComparing([]);
  // The list may still show a draft that has been removed.
  for (const draft of [main, ...others])
    sync.wantsChecksums ||= (await sync.hasMadeChecksums(draft).catch(unlessMissing)) ?? false;
  const replaced = sync.wantsChecksums ? [...sync.given, { name: CHECKSUMS }] : sync.given;
  for (const draft of [main, ...others]) {
    for (const asset of (await forge.assets(draft, needsSum).catch(unlessMissing)) ?? []) {
      if (replaced.some(({ name }) => asset.isNamed(name))) continue;
      const rival = kept.find(({ name }) => asset.isNamed(name));
      if (!asset.complete) {
        unfinished.push(asset);
      } else if (!rival) {
        kept.push(asset);
        if (draft !== main) lacking.push(asset);
      } else if (!isSame(asset, rival)) {
        const holders = others.length > 0 ? `two drafts of ${main.tag} hold` : `the draft of ${main.tag} holds`;
        throw new ReleaseError(
          `${holders} different files named ${rival.name}, so nothing is published\nName the right file in this run, or delete the wrong one from its draft.`,
        );
      }
    }
  }
  const lost = unfinished.find((asset) => !kept.some(({ name }) => asset.isNamed(name)));
  if (!lost) return lacking;
  throw new ReleaseError(
    `a draft of ${main.tag} holds an unfinished upload of ${lost.name}, so nothing is published\nLet its job finish or run it again, or delete the file from the draft.`,
  );
}

export async function gather(
  run: Run,
  sync: AssetSync,
  main: HostedRelease,
  others: readonly HostedRelease[],
): Promise<void> {
  const lacking = await lackingAssets(run, sync, main, others);
  if (lacking.length === 0) return;
  const folder = attempt('make a temporary folder', () => mkdtempSync(join(temporaryFolder(), 'duat-release-')));
  try {
    const files: Upload[] = [];
    for (const asset of lacking) {
      const path = join(folder, String(asset.id));
      await retrying(run.context, () => writeChunks(path, asset.read()));
      const file = uploadOf(path, asset.name, statOf(path)?.size ?? 0);
      if (!isSame(asset, file)) throw new ReleaseError(`${asset.name} arrived from its draft damaged; run this again`);
      files.push(file);
    }
    await sync.upload(main, files);
  } finally {
    discard(folder);
  }
}
