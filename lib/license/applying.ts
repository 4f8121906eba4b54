// Which of a text's notices apply, and how they combine.
import { seriesOf } from './catalog';
import type { Mention } from './text/names';
import type { Notice } from './text/notices';

export interface Setup {
  /** The ids of the whole texts and the tags beside the notices. */
  known: readonly string[];
  /** The weakest notice that counts where there is no stronger. */
  weakest: Notice['strength'];
}

const seriesIn = ({ ids }: Mention): string => seriesOf(ids[0] ?? '');

const isGnu = (series: string): boolean => /GPL|GFDL/.test(series);

/** "The GPL" takes the version that the text gives elsewhere, as in an address, and "BSD" that of a whole text. */
function withExactVersion(mention: Mention, all: readonly Mention[], known: readonly string[]): Mention {
  if (!mention.isVague) return mention;
  const series = seriesIn(mention);
  const named = all.find((other) => !other.isVague && seriesIn(other) === series);
  const ids = named?.ids ?? known.filter((id) => !isGnu(series) && seriesOf(id) === series).slice(0, 1);
  return ids.length > 0 ? { ...mention, ids, isVague: false } : mention;
}

export function applyingNotices(notices: readonly Notice[], { known, weakest }: Setup): Notice[] {
  const all = notices.flatMap(({ mentions }) => mentions);
  const applying: Notice[] = [];
  const covered = new Set(known.map(seriesOf));
  const knowsGnu = (): boolean => [...covered].some(isGnu);

  function add(notice: Notice, counts: (mention: Mention) => boolean): void {
    if (!notice.mentions.some(counts)) return;
    const mentions = notice.mentions.map((mention) => withExactVersion(mention, all, known));
    applying.push({ ...notice, mentions });
    for (const mention of mentions) covered.add(seriesIn(mention));
  }

  const ofStrength = (strength: Notice['strength']): Notice[] =>
    notices.filter((notice) => notice.strength === strength);
  const isNew = (mention: Mention): boolean => !covered.has(seriesIn(mention));
  const hasText = known.length > 0;
  // Beside a whole text, a name without a version is talk about that licence.
  const knownGnu = knowsGnu();
  for (const notice of ofStrength('stated')) {
    add(notice, (mention) => !mention.isVague || (isNew(mention) && !(knownGnu && isGnu(seriesIn(mention)))));
  }
  // The headers of one GNU licence often send the reader to another, by mistake.
  for (const notice of weakest === 'stated' ? [] : ofStrength('shown')) {
    add(
      notice,
      (mention) =>
        isNew(mention) &&
        !(isGnu(seriesIn(mention)) && knowsGnu()) &&
        !(hasText && (mention.isVague || (mention.form !== 'address' && !isGnu(seriesIn(mention))))),
    );
  }
  if (weakest === 'named' && covered.size === 0) for (const notice of ofStrength('named')) add(notice, isNew);
  return applying.sort((a, b) => a.from - b.from);
}

/** The licences that a notice requires together, each as the ids that may be chosen from. */
function groupsOf({ mentions, isChoice, joints }: Notice): string[][] {
  const hasOr = [...joints.values()].includes('or');
  // In "dual licensed under MIT and GPL", even "and" offers a choice.
  if (!hasOr) return isChoice ? [mentions.flatMap(({ ids }) => ids)] : mentions.map(({ ids }) => ids);
  const groups: string[][] = [];
  for (const { from, ids } of mentions) {
    if (groups.length === 0 || joints.get(from) === 'and') groups.push([]);
    groups.at(-1)?.push(...ids);
  }
  return groups;
}

export function expressionOf(notice: Notice): string {
  const terms = [...new Set(groupsOf(notice).map((ids) => [...new Set(ids)].join(' OR ')))];
  return terms.map((term) => (terms.length > 1 && term.includes(' OR ') ? `(${term})` : term)).join(' AND ');
}
