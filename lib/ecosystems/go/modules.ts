// Go's lists of modules: go.mod, go.work and vendor/modules.txt.
import { dirname, join } from 'node:path';
import type { PackageManifest } from '../manifest';

export const goModule = (home: string, name?: string, version?: string): PackageManifest => ({
  type: 'golang',
  name,
  version,
  home,
  declared: [],
  line: 1,
});

/** The words of each directive of one kind in a go.mod or go.work, whether it stands alone or in a block. */
export function directivesOf(text: string, kind: string, { onlyDirect = false } = {}): string[][] {
  const directives: string[][] = [];
  let block: string | undefined;
  for (const line of text.split(/\r\n?|\n/)) {
    const words = (line.replace(/(?:^|\s)\/\/.*/, '').match(/"[^"]*"|[()]|[^\s()]+/g) ?? []).map((word) =>
      word.replaceAll('"', ''),
    );
    const [verb, ...rest] = block ? [block, ...words] : words;
    if (rest[0] === '(' || rest[0] === ')') block = rest.at(-1) === '(' ? verb : undefined;
    else if (verb === kind && rest.length > 0 && !(onlyDirect && /\/\/\s*indirect/.test(line))) directives.push(rest);
  }
  return directives;
}

/** The modules that a go.mod asks for itself. */
export const directNeedsIn = (text: string): string[] =>
  directivesOf(text, 'require', { onlyDirect: true }).map(([name = '']) => name);

export const moduleNameIn = (text: string): string | undefined => directivesOf(text, 'module')[0]?.[0];

/** `# PATH VERSION`, perhaps with `=> OTHER VERSION` or `=> FOLDER`. The packages that were copied follow it. */
const VENDORED = /^# (\S+) (v\S+)(?: => (\S+)(?: (v\S+))?)?$/;

export function readModulesTxt(text: string, path: string): PackageManifest[] {
  const modules: PackageManifest[] = [];
  let waiting: PackageManifest | undefined;
  for (const [index, row] of text.split(/\r\n?|\n/).entries()) {
    const [, name, version, other, otherVersion] = VENDORED.exec(row.trimEnd()) ?? [];
    if (name) {
      const home = join(dirname(path), name);
      const found = otherVersion ? goModule(home, other, otherVersion) : goModule(home, name, version);
      // A module that a local folder replaces is the project's own.
      waiting = { ...found, isInstalled: !other || otherVersion !== undefined, isListed: true, line: index + 1 };
    } else if (waiting && /^[^#\s]/.test(row)) {
      modules.push(waiting);
      waiting = undefined;
    }
  }
  return modules;
}
