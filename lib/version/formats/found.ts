// A version in any file, found by the text around it: `widget@{version}`, or `W_MINOR {minor}`.
import { escapeRegExp } from '../../system/regexp';
import { VersionError } from '../errors';
import { formatVersion, parseVersion, releaseOf, type Part, type Version } from '../version';
import { meaningOf, type Dialect, type Format, type Slot } from './format';
import { versionsAt } from './marked-lines';

const PLACEHOLDER = /\{(version|major|minor|patch)\}/;

/** A place that a text has found, and the placeholder that stands for it. */
export interface FoundSlot extends Slot {
  holds: Part | 'version';
}

/** A file's text has a character for each byte of UTF-8, or for each unit of UTF-16. Any line end will do. */
function literalPattern(text: string): string {
  return escapeRegExp(text)
    .replace(/[^\0-\x7f]/gu, (character) => `(?:${character}|${Buffer.from(character).toString('latin1')})`)
    .replace(/\r?\n/g, '(?:\\r\\n?|\\n)');
}

const numberDialect = (part: Part): Dialect => ({
  read: () => undefined,
  write: (version) => String(version[part]),
  holds: (text, version) => Number(text) === version[part],
});

function readingsAt(text: string, start: number, holds: FoundSlot['holds']): FoundSlot[] {
  if (holds === 'version') return versionsAt(text, start).map((slot) => ({ ...slot, holds }));
  const digits = /^\d{1,15}(?!\d)/.exec(text.slice(start, start + 16))?.[0];
  return digits ? [{ start, text: digits, dialect: numberDialect(holds), holds }] : [];
}

/** A placeholder, and the plain text that follows it. */
interface Step {
  holds: FoundSlot['holds'];
  then: RegExp;
}

/** The places of one match, whose first placeholder is at `start`. None where the text does not go on as it should. */
function matchAt(text: string, start: number, steps: readonly Step[]): FoundSlot[] {
  const slots: FoundSlot[] = [];
  let at = start;
  for (const { holds, then } of steps) {
    const slot = readingsAt(text, at, holds).find((reading) => {
      then.lastIndex = reading.start + reading.text.length;
      return then.test(text);
    });
    if (!slot) return [];
    slots.push(slot);
    at = then.lastIndex;
  }
  return slots;
}

/** Every place that one text finds. A number is never a piece of a longer version: `v{major}` does not find v1.2. */
export function findSlots(text: string, find: string): FoundSlot[] {
  const [lead = '', ...rest] = find.split(PLACEHOLDER);
  const steps: Step[] = [];
  for (let index = 0; index < rest.length; index += 2) {
    const after = rest[index + 1] ?? '';
    const isLast = index + 2 === rest.length;
    const end = isLast && /^\.?$/.test(after) ? String.raw`(?!${after ? '' : '\\.'}\d)` : '';
    steps.push({ holds: rest[index] as Step['holds'], then: new RegExp(literalPattern(after) + end, 'y') });
  }
  const leads = new RegExp(lead ? literalPattern(lead) : String.raw`(?<!\d\.?)(?=\d)`, 'g');
  return [...text.matchAll(leads)].flatMap(({ 0: found, index }) => matchAt(text, index + found.length, steps));
}

/** Where a file has all three numbers and no whole version, the numbers say what the version is. */
function withMeaning(slots: readonly FoundSlot[], name: string): Slot[] {
  const numbers = (['major', 'minor', 'patch'] as const).map((part) => slots.find(({ holds }) => holds === part)?.text);
  const held = slots.some(({ holds }) => holds === 'version') ? undefined : parseVersion(numbers.join('.'));
  const readBack = (version: Version): Version => {
    if (!version.prerelease) return releaseOf(version);
    throw new VersionError(
      `${name} holds only the three numbers, and so cannot be the source of ${formatVersion(version)}; list a file with the whole version first`,
    );
  };
  return slots.map((slot) => {
    const { holds, dialect } = slot;
    if (holds === 'version') return slot;
    if (!held) return { ...slot, isOverridden: true };
    return { ...slot, dialect: { ...dialect, read: (text) => ({ ...held, [holds]: Number(text) }), readBack } };
  });
}

/** A text that finds several versions may have found another project's. */
function withDoubts(slots: readonly FoundSlot[]): FoundSlot[] {
  const versions = new Set(slots.filter(({ holds }) => holds === 'version').map(meaningOf));
  const doubt = `is one of several versions that "find" has found (${[...versions].join(', ')}); if one is not this project's, give "find" more of the text`;
  return slots.map((slot) => (versions.size > 1 && slot.holds === 'version' ? { ...slot, doubt } : slot));
}

export function foundBy(finds: readonly string[]): Format {
  return {
    slots: (text, name) =>
      withMeaning(
        finds.flatMap((find) => withDoubts(findSlots(text, find))),
        name,
      ),
    remedy: 'correct its "find" in duat.json',
  };
}
