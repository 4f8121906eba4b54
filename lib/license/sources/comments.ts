// The comments at the head of a source file, in any common language.
import type { Phrases } from '../text/phrases';

const BLOCKS: [open: string, close: string][] = [
  ['/*', '*/'],
  ['<!--', '-->'],
  ['{{/*', '*/'],
  ['{{- /*', '*/'],
  ['{{!', '}}'],
  ['<%--', '--%>'],
  ['--[[', ']]'],
  ['"""', '"""'],
  ["'''", "'''"],
  ['(*', '*)'],
  ['{-', '-}'],
  ['{#', '#}'],
  ['<#', '#>'],
  ['#|', '|#'],
  ['=begin', '=end'],
];

const LINE_COMMENT =
  /(?:\/\/|#(?!(?:include|define|if|ifn?def|endif|pragma|import)\b|\s+(?:include\s*[<"]|ifn?def |pragma )|!?\[|!)|--|;|%|!(?=[ !\n])|::|\.\\"|\.\. |["'](?=[ \n])|@?(?:rem|dnl)\b|c(?= {4}|\r?\n))[^\n]*/iy;

/** What may come before the head comment, or between its parts. */
const PREAMBLE =
  /\s+|#![^\n]*|(["'])use \w+\1;?|<\?php|declare ?\([^)\n]*\);|<\?xml[^>\n]*>|<!doctype[^>\n]*>|@charset[^;\n]*;|@echo off|package [\w.]+;?(?=\s)|#\s*(?:ifndef|define|pragma) \w+(?=\s)(?![ \t]+")|-?\}\}/iy;

function lengthAt(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0].length ?? 0;
}

/** The head's comments with all else blanked, and where the head ends. In `prose`, only HTML's comments count. */
export function headComments(text: string, prose: boolean): { comments: string; end: number } {
  let comments = '';
  let at = 0;
  while (at < text.length) {
    const skipped = lengthAt(PREAMBLE, text, at);
    if (skipped > 0) {
      comments += text.slice(at, (at += skipped)).replace(/[^\n]+/g, ' ');
      continue;
    }
    const [open, close = ''] = BLOCKS.find(([mark]) => text.startsWith(mark, at) && (!prose || mark === '<!--')) ?? [];
    const closing = open ? text.indexOf(close, at + open.length) : -1;
    const blockEnd = closing < 0 ? text.length : closing + close.length;
    if (!open && prose) break;
    const length = open ? blockEnd - at : lengthAt(LINE_COMMENT, text, at);
    if (length === 0) break;
    comments += text.slice(at, (at += length));
  }
  return { comments, end: at };
}

/** Ways to state a licence in code. Its name follows in quotes. */
export const STATEMENTS_IN_CODE: Phrases = {
  python: /__licen[sc]e__ *= */,
  macro: /(?:[A-Z]+_)+LICEN[SC]E *\( */,
  define: /# *define[ \t]+(?:[A-Z]+_)*LICEN[SC]E[ \t]+/,
  array: /(?:static |const )*char +_*(?:licen[sc]e|LICEN[SC]E) *\[\d*\][^=\n]{0,40}= */,
};

const IN_CODE = new RegExp(
  `^[ \\t]*(?:${Object.values(STATEMENTS_IN_CODE)
    .map(({ source }) => source)
    .join('|')})(?=["'])`,
);

const LATER_COMMENT = new RegExp(
  [
    // A block comment that starts its line or follows a statement. One inside a string seldom does.
    /(?:^|(?<=[;}]))[ \t]*\/\*(?=[\s*!])[^]*?(?:\*\/|$(?![^]))|^[ \t]*\/\*[^]*?(?:\*\/|$(?![^]))/,
    /^[ \t]*<!--[^]*?(?:-->|$(?![^]))/,
    /^[ \t]*(?:\/\/|#(?!include|define|if)|--|;|%).*(?:\n(?:[ \t\r]*\n)?[ \t]*(?:\/\/|#|--|;|%).*)*/,
    // Perl's documentation.
    /^=head\d .*(?:LICEN[SC]E|COPYRIGHT)[^]*?(?=^=|$(?![^]))/,
    new RegExp(`${IN_CODE.source}.*`),
  ]
    .map(({ source }) => source)
    .join('|'),
  'gm',
);

/** The comments that begin from `start` to `last`, each with its place in the text. */
export function laterComments(text: string, start: number, last: number): { comment: string; index: number }[] {
  const comments = [];
  for (const { 0: comment, index } of text.slice(start).matchAll(LATER_COMMENT)) {
    if (start + index > last) break;
    comments.push({
      comment: comment.replace(IN_CODE, 'License: '),
      index: start + index,
    });
  }
  return comments;
}
