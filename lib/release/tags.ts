// The tags of a release, with their notes.
import type { Git } from './git';
import type { Journal, Release } from './journal';

function messageOf({ message, releases }: Journal, { tag, tagNotes }: Release): string {
  const title = releases.length > 1 ? `Release ${tag}` : message;
  return `${title}\n\n${tagNotes}`;
}

/**
 * A message makes the tag annotated, and signed if the user's configuration says so. Headings start with "#", which git
 * would strip.
 */
export async function makeTag(
  git: Git,
  journal: Journal,
  release: Release,
  commit: string,
  flags: string[] = [],
): Promise<void> {
  await git.withMessage(messageOf(journal, release), (file) =>
    git.run(['tag', ...flags, '--cleanup=whitespace', file, '--', release.tag, commit]),
  );
}

/** What a tag says, without its signature. A lightweight tag says nothing. */
async function storedMessage(git: Git, tag: string): Promise<string> {
  const ref = `refs/tags/${tag}`;
  if ((await git.run(['cat-file', '-t', ref])).trim() !== 'tag') return '';
  const object = await git.run(['cat-file', 'tag', ref]);
  return object.slice(object.indexOf('\n\n')).replace(/^-----BEGIN [^]*/m, '');
}

/** Git tidies the white space of a message. */
const wordsOf = (message: string): string => message.replace(/\s+/g, '');

/**
 * Checks a tag that an earlier run has left, and makes it again if its notes are missing. It stays as it is when a
 * remote has it, or when someone has given it a message of their own.
 */
export async function completeTag(
  git: Git,
  journal: Journal,
  release: Release,
  commit: string,
  isOnRemote = false,
): Promise<void> {
  const found = wordsOf(await storedMessage(git, release.tag));
  const wanted = wordsOf(messageOf(journal, release));
  if (found === wanted) return;
  if (wanted.startsWith(found) && !isOnRemote) return makeTag(git, journal, release, commit, ['--force']);
  const reason = isOnRemote ? 'the remote has it already' : 'it has a message of its own';
  git.context.warn(`the tag ${release.tag} lacks the release's notes, and stays so, as ${reason}`);
}
