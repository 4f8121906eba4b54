import { dirname, relative, resolve } from 'node:path';
import type { Context } from '../system/context';
import { readBytes, displayPath, statOf } from '../system/files/read';
import { detectEncoding, encodeAscii, lineAt, readUnits, type Encoding } from '../system/formats/encoding';
import { NoVersionError, VersionError } from './errors';
import { formatOf } from './formats';
import { meaningOf, Unfit, type Format, type ReadText, type Slot } from './formats/format';
import { formatVersion, notAVersion, requireVersion, type Version } from './version';

/** Bytes of a file, and what takes their place. */
export interface Replacement {
  start: number;
  end: number;
  bytes: Buffer;
}

/** A file, or one key in it. */
export interface Place {
  path: string;
  key?: string;
}

/** Parts `FILE#key`, unless a file has that whole name. */
export function locate(folder: string, name: string): Place {
  const whole = resolve(folder, name);
  const [, file, key] = /^(.+)#([^#]+)$/.exec(name) ?? [];
  return file === undefined || statOf(whole) ? { path: whole } : { path: resolve(folder, file), key };
}

/** Of replacements that start at the same place, the first counts. */
export function replaceBytes(bytes: Buffer, replacements: readonly Replacement[]): Buffer {
  const parts: Buffer[] = [];
  let done = 0;
  let lastStart = -1;
  for (const replacement of replacements.toSorted((a, b) => a.start - b.start)) {
    if (replacement.start === lastStart || replacement.start < done) continue;
    parts.push(bytes.subarray(done, replacement.start), replacement.bytes);
    lastStart = replacement.start;
    done = replacement.end;
  }
  return Buffer.concat([...parts, bytes.subarray(done)]);
}

export function textReader(context: Context): ReadText {
  return (path) => {
    const bytes = statOf(path)?.isDirectory() === false ? readBytes(path, displayPath(context, path)) : undefined;
    return bytes && readUnits(bytes, detectEncoding(bytes));
  };
}

/** A marker inside code counts only if it holds the current version, or there is no other. */
function realSlots(slots: Slot[]): Slot[] {
  const outside = slots.filter((slot) => !slot.inCode);
  if (outside.length === 0) {
    const valid = slots.filter(({ text, dialect }) => dialect.read(text));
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
  private readonly encoding: Encoding;
  private readonly text: string;
  private readonly slots: Slot[];

  /** `folder` is that of the project whose version this is. `manifest` is the file that led here. */
  constructor(
    private readonly context: Context,
    readonly path: string,
    private readonly format: Format = formatOf(path),
    readonly folder = dirname(path),
    private readonly manifest?: string,
    bytes?: Buffer,
  ) {
    this.name = displayPath(context, path);
    this.bytes = bytes ?? readBytes(path, this.name);
    this.encoding = detectEncoding(this.bytes);
    this.text = readUnits(this.bytes, this.encoding);
    this.slots = realSlots(format.slots(this.text, this.name)).sort((a, b) => a.start - b.start);
    if (this.slots.length === 0)
      throw new NoVersionError(`${this.name} holds no version`, format.remedy.split('{file}').join(this.name));
  }

  /** The file at a place or, where another overrides its version, that other one. */
  static open(
    context: Context,
    { path, key }: Place,
    format = formatOf(path, key),
    folder = dirname(path),
  ): VersionFile {
    const override = format.overriddenBy?.(path, textReader(context)) ?? { path, format };
    return new VersionFile(context, override.path, override.format, folder, path);
  }

  /** How duat.json lists this file. One that overrides a manifest goes by that manifest, which leads to it again. */
  nameFrom(folder: string): string {
    return relative(folder, this.manifest ?? this.path).replaceAll('\\', '/');
  }

  /** The same file, as it is now. */
  reopen(): VersionFile {
    return new VersionFile(this.context, this.path, this.format, this.folder, this.manifest);
  }

  /** The same file with another content, such as that of an earlier commit. */
  withBytes(bytes: Buffer): VersionFile {
    return new VersionFile(this.context, this.path, this.format, this.folder, this.manifest, bytes);
  }

  /** The one version that the file holds. An empty marker beside a filled one is no disagreement. */
  version(): Version {
    const [first = this.slots[0] as Slot, ...others] = this.filledSlots();
    const version = this.read(first);
    const other = others.find((slot) => formatVersion(this.read(slot)) !== formatVersion(version));
    if (!other) return version;
    throw new VersionError(
      `${this.place(first)} holds ${first.text}, but ${this.place(other)} holds ${other.text}; make them agree, or use "semver set"`,
    );
  }

  /** The version in the first place that is filled, if that is one. */
  firstVersion(): Version | undefined {
    const [slot] = this.filledSlots();
    return slot?.dialect.read(slot.text);
  }

  /** What this file would give after `version` was written to it. Python, for one, has fewer spellings than SemVer. */
  readBack(version: Version): Version {
    const [slot = this.slots[0] as Slot] = this.filledSlots();
    return slot.dialect.read(this.spell(slot, version, formatVersion(version))) ?? version;
  }

  /** What each place holds, where that is not `version`. */
  differences(version: Version): string[] {
    const holds = (slot: Slot): boolean =>
      slot.dialect.holds?.(slot.text, version) ?? meaningOf(slot) === formatVersion(version);
    return [...new Set(this.slots.filter((slot) => !holds(slot)).map(({ text }) => text))];
  }

  holds(version: Version): boolean {
    return this.differences(version).length === 0;
  }

  /** What puts `spelling` in every place. */
  replacements(spelling: string): Replacement[] {
    const version = requireVersion(spelling, `cannot write ${this.name}: `);
    const { mark, width } = this.encoding;
    return this.slots.map((slot) => {
      const { start, text } = slot;
      // An empty AsciiDoc attribute lacks the space that must precede a value.
      const needsSpace = !text && /:revision:$/i.test(this.text.slice(Math.max(0, start - 10), start));
      const written = (needsSpace ? ' ' : '') + this.spell(slot, version, spelling);
      return {
        start: mark + start * width,
        end: mark + (start + text.length) * width,
        bytes: encodeAscii(written, this.encoding),
      };
    });
  }

  /** This file, and those that repeat its version. */
  withCompanions(): VersionFile[] {
    const files: VersionFile[] = [this];
    for (const { path, format } of this.format.companions?.(this.path, textReader(this.context)) ?? []) {
      try {
        if (statOf(path)) files.push(new VersionFile(this.context, path, format));
      } catch (error) {
        if (!(error instanceof NoVersionError)) throw error;
      }
    }
    return files;
  }

  private filledSlots(): Slot[] {
    return this.slots.filter(({ text, isOverridden }) => text && !isOverridden);
  }

  private read(slot: Slot): Version {
    const version = slot.dialect.read(slot.text);
    if (!version) throw notAVersion(slot.text, `${this.place(slot)}: `);
    return version;
  }

  private spell(slot: Slot, version: Version, spelling: string): string {
    try {
      return slot.dialect.write(version, spelling, slot.text);
    } catch (error) {
      if (!(error instanceof Unfit)) throw error;
      throw new VersionError(`cannot write ${formatVersion(version)} to ${this.place(slot)}: ${error.message}`);
    }
  }

  private place({ start }: Slot): string {
    return `${this.name}:${lineAt(this.text, start)}`;
  }
}
