import { basename, dirname, join } from 'node:path';
import type { Context } from '../system/context';
import { detectEncoding, encodeAscii, lineAt, readUnits, type Encoding } from '../system/encoding';
import { readBytes, shown, statOf } from '../system/read';
import { NoVersionError, VersionError } from './errors';
import type { Format, Slot } from './formats/format';
import { cargoToml, helmChart, packageJson, packageLock, pyproject } from './formats/manifest';
import { asciidoc, markdown, plainText } from './formats/text';
import { formatVersion, parseVersion, requireVersion, type Version } from './version';

/** By the file's name. Any other file is plain text. */
const FORMATS: [RegExp, Format][] = [
  [/^package\.json$/i, packageJson],
  [/^(?:package-lock|npm-shrinkwrap)\.json$/i, packageLock],
  [/^chart\.ya?ml$/i, helmChart],
  [/^cargo\.toml$/i, cargoToml],
  [/^pyproject\.toml$/i, pyproject],
  [/\.(?:md|markdown|mdx|mdown|mkd)$/i, markdown],
  [/\.(?:adoc|asciidoc|asc)$/i, asciidoc],
];

function meaningOf({ text }: Slot): string {
  const version = parseVersion(text);
  return version ? formatVersion(version) : text;
}

/** A marker inside code counts only if it holds the current version, or there is no other. */
function realSlots(slots: Slot[]): Slot[] {
  const outside = slots.filter((slot) => !slot.inCode);
  if (outside.length === 0) {
    const valid = slots.filter(({ text }) => parseVersion(text));
    return valid.length > 0 ? valid : slots;
  }
  const current = new Set(outside.filter(({ text }) => text).map(meaningOf));
  return slots.filter((slot) => !slot.inCode || current.has(meaningOf(slot)));
}

/** A file's bytes, and the places in them that hold its version. */
export class VersionFile {
  /** The path as messages show it. */
  readonly name: string;
  readonly bytes: Buffer;
  private readonly format: Format;
  private readonly encoding: Encoding;
  private readonly text: string;
  private readonly slots: Slot[];

  constructor(
    private readonly context: Context,
    readonly path: string,
  ) {
    this.name = shown(context, path);
    this.bytes = readBytes(path, this.name);
    this.format = FORMATS.find(([pattern]) => pattern.test(basename(path)))?.[1] ?? plainText;
    this.encoding = detectEncoding(this.bytes);
    this.text = readUnits(this.bytes, this.encoding);
    this.slots = realSlots(this.format.slots(this.text, this.name));
    if (this.slots.length === 0) throw new NoVersionError(`${this.name} holds no version; ${this.format.remedy}`);
  }

  /** The one version that the file holds. An empty marker beside a filled one is no disagreement. */
  version(): Version {
    const [first = this.slots[0] as Slot, ...others] = this.slots.filter(({ text }) => text);
    const read = (slot: Slot): Version => parseVersion(slot.text) ?? requireVersion(slot.text, `${this.place(slot)}: `);
    const version = read(first);
    const other = others.find((slot) => formatVersion(read(slot)) !== formatVersion(version));
    if (!other) return version;
    throw new VersionError(
      `${this.place(first)} holds ${first.text}, but ${this.place(other)} holds ${other.text}; make them agree, or use "semver set"`,
    );
  }

  /** The text of the first place that is filled, which need not be a version. */
  held(): string {
    return this.slots.find(({ text }) => text)?.text ?? '';
  }

  /** What each place holds, where that is not `version`. */
  differences(version: Version): string[] {
    return [
      ...new Set(this.slots.filter((slot) => meaningOf(slot) !== formatVersion(version)).map(({ text }) => text)),
    ];
  }

  /** The file's bytes with `spelling` in every place, and all else untouched. */
  withVersion(spelling: string): Buffer {
    const version = requireVersion(spelling, `cannot write ${this.name}: `);
    const written = this.format.plainOnly ? formatVersion(version) : spelling;
    const { mark, width } = this.encoding;
    const parts: Buffer[] = [];
    let done = 0;
    for (const { start, text } of this.slots) {
      // An empty AsciiDoc attribute lacks the space that must precede a value.
      const space = /:revision:$/i.test(this.text.slice(Math.max(0, start - 10), start)) ? ' ' : '';
      parts.push(
        this.bytes.subarray(done, mark + start * width),
        encodeAscii(text ? written : space + written, this.encoding),
      );
      done = mark + (start + text.length) * width;
    }
    return Buffer.concat([...parts, this.bytes.subarray(done)]);
  }

  /** This file, and those beside it that repeat its version. */
  withCompanions(): VersionFile[] {
    const paths = (this.format.companions ?? []).map((name) => join(dirname(this.path), name));
    const companions = paths.filter(statOf).flatMap((path) => {
      try {
        return [new VersionFile(this.context, path)];
      } catch (error) {
        if (error instanceof NoVersionError) return [];
        throw error;
      }
    });
    return [this, ...companions];
  }

  private place({ start }: Slot): string {
    return `${this.name}:${lineAt(this.text, start)}`;
  }
}
