// Finds packages by what their files hold. Go itself says which files count under the given tags.
import { join, relative, resolve, sep } from 'node:path';
import { readBytes } from '../../system/files/read';
import { realTarget } from '../../system/files/write';
import { currentRun } from '../run';
import { sh } from '../sh';
import { goCommand, type GoOptions } from './commands';

const COMMENT_OR_LITERAL = /\/\/.*|\/\*[^]*?\*\/|`[^`]*`|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;

async function foldersWhere(
  options: GoOptions,
  lists: readonly string[],
  holds: (source: string) => boolean,
): Promise<string[]> {
  const format = `{{.Dir}}${lists.map((list) => `{{range .${list}}}\t{{.}}{{end}}`).join('')}`;
  const listing = await sh.output(goCommand('list', options, ['-e', '-f', format], ['./...']));
  const root = realTarget(resolve(currentRun().context.cwd, options.cwd ?? '.'));
  return listing.split(/\r?\n/).flatMap((line) => {
    const [folder = '', ...files] = line.split('\t');
    if (!files.some((file) => holds(readBytes(join(folder, file)).toString()))) return [];
    return [['.', relative(root, realTarget(folder)).replaceAll(sep, '/')].filter(Boolean).join('/')];
  });
}

/** A function, or a method with its receiver: `func (s *Server[T]) Run(`. */
const DECLARATION =
  /(?:^|;)\s*func\s*(?:\(\s*(?:[\p{L}\d_]+(?=[\s*]))?[\s*]*(?<type>[\p{L}\d_]+)[^()]*\)\s*|\s)(?<name>[\p{L}\d_]+)\s*[([]/gmu;

/** Methods are named as in `Server.Run`. */
function declaredIn(source: string): string[] {
  const matches = source.replace(COMMENT_OR_LITERAL, ' ').matchAll(DECLARATION);
  return Array.from(matches, ({ groups = {} }) => [groups.type, groups.name].filter(Boolean).join('.'));
}

export function findFunction(name: string, options: GoOptions = {}): Promise<string[]> {
  const wanted = name.replace(/[(*)]/g, '');
  return foldersWhere(options, ['GoFiles', 'CgoFiles'], (source) => declaredIn(source).includes(wanted));
}

/** As `go generate` does, this sets the tag `generate`, reads tests too, and does not parse the files. */
export function findGenerate(options: GoOptions = {}): Promise<string[]> {
  const tags = [...(options.tags ?? []), 'generate'];
  return foldersWhere({ ...options, tags }, ['GoFiles', 'CgoFiles', 'TestGoFiles', 'XTestGoFiles'], (source) =>
    /^\/\/go:generate[ \t]/m.test(source),
  );
}
