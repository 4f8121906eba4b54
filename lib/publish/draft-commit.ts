// A draft's files were built from one commit, and must not be tagged as another.
import type { Context } from '../system/context';
import { nameSome } from '../system/errors';
import { ReleaseError, unlessMissing } from '../forge/errors';
import { CHECKSUMS, findByName, type Upload } from './files';
import type { Asset, HostedRelease, Forge } from '../forge/forge';
import type { TagFields } from './tag';

export interface Run {
  context: Context;
  releases: Forge;
  head: string;
  files: readonly Upload[];
}

const short = (commit = ''): string => commit.slice(0, 8);

/** The files of a draft that were built at another commit than `commit`, and that this run does not bring anew. */
async function foreignFiles(run: Run, draft: HostedRelease, commit: string, replaces: boolean): Promise<Asset[]> {
  if (!draft.commit || draft.commit === commit) return [];
  const held = (await run.releases.assets(draft).catch(unlessMissing)) ?? [];
  return held.filter(({ name, complete, sha256 }) => {
    const file = findByName(run.files, name);
    return complete && name !== CHECKSUMS && !(file && (replaces || file.sha256 === sha256));
  });
}

const describe = ({ tag, commit }: HostedRelease, files: readonly Asset[]): string =>
  `a draft of ${tag} holds ${nameSome(files.map(({ name }) => name))} from the commit ${short(commit)}`;

const mixture = (draft: HostedRelease, files: readonly Asset[], commit: string): Error =>
  new ReleaseError(
    `${describe(draft, files)}, which would be mixed with the files of ${short(commit)}\n` +
      'Give those files too, with -replace, or delete the draft and build them all again.',
  );

/** Where the tag is to be made: at HEAD, unless the draft keeps the files of another commit. */
export async function fieldsForDraft(
  run: Run,
  draft: HostedRelease,
  fields: TagFields,
  replaces: boolean,
): Promise<TagFields> {
  const foreign = await foreignFiles(run, draft, run.head, replaces);
  if (foreign.length === 0) return fields;
  if (!fields.target_commitish) {
    run.context.warn(`${describe(draft, foreign)}, and HEAD is ${short(run.head)}; the tag exists, and is not moved`);
    return fields;
  }
  const held = await run.releases.assets(draft);
  if (run.files.some(({ name }) => replaces || !findByName(held, name))) throw mixture(draft, foreign, run.head);
  run.context.warn(`${describe(draft, foreign)}, so the tag goes there, and not to HEAD`);
  return { ...fields, target_commitish: draft.commit };
}

/** The files of the tag's other drafts are about to be gathered into one. */
export async function requireOneCommit(run: Run, others: readonly HostedRelease[], fields: TagFields): Promise<void> {
  const commit = fields.target_commitish;
  for (const draft of commit ? others : []) {
    const foreign = await foreignFiles(run, draft, commit ?? '', true);
    if (foreign.length > 0) throw mixture(draft, foreign, commit ?? '');
  }
}
