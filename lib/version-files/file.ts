import { dirname, relative, resolve } from 'node:path';
import { excerpt } from '../system/errors';
import { statOf } from '../system/files/read';
import { encodeAscii, lineAt } from '../system/formats/encoding';
import { lazy } from '../system/lazy';
import { NoVersionError, VersionError } from '../version/errors';
import { formatOf } from './formats';
import {
  formatOfSlots,
  holdsVersion,
  meaningOf,
  Unfit,
  type Companion,
  type Format,
  type Slot,
} from '../version/formats/format';
import { contentOf, Snapshot, type Content } from '../version/snapshot';
import { formatVersion, notAVersion, requireVersion, type Version } from '../version/version';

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

/** A marker inside code counts only if it holds the current version, or there is no other. */
function realSlots(slots: Slot[]): Slot[] {
  const outside = slots.filter((slot) => !slot.inCode);
  if (outside.length === slots.length) return outside;
  if (outside.length === 0) {
    const valid = slots.filter(({ text, dialect }) => dialect.read(text));
    return valid.length > 0 ? valid : slots;
  }
  const current = new Set(outside.filter(({ text }) => text).map(meaningOf));
  return slots.filter((slot) => !slot.inCode || current.has(meaningOf(slot)));
}

interface Origin {
  /** The folder of the project whose version this is. */
  folder?: string;
  /** The manifest that led to this file, which overrides it. */
  manifest?: string;
  /** In place of what the file holds now. */
  content?: Content;
  /** It is another package's manifest, which asks for this version. */
  isReference?: boolean;
  /** Its places were found by the text around them. */
  isFound?: boolean;
  /** It names the last release, and so takes no development version. */
  isReleaseOnly?: boolean;
}

/** Packages that need this one in order to run, and the file in which they say which versions will do. */
export interface Dependents {
  manifests: readonly string[];
  file?: VersionFile;
}

/** A file's bytes, and the places in them that hold its version. */
export class VersionFile {
  /** The path as messages show it. */
  readonly name: string;
  readonly folder: string;
  readonly bytes: Buffer;
  private readonly content: Content;
  private readonly slots: Slot[];

  constructor(
    readonly snapshot: Snapshot,
    readonly path: string,
    private readonly format: Format = formatOf(path),
    readonly origin: Origin = {},
  ) {
    this.name = snapshot.nameOf(path);
    this.folder = origin.folder ?? dirname(path);
    this.content = origin.content ?? snapshot.content(path);
    this.bytes = this.content.bytes;
    this.slots = realSlots(format.slots(this.content.text, this.name)).sort((a, b) => a.start - b.start);
    if (this.slots.length === 0)
      throw new NoVersionError(`${this.name} holds no version`, format.remedy.split('{file}').join(this.name));
  }

  /** The file at a place or, where another overrides its version, that other one. */
  static open(
    snapshot: Snapshot,
    { path, key }: Place,
    format = formatOf(path, key),
    folder = dirname(path),
  ): VersionFile {
    const override = format.overriddenBy?.(path, snapshot) ?? { path, format };
    return new VersionFile(snapshot, override.path, override.format, { folder, manifest: path });
  }

  /** The path that leads to this file: its own, or that of the manifest which it overrides. */
  get manifest(): string {
    return this.origin.manifest ?? this.path;
  }

  /** How duat.json lists this file. */
  nameFrom(folder: string): string {
    return relative(folder, this.manifest).replaceAll('\\', '/');
  }

  /** The same file in another snapshot, or as it is now. */
  reopen(snapshot = new Snapshot(this.snapshot.context)): VersionFile {
    return snapshot === this.snapshot ? this : new VersionFile(snapshot, this.path, this.format, this.origin);
  }

  /** The same file with another content, such as that of an earlier commit. */
  withBytes(bytes: Buffer): VersionFile {
    return new VersionFile(this.snapshot, this.path, this.format, { ...this.origin, content: contentOf(bytes) });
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

  /** Whether a character of the file's text is in one of its places. */
  covers(index: number): boolean {
    return this.slots.some(({ start, text }) => index >= start && index < start + text.length);
  }

  get isSecondChoice(): boolean {
    return this.slots.every((slot) => slot.isSecondChoice);
  }

  /** What this file would give after `version` was written to it. Python, for one, has fewer spellings than SemVer. */
  readBack(version: Version): Version {
    const [slot = this.slots[0] as Slot] = this.filledSlots();
    const { dialect } = slot;
    return dialect.readBack?.(version) ?? dialect.read(this.spell(slot, version, formatVersion(version))) ?? version;
  }

  /** What each place holds, where that is not `version`. */
  differences(version: Version): string[] {
    return [...new Set(this.slots.filter((slot) => !holdsVersion(slot, version)).map(({ text }) => text))];
  }

  holds(version: Version): boolean {
    return this.differences(version).length === 0;
  }

  /** Whether all the ranges in this file let the version in, even those that will follow it anyway. */
  admits(version: Version): boolean {
    return this.slots.every((slot) => slot.dialect.admits?.(slot.text, version) ?? holdsVersion(slot, version));
  }

  /** What puts `spelling` in every place. Warns of each place that cannot follow. */
  replacements(spelling: string): Replacement[] {
    const version = requireVersion(spelling, `cannot write ${this.name}: `);
    const { encoding } = this.content;
    const { mark, width } = encoding;
    return this.slots.map((slot) => {
      const { start, text } = slot;
      // An empty AsciiDoc attribute lacks the space that must precede a value.
      const needsSpace = !text && /:revision:$/i.test(this.content.text.slice(Math.max(0, start - 10), start));
      const written = (needsSpace ? ' ' : '') + this.spell(slot, version, spelling);
      if (slot.doubt && written !== text) this.snapshot.context.warn(`${this.place(slot)} ${slot.doubt}`);
      if (slot.dialect.remedy && !holdsVersion({ ...slot, text: written }, version))
        this.snapshot.context.warn(
          `${this.place(slot)} keeps "${excerpt(written)}", which does not fit ${formatVersion(version)}; ${slot.dialect.remedy}`,
        );
      return {
        start: mark + start * width,
        end: mark + (start + text.length) * width,
        bytes: encodeAscii(written, encoding),
      };
    });
  }

  private readonly companions = lazy((): (Companion & { file?: VersionFile })[] =>
    (this.format.companions?.(this.path, this.snapshot) ?? []).map((companion) => ({
      ...companion,
      file: this.openCompanion(companion),
    })),
  );

  /** This file, and those that repeat its version or ask for it. */
  withCompanions(): VersionFile[] {
    return [this, ...this.companions().flatMap(({ file }) => file ?? [])];
  }

  needs(): Dependents[] {
    return this.companions().flatMap(({ neededBy, file }) => (neededBy?.length ? { manifests: neededBy, file } : []));
  }

  private openCompanion({ path, format, neededBy }: Companion): VersionFile | undefined {
    if (!this.snapshot.has(path)) return undefined;
    // Most companions of a workspace's member have no place for its version, and an error for each would be slow.
    const slots = format.slots(this.snapshot.content(path).text, this.snapshot.nameOf(path));
    const origin = { isReference: neededBy !== undefined };
    return slots.length > 0 ? new VersionFile(this.snapshot, path, formatOfSlots(slots), origin) : undefined;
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
    return `${this.name}:${lineAt(this.content.text, start)}`;
  }
}
