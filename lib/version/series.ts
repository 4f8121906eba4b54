import { componentPrefixOf, isDateOrBuild, readTag, type VersionTag } from './tags';
import { compareNumbers, compareVersions, formatVersion, prefixOf, type Version } from './version';

/** Which tags are one unit's releases, and how a new one is spelled. The tags may be git's, a registry's or a forge's. */
export class TagSeries {
  /**
   * `prefix` tells one unit's tags from another's, as `api/` does. `letter` is the `v` of a new tag or nothing, where
   * that is settled; tags with and without it are both releases. `ownVersion` is asked only when a tag looks like a date.
   */
  constructor(
    readonly prefix = '',
    readonly letter?: string,
    private readonly ownVersion: () => Version | undefined = () => undefined,
  ) {}

  /** The series of a shape such as `api/v{version}`. */
  static ofShape(shape: string | undefined): TagSeries {
    if (shape === undefined) return new TagSeries();
    const start = shape.replace('{version}', '');
    const letter = /(?<![a-z])v$/i.exec(start)?.[0] ?? '';
    return new TagSeries(start.slice(0, start.length - letter.length), letter);
  }

  /** The same series, in which a dated tag counts only if this version is of that kind. */
  like(ownVersion: () => Version | undefined): TagSeries {
    return new TagSeries(this.prefix, this.letter, ownVersion);
  }

  /** The names that start with the prefix, without it. */
  shortNames(names: readonly string[]): readonly string[] {
    if (!this.prefix) return names;
    return names.filter((name) => name.startsWith(this.prefix)).map((name) => name.slice(this.prefix.length));
  }

  /** The tags among these that name versions of the unit. Their own `name` leaves the prefix out. */
  read(names: readonly string[]): VersionTag[] {
    const tags = this.shortNames(names).flatMap((name) => readTag(name) ?? []);
    const own = tags.some(isDateOrBuild) ? this.ownVersion() : undefined;
    if (!own || isDateOrBuild(own)) return tags;
    return tags.filter((tag) => !isDateOrBuild(tag) || Math.abs(tag.major - own.major) <= 1);
  }

  /** The whole name of a tag that was read. */
  nameOf({ name }: VersionTag): string {
    return this.prefix + name;
  }

  /** The letter of the tag that follows this one. */
  letterAfter(earlier: { name?: string } | undefined): string {
    return this.letter ?? prefixOf(earlier?.name ?? '');
  }

  spell(version: Version, letter: string): string {
    return this.prefix + letter + formatVersion(version);
  }

  /** The tags with the three numbers of `version`, whatever their pre-release. */
  withNumbersOf(version: Version, names: readonly string[]): VersionTag[] {
    // This filter is only for speed: it avoids parsing the tags of thousands of other versions.
    const { major, minor, patch } = version;
    const pattern = new RegExp(`^[vV]?0*${major}(?:\\.0*${minor})?(?:\\.0*${patch})?(?:$|[-+])`);
    const likely = this.shortNames(names).filter((name) => pattern.test(name));
    return likely.flatMap((name) => readTag(name) ?? []).filter((tag) => compareNumbers(tag, version) === 0);
  }

  /** A tag that holds this version, in any spelling. */
  find(version: Version, names: readonly string[]): VersionTag | undefined {
    return this.withNumbersOf(version, names).find((tag) => compareVersions(tag, version) === 0);
  }

  /** Advice for a series without tags, where components have some. */
  adviceAmong(names: readonly string[]): string | undefined {
    const prefixes = new Set(names.flatMap((name) => componentPrefixOf(name) ?? []));
    const others = [...prefixes].filter((prefix) => prefix !== this.prefix).sort();
    const flags = others.slice(0, 3).map((prefix) => `-tag-prefix ${prefix}`);
    return flags.length > 0 ? `for a component's tags, give ${flags.join(' or ')}` : undefined;
  }
}
