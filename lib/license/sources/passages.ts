// The parts of a file in which a licence may be stated. Finding them needs no knowledge of any licence.
import { lineFinder } from '../../system/formats/encoding';
import type { TextSetting } from '../detect';
import { decodeText } from '../text/plain';
import { headComments, laterComments } from './comments';
import type { FileKind } from './kinds';
import { licenseSections } from './readme';
import { bannersAfter, MAX_LICENSE_BYTES, readFirstBytes, readStart } from './start';

export interface Passage {
  text: string;
  /** With `tags`, it is code in which only a tag counts. */
  setting: TextSetting | 'tags';
  /** The line of the file that it starts on. */
  line: number;
  /** It counts only for what the file has not said before. A bundle repeats one notice for each module. */
  isLater?: boolean;
  /** Its tags are an example, or are read with the code around them. */
  ignoresTags?: boolean;
}

export interface Passages {
  passages: Passage[];
  /** A file that should be read whole is past the limit. */
  isCutShort?: boolean;
}

/** How much of a source file is read, and how far into it a tag counts. */
const SOURCE_BYTES = 128 * 1024;
const TAG_BYTES = 8192;
/** The HTML report of an earlier scan. People call it licenses.html, which is also the name of a licence file. */
const OWN_PAGE = /^<!doctype html>\n[^]{0,300}\n<title>Licences in /;
const BUNDLE = /\.(?:[cm]?js|css)$/;

/** A quick filter: every licence or notice has one of these words, and most comments have none. */
const WORTH_READING =
  /licen[sc]|permi(?:ssion|tted)|redistribut|warrant|public domain|copyright|GPL|proprietary|same terms/i;

/** The same for a comment below the head, where more of them talk of permissions and copyright. */
const GRANTS = /licen[sc]e|GPL|permission (?:is|to use)|redistribution/i;

function lastGrant(text: string): number {
  let last = 0;
  for (const { index } of text.matchAll(new RegExp(GRANTS, 'gi'))) last = index;
  return last;
}

function inComments(text: string, prose: boolean): Passage[] {
  const { comments, end } = headComments(text, prose);
  const passages: Passage[] = WORTH_READING.test(comments)
    ? [{ text: comments.trimEnd(), setting: 'comment', line: 1 }]
    : [];
  // In prose, a later comment or tag would be an example.
  if (prose || !GRANTS.test(text.slice(end))) return passages;

  const lineAt = lineFinder(text);
  const near = text.length < TAG_BYTES ? text.slice(end) : text.slice(end, text.lastIndexOf('\n', TAG_BYTES));
  if (/SPDX-License/i.test(near)) passages.push({ text: near, setting: 'tags', line: lineAt(end), isLater: true });
  for (const { comment, index } of laterComments(text, end, lastGrant(text)).filter((each) =>
    GRANTS.test(each.comment),
  ))
    passages.push({ text: comment, setting: 'code', line: lineAt(index), isLater: true, ignoresTags: true });
  return passages;
}

/** A setup script's `license=`, and its classifiers, of which several are a choice. */
function inSetup(text: string): Passage[] {
  const lineAt = lineFinder(text);
  const passage = (said: string, index: number): Passage => ({
    text: said,
    setting: 'code',
    line: lineAt(index),
    isLater: true,
  });
  const field = /(?:^[ \t]*|[(,] *)license *= *(.*)/m.exec(text);
  const classifiers = [...text.matchAll(/^[^#\n]*?License :: (?:OSI Approved :: )?(?!OSI Approved)([^"'\n]+)/gm)];
  const names = classifiers.map((match) => match[1]).join(' or ');
  return [
    ...(field ? [passage(`License: ${field[1]?.replace(/(?<=["']),.*/, '')}`, field.index)] : []),
    ...(classifiers[0] ? [passage(`License: ${names}`, classifiers[0].index)] : []),
  ];
}

function inSource(path: string, prose: boolean): Passage[] {
  const { bytes, whole } = readFirstBytes(path, SOURCE_BYTES);
  const text = decodeText(bytes, !whole);
  if (text === undefined) return [];
  const banners = whole || !BUNDLE.test(path) ? [] : bannersAfter(path, SOURCE_BYTES);
  return [
    ...inComments(text, prose),
    ...banners.map(({ comment, line }): Passage => ({ text: comment, setting: 'code', line, isLater: true })),
    ...(/\bsetup\.(?:py|cfg)$/.test(path) ? inSetup(text) : []),
  ];
}

export function passagesOf(path: string, kind: FileKind): Passages {
  if (kind === 'source' || kind === 'prose') return { passages: inSource(path, kind === 'prose') };
  const { text, whole } = readStart(path, MAX_LICENSE_BYTES);
  if (text === undefined || OWN_PAGE.test(text)) return { passages: [] };
  const isCutShort = !whole;
  if (kind === 'readme') {
    const sections = licenseSections(text).map((section): Passage => ({ ...section, setting: 'section' }));
    return {
      passages: [...sections, ...inComments(text, true)].map((each) => ({ ...each, isLater: true })),
      isCutShort,
    };
  }
  if (text.startsWith('#!')) return { passages: inSource(path, false), isCutShort };
  return { passages: [{ text, setting: kind === 'legal' ? 'legal' : 'file', line: 1 }], isCutShort };
}
