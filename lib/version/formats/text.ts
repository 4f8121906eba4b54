// Versions in documents: markers, AsciiDoc's revision attribute, and files that hold nothing else.
import { MAX_VERSION_LENGTH, parseVersion } from '../version';
import type { Format, Slot } from './format';
import { codeRanges } from './markdown';

const TAG = /<[ \t]{0,9}(\/?)[ \t]{0,9}repo-version[ \t]{0,9}>/gi;
const REVISION = /^(:revision:)([^\r\n]*)/gim;

/** Spaces and HTML tags around a version are decoration. In one-byte text, C2 A0 is a no-break space. */
const DECORATION = /^(?:\xc2?\s|<[^<>]*>)*/;
const TRAILING = /(?:\xc2?\s|<[^<>]*>)+$/;

function slotIn(content: string, start: number): Slot {
  if (content.length > 2 * MAX_VERSION_LENGTH) return { start, text: content };
  const lead = DECORATION.exec(content)?.[0].length ?? 0;
  return { start: start + lead, text: content.slice(lead).replace(TRAILING, '') };
}

function markers(text: string): Slot[] {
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
  return meantForOne || parseVersion(content) ? [{ start: text.indexOf(content), text: content }] : [];
}

export const plainText: Format = {
  slots(text, name) {
    const marked = markers(text);
    return marked.length > 0 ? marked : [...revisions(text), ...wholeFile(text, name)];
  },
  remedy: 'add this line: <repo-version>0.1.0</repo-version>',
};

export const markdown: Format = {
  slots(text, name) {
    const slots = plainText.slots(text, name);
    // A lone marker counts wherever it stands.
    if (slots.length < 2) return slots;
    const ranges = codeRanges(text);
    let next = 0;
    return slots.map((slot) => {
      while ((ranges[next]?.[1] ?? Infinity) < slot.start) next++;
      return { ...slot, inCode: (ranges[next]?.[0] ?? Infinity) <= slot.start };
    });
  },
  remedy: plainText.remedy,
};

export const asciidoc: Format = {
  slots(text) {
    const attributes = revisions(text).filter((slot) => !/repo-version/i.test(slot.text));
    const starts = new Map([...attributes, ...markers(text)].map((slot) => [slot.start, slot]));
    return [...starts.values()].sort((a, b) => a.start - b.start);
  },
  remedy: 'add this line below the title: :Revision: 0.1.0',
};
