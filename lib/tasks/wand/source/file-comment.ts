// The comment at the top of a wandfile, which says what the file as a whole is for.

const COMMENT = /^\s*(?:\/\*(?<block>[^]*?)\*\/|(?<lines>\/\/.*(?:\n[ \t]*\/\/.*)*))/;
/** A comment directly above anything but an import belongs to that. */
const STANDS_ALONE = /^[ \t]*\n[ \t]*\n|^\s*import\b/;
const FOR_TOOLS = /^\s*(?:\/ *<reference|eslint[- ]|@ts-|prettier-|biome-|deno-)/;
const LICENCE = /^\W*(?:copyright|spdx-license|licen[cs]ed)\b/im;

export function fileComment(source: string): string | undefined {
  let rest = source.replace(/^#!.*/, '');
  for (let match = COMMENT.exec(rest); match; match = COMMENT.exec(rest)) {
    rest = rest.slice(match[0].length);
    const { block, lines = '' } = match.groups ?? {};
    const bare = block?.replace(/^[ \t]*\*+ ?/gm, '') ?? lines.replace(/^[ \t]*\/\/ ?/gm, '');
    const kept = bare.split('\n').filter((line) => !FOR_TOOLS.test(line));
    const text = kept
      .join('\n')
      .replace(/^\s*@(?:file|fileoverview)\b/, '')
      .trim();
    if (text && !LICENCE.test(text) && STANDS_ALONE.test(rest)) return text;
  }
  return undefined;
}
