// The shape of each component's tags, from the tags that the repository has.
import { basename } from 'node:path';
import { groupBy } from '../../system/collections';
import { TagSeries } from '../../version/series';
import { componentPrefixOf, highestRelease, type VersionTag } from '../../version/tags';
import { compareVersions, prefixOf, type Version } from '../../version/version';

export interface Named {
  name: string;
  /** Its folder, from the root. */
  path: string;
  version?: Version;
}

const SEPARATORS = ['@', '-', '/', '_'];

export const shapeOf = (prefix: string, tag: VersionTag): string => `${prefix}${prefixOf(tag.name)}{version}`;

export class TagShapes {
  private readonly byPrefix: Map<string, string[]>;
  /** How many components each word could stand for. */
  private readonly claims = new Map<string, number>();
  private readonly names: Set<string>;

  constructor(tagNames: readonly string[], components: readonly Named[]) {
    this.byPrefix = groupBy(tagNames, (name) => componentPrefixOf(name) ?? '');
    this.names = new Set(components.map(({ name }) => name));
    for (const word of components.flatMap(wordsFor)) this.claims.set(word, (this.claims.get(word) ?? 0) + 1);
  }

  private highestWith(prefix: string, own: Version | undefined): VersionTag | undefined {
    const names = this.byPrefix.get(prefix);
    return names && highestRelease(new TagSeries(prefix).like(() => own).read(names));
  }

  /** The highest release among the tags that name no component. */
  highestPlain(own?: Version): VersionTag | undefined {
    return this.highestWith('', own);
  }

  /** The shape of a component's last release, if it has had one under its own name or its folder's. */
  of(component: Named): string | undefined {
    const isOwn = (word: string): boolean =>
      word === component.name || (this.claims.get(word) === 1 && !this.names.has(word));
    const prefixes = wordsFor(component)
      .filter(isOwn)
      .flatMap((word) => SEPARATORS.map((separator) => word + separator));
    const found = prefixes.flatMap((prefix) => {
      const tag = this.highestWith(prefix, component.version);
      return tag ? { prefix, tag } : [];
    });
    const [top] = found.sort((a, b) => compareVersions(b.tag, a.tag));
    return top && shapeOf(top.prefix, top.tag);
  }
}

/** What a tag may call a component: its name, with or without a scope, and its folder. */
function wordsFor({ name, path }: Named): string[] {
  const words = [name, name.replace(/^@.*\//, ''), name.replace(/^@(.*)\//, '$1-'), path, basename(path)];
  return [...new Set(words)].filter(Boolean);
}
