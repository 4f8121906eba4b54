// Versions in documents: markers, AsciiDoc's revision attribute, and files that hold nothing else.
import { lineAt } from '../../system/formats/encoding';
import { VersionError } from '../errors';
import { MAX_VERSION_LENGTH, parseVersion } from '../version';
import { asGiven } from './dialects';
import type { Format, Slot } from './format';
import { codeRanges } from './markdown';
import { markedLines } from './marked-lines';

const TAG = /<[ \t]{0,9}(\/?)[ \t]{0,9}repo-version[ \t]{0,9}>/gi;
const REVISION = /^(:revision:)([^\r\n]*)/gim;

/** Spaces and HTML tags around a version are decoration. In one-byte text, C2 A0 is a no-break space. */
const DECORATION = /^(?:\xc2?\s|<[^<>]*>)*/;
const TRAILING = /(?:\xc2?\s|<[^<>]*>)+$/;

function slotIn(content: string, start: number): Slot {
  if (content.length > 2 * MAX_VERSION_LENGTH) return { start, text: content, dialect: asGiven };
  const lead = DECORATION.exec(content)?.[0].length ?? 0;
  return { start: start + lead, text: content.slice(lead).replace(TRAILING, ''), dialect: asGiven };
}

export function markers(text: string): Slot[] {
  const slots: Slot[] = [];
  let opened: number | undefined;
  for (const { 0: tag, 1: closes, index } of text.matchAll(TAG)) {
    const slot = closes && opened !== undefined ? slotIn(text.slice(opened, index), opened) : undefined;
    // Two tags with lines of text between them are prose about markers.
    if (slot && !/[\r\n]/.test(slot.text)) slots.push(slot);
    opened = closes ? undefined : index + tag.length;
  }
  return slots;
}

function revisions(text: string): Slot[] {
  return [...text.matchAll(REVISION)].map(({ 1: name = '', 2: value = '', index }) =>
    slotIn(value, index + name.length),
  );
}

function wholeFile(text: string, name: string): Slot[] {
  const content = text.trim();
  const meantForOne = /(?:^|[/\\.])version(?:\.txt)?$/i.test(name) && !/\s/.test(content);
  return meantForOne || parseVersion(content)
    ? [{ start: text.indexOf(content), text: content, dialect: asGiven }]
    : [];
}

function documentSlots(text: string, name: string): Slot[] {
  const marked = markers(text);
  return marked.length > 0 ? marked : [...revisions(text), ...wholeFile(text, name)];
}

/** Adds the slots of marked lines, but for those lines whose version is among `slots` already. */
function besideMarked(slots: Slot[], lines: { slots: Slot[] }[]): Slot[] {
  const starts = new Set(slots.map(({ start }) => start));
  const added = lines.flatMap((line) => line.slots).filter(({ start }) => !starts.has(start));
  return [...slots, ...added].sort((a, b) => a.start - b.start);
}

/** For files of code and settings. Only in a document can a marked line without a version be prose about markers. */
export function withMarkedLines(format: Format): Format {
  return {
    ...format,
    slots(text, name) {
      const lines = markedLines(text);
      const empty = lines.find(({ slots }) => slots.length === 0);
      if (empty)
        throw new VersionError(
          `${name}:${lineAt(text, empty.at)} has <repo-version/>, but no version; put the marker on the version's own line`,
        );
      return besideMarked(format.slots(text, name), lines);
    },
  };
}

export const plainText = withMarkedLines({
  slots: documentSlots,
  remedy:
    'put <repo-version/> in a comment on the line that has it, or add <repo-version>{version}</repo-version> in one',
});

/** JSON has no comments, and a line of text would break it. */
export const dataFile: Format = {
  ...plainText,
  remedy: 'name the key that has it, as in {file}#version or {file}#image.tag',
};

/** A file that has markers was set up to be read by them. */
export function unlessMarked(slots: Format['slots']): Format['slots'] {
  return (text, name) => {
    const marked = markers(text);
    return marked.length > 0 ? marked : slots(text, name);
  };
}

/** The same, for marked lines too: where plain text has a place for the version, the format's own is left alone. */
export function unlessMarkedAsText(format: Format): Format {
  return {
    ...format,
    slots(text, name) {
      const marked = plainText.slots(text, name);
      return marked.length > 0 ? marked : format.slots(text, name);
    },
  };
}

export const markdown: Format = {
  slots(text, name) {
    const slots = besideMarked(documentSlots(text, name), markedLines(text));
    // A lone marker counts wherever it stands.
    if (slots.length < 2) return slots;
    const ranges = codeRanges(text);
    let next = 0;
    return slots.map((slot) => {
      while ((ranges[next]?.[1] ?? Infinity) < slot.start) next++;
      return { ...slot, inCode: (ranges[next]?.[0] ?? Infinity) <= slot.start };
    });
  },
  remedy: 'add this line: <repo-version>{version}</repo-version>',
};

export const asciidoc: Format = {
  slots(text) {
    const attributes = revisions(text).filter((slot) => !/repo-version/i.test(slot.text));
    const starts = new Map([...attributes, ...markers(text)].map((slot) => [slot.start, slot]));
    return besideMarked([...starts.values()], markedLines(text));
  },
  remedy: 'add this line below the title: :Revision: {version}',
};
