// The shape of each component's tags, from the tags that the repository has.
import { basename } from 'node:path';
import { addTo } from '../../system/collections';
import { componentPrefixOf, highestRelease, readTag, type VersionTag } from '../../version/tags';
import { compareVersions, prefixOf } from '../../version/version';

export interface Named {
  name: string;
  /** Its folder, from the root. */
  way: string;
}

const SEPARATORS = ['@', '-', '/', '_'];

export const shapeOf = (prefix: string, tag: VersionTag): string => `${prefix}${prefixOf(tag.name)}{version}`;

export class TagShapes {
  private readonly byPrefix = new Map<string, VersionTag[]>();
  /** How many components each word could stand for. */
  private readonly claims = new Map<string, number>();
  private readonly names: Set<string>;

  constructor(tagNames: readonly string[], components: readonly Named[]) {
    for (const name of tagNames) {
      const prefix = componentPrefixOf(name) ?? '';
      const tag = readTag(name.slice(prefix.length));
      if (tag) addTo(this.byPrefix, prefix, tag);
    }
    this.names = new Set(components.map(({ name }) => name));
    for (const word of components.flatMap(wordsFor)) this.claims.set(word, (this.claims.get(word) ?? 0) + 1);
  }

  /** The last release among the tags that name no component. */
  lastPlain(): VersionTag | undefined {
    return highestRelease(this.byPrefix.get('') ?? []);
  }

  /** The shape of a component's last release, if it has had one under its own name or its folder's. */
  of(component: Named): string | undefined {
    const isOwn = (word: string): boolean =>
      word === component.name || (this.claims.get(word) === 1 && !this.names.has(word));
    const prefixes = wordsFor(component)
      .filter(isOwn)
      .flatMap((word) => SEPARATORS.map((separator) => word + separator));
    const lasts = prefixes.flatMap((prefix) => {
      const tag = highestRelease(this.byPrefix.get(prefix) ?? []);
      return tag ? { prefix, tag } : [];
    });
    const [last] = lasts.sort((a, b) => compareVersions(b.tag, a.tag));
    return last && shapeOf(last.prefix, last.tag);
  }
}

/** What a tag may call a component: its name, with or without a scope, and its folder. */
function wordsFor({ name, way }: Named): string[] {
  const words = [name, name.replace(/^@.*\//, ''), name.replace(/^@(.*)\//, '$1-'), way, basename(way)];
  return [...new Set(words)].filter(Boolean);
}
