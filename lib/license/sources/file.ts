// What one file says about licences.
import { FileError } from '../../system/errors';
import { MIB } from '../../system/files/read';
import { detect, type Setting } from '../detect';
import { statement, UNKNOWN, type Statement } from '../findings';
import { pointerIn } from '../pointers';
import { lineFinder } from '../text/plain';
import { tagsIn } from '../text/tags';
import { headComments, laterComments } from './comments';
import type { FileKind } from './kinds';
import { licenseSections } from './readme';
import { bannersAfter, MAX_LICENSE_BYTES, readStart } from './start';

/** How much of a source file is read, and how far into it a tag counts. */
const SOURCE_BYTES = 128 * 1024;
const BUNDLE = /\.(?:[cm]?js|css)$/;
const TAG_BYTES = 8192;
const MAX_REMEMBERED_LENGTH = 16 * MIB;

/** A quick filter: every licence or notice has one of these words, and most comments have none. */
const WORTH_READING =
  /licen[sc]|permi(?:ssion|tted)|redistribut|warrant|public domain|copyright|GPL|proprietary|same terms/i;

/** The same for a comment below the head, where more of them talk of permissions and copyright. */
const GRANTS = /licen[sc]e|GPL|permission (?:is|to use)|redistribution/i;

/** Reads files for one scan. A tree repeats the same few headers and texts, so each is matched once. */
export class FileReader {
  private readonly remembered = new Map<string, Statement[]>();
  private rememberedLength = 0;

  constructor(private readonly unreadable: (error: FileError) => void) {}

  read(path: string, kind: FileKind): Statement[] {
    if (kind === 'none') return [];
    if (kind === 'source' || kind === 'prose') return this.readHead(path, kind === 'prose');
    const { text, whole } = readStart(path, MAX_LICENSE_BYTES);
    if (text === undefined) return [];
    if (!whole) this.unreadable(new FileError(`only the first ${MAX_LICENSE_BYTES / MIB} MiB of ${path} are read`));
    if (kind === 'readme') return this.inReadme(text);
    if (text.startsWith('#!')) return this.readHead(path, false);
    if (kind === 'legal') return this.detect(text, 'legal');
    const statements = this.detect(text, 'file');
    const unknown = statements.find(({ expression }) => expression === UNKNOWN);
    if (unknown) return statements.length > 1 ? statements : [{ ...unknown, pointer: pointerIn(text) }];
    // What lies past the limit could say anything.
    return whole ? statements : [...statements, statement('text', UNKNOWN, 1)];
  }

  private inReadme(readme: string): Statement[] {
    const found = licenseSections(readme).flatMap(({ text, line }) =>
      this.detect(text, 'section').map((each) => movedDown(each, line - 1)),
    );
    const all = [...found, ...this.inComments(readme, true)];
    return all.filter(
      (each, i) => i === all.findIndex(({ expression, kind }) => expression === each.expression && kind === each.kind),
    );
  }

  private readHead(path: string, prose: boolean): Statement[] {
    const { text, whole } = readStart(path, SOURCE_BYTES);
    if (text === undefined) return [];
    const found = this.inComments(text, prose);
    const banners = whole || !BUNDLE.test(path) ? [] : bannersAfter(path, SOURCE_BYTES);
    const late = banners.flatMap(({ comment, line }) =>
      this.detect(comment, 'code').map((each) => movedDown(each, line - 1)),
    );
    const setting = /\bsetup\.(?:py|cfg)$/.test(path) ? /^[ \t]*license *=.*/m.exec(text) : null;
    const set = setting
      ? this.detect(setting[0], 'code').map((each) => movedDown(each, lineFinder(text)(setting.index) - 1))
      : [];
    return withNews(found, [...late, ...set]);
  }

  private inComments(text: string, prose: boolean): Statement[] {
    const { comments, end } = headComments(text, prose);
    const found = WORTH_READING.test(comments) ? [...this.detect(comments.trimEnd(), 'comment')] : [];
    // In prose, a later comment or tag would be an example.
    if (prose || !GRANTS.test(text.slice(end))) return found;

    const lineAt = lineFinder(text);
    const near = text.length < TAG_BYTES ? text.slice(end) : text.slice(end, text.lastIndexOf('\n', TAG_BYTES));
    const later = tagsIn(near).map((tag) => movedDown(tag, lineAt(end) - 1));
    for (const { comment, index } of laterComments(text, end).filter((each) => GRANTS.test(each.comment))) {
      const statements = this.detect(comment, 'code').filter(({ kind }) => kind !== 'tag');
      later.push(...statements.map((each) => movedDown(each, lineAt(index) - 1)));
    }
    return withNews(found, later);
  }

  private detect(text: string, setting: Setting): Statement[] {
    const key = `${setting} ${text}`;
    const known = this.remembered.get(key);
    if (known) return known;
    if ((this.rememberedLength += key.length) > MAX_REMEMBERED_LENGTH) {
      this.remembered.clear();
      this.rememberedLength = 0;
    }
    const found = detect(text, setting);
    this.remembered.set(key, found);
    return found;
  }
}

/** A bundle repeats one notice for each module that it holds. */
function withNews(found: readonly Statement[], later: readonly Statement[]): Statement[] {
  const keyOf = ({ expression, kind, changes }: Statement): string => `${expression} ${kind} ${changes.length}`;
  const seen = new Set(found.map(keyOf));
  return [...found, ...later.filter((each) => !seen.has(keyOf(each)) && seen.add(keyOf(each)))];
}

function movedDown(found: Statement, lines: number): Statement {
  const changes = found.changes.map((change) => ({ ...change, line: change.line + lines }));
  return { ...found, startLine: found.startLine + lines, endLine: found.endLine + lines, changes };
}
