// Go modules: a project's own, the vendored ones, and those of the module cache. None declares a licence.
import { dirname, join, sep } from 'node:path';
import type { Manifest } from './manifest';

const goModule = (home: string, name?: string, version?: string): Manifest => ({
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

export function readGoMod(text: string, path: string): Manifest[] {
  const replacedByFolders = directivesOf(text, 'replace').filter((words) => words.at(-2) === '=>');
  const local = new Set(replacedByFolders.map(([name]) => name));
  const needs = directivesOf(text, 'require', { onlyDirect: true })
    .map(([name = '']) => name)
    .filter((name) => !local.has(name));
  return [{ ...goModule(dirname(path), directivesOf(text, 'module')[0]?.[0]), needs }];
}

/** `# PATH VERSION`, perhaps with `=> OTHER VERSION` or `=> FOLDER`. The packages that were copied follow it. */
const VENDORED = /^# (\S+) (v\S+)(?: => (\S+)(?: (v\S+))?)?$/;

export function readModulesTxt(text: string, path: string): Manifest[] {
  const modules: Manifest[] = [];
  let waiting: Manifest | undefined;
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

/** A folder such as `pkg/mod/github.com/!acme/tool@v1.2.3`, where `!` marks a capital. `root` is the scanned folder. */
export function cachedModuleAt(folder: string, root: string): Manifest | undefined {
  const [, path, version] = /^(.*[^/\\])@(v\d+\.\d+\.\d+[^/\\]*)$/.exec(folder) ?? [];
  if (!path || !version) return undefined;
  const parts = path.split(sep);
  const cache = parts.findLastIndex((part, i) => part === 'mod' && parts[i - 1] === 'pkg');
  const below = parts.slice(cache >= 0 ? cache + 1 : root.split(sep).length - 1);
  const host = below.findIndex((part) => /^[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]+$/.test(part));
  if (host < 0) return undefined;
  const withCapitals = (text: string): string => text.replace(/!([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return { ...goModule(folder, withCapitals(below.slice(host).join('/')), withCapitals(version)), isInstalled: true };
}
