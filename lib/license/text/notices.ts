// Reads the words around a licence's name, to tell a work that is put under it from mere talk of it.
import { seriesOf } from '../catalog';
import { mentionsIn, type Mention } from './names';
import { isGrantCancelled, isMereMention, sideWorkIn, type SideWork } from './not-a-grant';
import { gapBefore, phraseOf, sentencesIn, type Stretch } from './sentences';
import { withoutAddresses, type Words } from './words';

/** The licences that one sentence names. */
export interface Notice extends Stretch {
  sentence: Stretch;
  mentions: Mention[];
  /** The sentence says that the user may pick one of them. */
  isChoice: boolean;
  /** What joins each mention to the one before, by the word that it starts at. A comma is neither. */
  joints: Map<number, 'or' | 'and'>;
  /**
   * `stated`: a sentence or a label says that it applies. `shown`: its name or address stands by itself, or the reader
   * is sent to it. `named`: there is only the name.
   */
  strength: 'stated' | 'shown' | 'named';
  /** Set where the sentence is about another work than the code. */
  sideWork?: SideWork;
}

/** How many words before a name are read. */
const LEAD_WORDS = 16;
/** How many words may part two names of one list. */
const LIST_GAP = 5;
const SHORT_TEXT = 100;
const TERSE_TEXT = 50;

/** Words before a name that put a work under it. */
const GRANT =
  /\b(?:under|subject (?:only )?to|governed by|covered by|(?:re)?licensed|licensing|according to|in accordance with|pursuant to|terms (?:and conditions )?of|provisions of|agree(?:s|ing)? to|cho(?:ose|ice) (?:between|of)|released (?:as|with)|distributed (?:as|with)|protected by|permitted in|authorized by|license (?:is|at))\b/;

/** "This file is GPL" and "all other files use a BSD license". */
const SUBJECT_IS =
  /\b(?:file|files|code|software|program|library|module|package|project|source|work|tool|driver|it|this|directory) (?:is|are|uses?|has|have|remains?)(?: (?:now|also|still|dual|the|an?))*$/;

/** Words after a name that send the reader to the work's own licence file. */
const SEE_FILE = /^(?:license )?(?:see|read|cf) (?:the )?(?:file )?(?:copying|license)\b/;

/** Words that send the reader to the licence, as the standard headers do. */
const REFERENCE = /\b(?:copy of|text of|see|refer to|read)(?: (?:the|an?|full))*$/;

const LABEL =
  /(?:(?:^|[\n|<"',])[^\p{L}\n]*licen[sc](?:es?|ing)(?:[ -](?:terms|type|name|info))?[*_"']*\s*[:=>]|@licen[sc]e|[\n#=][^\p{L}\n]*licen[sc]e[^\p{L}\n]*\n|(?:^|\n)[^\p{L}\n]*@?licen[sc]e\b)[^\p{L}]*(?:(?:https?:\S+\s+)|name>|the |dual )*$/iu;

const CHOICE =
  /\b(?:dual|either(?! version| express)|tri license|at your (?:option|choice|discretion)(?! any| version)|your choice|cho(?:ose|ice) (?:between|of|from)|one of (?:the|two)|alternatively|may also be (?:made available|used|distributed|licensed) under)\b/;

export const offersChoice = (phrase: string): boolean => CHOICE.test(phrase);

/** The licence that is named is only an alternative to the text that follows, and has a file of its own. */
const OTHERWISE = /\bor (?:under )?the (?:conditions|terms) below\b/;

function isLabelled({ text, starts }: Words, at: number): boolean {
  return LABEL.test(text.slice(Math.max(0, (starts[at] as number) - 120), starts[at]));
}

/** Whether a name is set apart by line breaks or bars, as in a banner: "v1.0 | MIT License". */
function standsAlone({ text, starts, ends }: Words, { from, to }: Stretch): boolean {
  const before = text.slice(Math.max(0, (starts[from] as number) - 30), starts[from]);
  const after = text.slice(ends[to - 1], (ends[to - 1] as number) + 30);
  return (
    /(?:^|[\n|,.(-])[^\p{L}\d\n]*(?:the )?$/iu.test(before) &&
    /^(?:[^\p{L}\d\n]*(?:$|[\n|(])|\)|\s+--?\s|[.,;] +(?:see|check)\b)/iu.test(after)
  );
}

type NoticeVerdict = Notice['strength'] | 'talk';

/** `leadStart` is where the words begin that speak of this name, and not of an earlier one. */
function judge(sample: Words, mention: Mention, leadStart: number): NoticeVerdict {
  const { from, to, form } = mention;
  const lead = phraseOf(sample, Math.max(leadStart, from - LEAD_WORDS), from);
  const after = phraseOf(sample, to, to + 12);
  if (isMereMention(lead) || /^(?:license )?(?:is )?(?:in)?compatib/.test(after) || OTHERWISE.test(after))
    return 'talk';
  if (isLabelled(sample, from)) return 'stated';

  const grant = GRANT.exec(lead);
  const grantStart = grant && from - lead.slice(grant.index).split(' ').length;
  if (grantStart !== null && isGrantCancelled(sample, leadStart, grantStart, to)) return 'talk';
  if (form === 'word') {
    // "Runs under Apache" is no notice, and neither is "licensed to the Apache Software Foundation".
    const isSure =
      /\b(?:(?:licensed|released|distributed|available) under|terms of)(?: (?:the|an?|dual|either))*$/.test(lead);
    const isCalledLicense = /^(?:(?:or|and) (?:\w+ ){1,4})?(?:open source )?licenses?\b/.test(after) && grant !== null;
    return isSure || isCalledLicense ? 'stated' : 'named';
  }
  const isAdjective = /^(?:licensed|[al]?gpled)$/.test(sample.words[to - 1] ?? '') || after.startsWith('licensed');
  if (
    grant ||
    SUBJECT_IS.test(lead) ||
    SEE_FILE.test(after) ||
    (isAdjective && !/^(?:licensed )?(?:code|software|libraries|programs)\b/.test(after))
  )
    return 'stated';
  const name = phraseOf(sample, from, to);
  const isCalledLicense = /license|gpl/.test(name);
  // A short header that names one version of a GNU licence hardly means anything else.
  const isTerse = /gpl|gnu/.test(name) && !mention.isVague && sample.words.length <= TERSE_TEXT;
  return form === 'address' || isTerse || (isCalledLicense && (REFERENCE.test(lead) || standsAlone(sample, mention)))
    ? 'shown'
    : 'named';
}

/** A slash or a bar is an "or". What stands in brackets is about something else, and a whole clause starts anew. */
function jointBetween({ text, starts, ends }: Words, left: Mention, right: Mention): 'or' | 'and' | undefined {
  const gap = text.slice(ends[left.to - 1], starts[right.from]);
  const between = withoutAddresses(gap.replace(/\([^()]*\)|<[^<>]*>/g, ' '));
  if (/\bor\b|^\W*[/|]\W*$/i.test(between)) return 'or';
  return /\b(?:and|but|except)\b/i.test(between) || right.from - left.to > LIST_GAP ? 'and' : undefined;
}

/** Leaves out a name that only repeats another, less exactly. */
function withoutVaguerRepeats(mentions: readonly Mention[]): Mention[] {
  const rank = ({ isVague, form }: Mention): number => Number(!isVague) * 2 + Number(form !== 'address');
  const repeatsVaguely = (mention: Mention, other: Mention): boolean =>
    seriesOf(mention.ids[0] ?? '') === seriesOf(other.ids[0] ?? '') && rank(other) > rank(mention);
  return mentions.filter((mention) => !mentions.some((other) => repeatsVaguely(mention, other)));
}

/** In a longer text, "MIT" or "FreeBSD" with nothing around it is more likely the school or the system. */
function isUnambiguousName(sample: Words, { form, from, to }: Mention): boolean {
  return form !== 'word' && (sample.words.length <= SHORT_TEXT || /licen|gpl|\d/.test(phraseOf(sample, from, to + 1)));
}

/** A sentence that is little more than its names, as "Dual MIT/BSD license" is. */
function isHeadline(sample: Words, { from, to, sentence }: Notice): boolean {
  const isCalledLicense = /\blic(?:ense[ds]?)?$/.test(phraseOf(sample, from, sentence.to));
  return isCalledLicense && /^(?:dual|triple)?$/.test(phraseOf(sample, sentence.from, from)) && sentence.to - to <= 1;
}

function noticesOf(sample: Words, sentence: Stretch, mentions: readonly Mention[]): Notice[] {
  const notices: Notice[] = [];
  let leadStart = sentence.from;
  let previous: Mention | undefined;
  let wasTalk = false;
  for (const mention of mentions) {
    const isInList = previous !== undefined && mention.from - previous.to <= LIST_GAP;
    const verdict: NoticeVerdict =
      isInList && wasTalk && !isLabelled(sample, mention.from) ? 'talk' : judge(sample, mention, leadStart);
    wasTalk = verdict === 'talk';
    const open = notices.at(-1);
    // A grant covers the names that follow it in its sentence.
    const joins = open && !wasTalk && (mention.form === 'word' ? isInList : open.strength === 'stated' || isInList);
    const last = open?.mentions.at(-1);
    const joint = last && jointBetween(sample, last, mention);
    // A stray word such as "json" does not become a licence because a notice follows it.
    const isAfterStrayWord = open?.strength === 'named' && last?.form === 'word' && !joint && mention.from > last.to;
    if (open && joins && !isAfterStrayWord) {
      if (joint) open.joints.set(mention.from, joint);
      open.mentions.push(mention);
      open.to = mention.to;
      if (verdict === 'stated') open.strength = verdict;
      if (open.sideWork !== sideWorkIn(sample, sentence.from, mention.from)) open.sideWork = undefined;
    } else if (verdict !== 'talk') {
      notices.push({
        from: mention.from,
        to: mention.to,
        sentence,
        mentions: [mention],
        isChoice: false,
        joints: new Map(),
        strength: verdict,
        sideWork: sideWorkIn(sample, sentence.from, mention.from),
      });
    }
    // A word such as "Intel" does not use up the words before it.
    if (mention.form !== 'word' || verdict !== 'named') leadStart = mention.to;
    previous = mention;
  }
  const isChoice = notices.length > 0 && offersChoice(phraseOf(sample, sentence.from, sentence.to));
  for (const notice of notices)
    if (notice.strength === 'named' && isHeadline(sample, notice)) notice.strength = 'shown';
  return notices
    .filter((notice) => notice.strength !== 'named' || notice.mentions.some((each) => isUnambiguousName(sample, each)))
    .map((notice) => ({ ...notice, mentions: withoutVaguerRepeats(notice.mentions), isChoice }));
}

/** A sentence that ends in a colon, or in no mark at all, goes on in the list below it. */
function continuesBelow(sample: Words, { from, to }: Stretch): boolean {
  return !/[.!?]/.test(gapBefore(sample, to)) && GRANT.test(phraseOf(sample, Math.max(from, to - LEAD_WORDS), to));
}

export function noticesIn(sample: Words, stretch: Stretch): Notice[] {
  const mentions = mentionsIn(sample, stretch);
  if (mentions.length === 0) return [];
  const notices: Notice[] = [];
  let next = 0;
  let start: number | undefined;
  for (const sentence of sentencesIn(sample, stretch)) {
    const own: Mention[] = [];
    while ((mentions[next]?.from ?? Infinity) < sentence.to) own.push(mentions[next++] as Mention);
    if (own.length > 0) notices.push(...noticesOf(sample, { from: start ?? sentence.from, to: sentence.to }, own));
    start = own.length === 0 && continuesBelow(sample, sentence) ? sentence.from : undefined;
  }
  return notices;
}
