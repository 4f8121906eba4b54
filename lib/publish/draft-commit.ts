// A draft's files were built from one commit, and must not be tagged as another.
import type { Context } from '../system/context';
import { nameSome } from '../system/errors';
import { ReleaseError, unlessMissing } from '../forge/errors';
import { CHECKSUMS, isSame, needsComparing, type Upload } from './files';
import type { Asset, HostedRelease, Forge } from '../forge/forge';

export interface Run {
  context: Context;
  forge: Forge;
  head: string;
  files: readonly Upload[];
}

const short = (commit = ''): string => commit.slice(0, 8);

/** The files of a draft that were built at another commit than `commit`, and that this run does not bring anew. */
async function foreignFiles(run: Run, draft: HostedRelease, commit: string, replaces: boolean): Promise<Asset[]> {
  if (!draft.commit || draft.commit === commit) return [];
  const held = (await run.forge.assets(draft, needsComparing(run.files)).catch(unlessMissing)) ?? [];
  const isBrought = (asset: Asset): boolean =>
    run.files.some((file) => asset.isNamed(file.name) && (replaces || isSame(asset, file)));
  return held.filter((asset) => asset.complete && asset.name !== CHECKSUMS && !isBrought(asset));
}

const describe = ({ tag, commit }: HostedRelease, files: readonly Asset[]): string =>
  `a draft of ${tag} holds ${nameSome(files.map(({ name }) => name))} from the commit ${short(commit)}`;

const mixture = (draft: HostedRelease, files: readonly Asset[], commit: string): Error =>
  new ReleaseError(
    `${describe(draft, files)}, which would be mixed with the files of ${short(commit)}\n` +
      'Give those files too, with -replace, or delete the draft and build them all again.',
  );

/** Where a `newTag` is to be made: at HEAD, unless the draft keeps the files of another commit. */
export async function commitForDraft(
  run: Run,
  draft: HostedRelease,
  newTag: boolean,
  replaces: boolean,
): Promise<string | undefined> {
  const foreign = await foreignFiles(run, draft, run.head, replaces);
  if (foreign.length === 0) return newTag ? run.head : undefined;
  if (!newTag) {
    run.context.warn(`${describe(draft, foreign)}, and HEAD is ${short(run.head)}; the tag exists, and is not moved`);
    return undefined;
  }
  const held = await run.forge.assets(draft);
  if (run.files.some(({ name }) => replaces || !held.some((asset) => asset.isNamed(name))))
    throw mixture(draft, foreign, run.head);
  run.context.warn(`${describe(draft, foreign)}, so the tag goes there, and not to HEAD`);
  return draft.commit;
}

/** The files of the tag's other drafts are about to be gathered into one. */
export async function requireOneCommit(run: Run, others: readonly HostedRelease[], commit: string): Promise<void> {
  for (const draft of others) {
    const foreign = await foreignFiles(run, draft, commit, true);
    if (foreign.length > 0) throw mixture(draft, foreign, commit);
  }
}
