// What one file's passages say about licences.
import { MIB } from '../../system/files/read';
import { detect, type TextSetting } from '../detect';
import { statement, UNKNOWN, type Statement } from '../findings';
import { pointerIn } from '../pointers';
import { tagsIn } from '../text/tags';
import type { Passage, Passages } from './passages';

const MAX_REMEMBERED_LENGTH = 16 * MIB;

/** Serves one scan. A tree repeats the same few headers and texts, so each is matched once. */
export class PassageReader {
  private readonly remembered = new Map<string, Statement[]>();
  private rememberedLength = 0;

  read({ passages, isCutShort }: Passages): Statement[] {
    if (passages[0]?.setting === 'file') return this.inLicenseFile(passages[0].text, isCutShort);
    const seen = new Set<string>();
    const found: Statement[] = [];
    for (const passage of passages) {
      for (const each of this.inPassage(passage)) {
        const key = `${each.expression} ${each.kind} ${each.changes.length} ${each.sideWork}`;
        if (!passage.isLater || !seen.has(key)) found.push(movedDown(each, passage.line - 1));
        seen.add(key);
      }
    }
    return found;
  }

  private inLicenseFile(text: string, isCutShort = false): Statement[] {
    const statements = this.detect(text, 'file');
    const unknown = statements.find(({ expression }) => expression === UNKNOWN);
    if (unknown) return statements.length > 1 ? statements : [{ ...unknown, pointer: pointerIn(text) }];
    // What lies past the limit could say anything.
    return isCutShort ? [...statements, statement('text', UNKNOWN, 1)] : statements;
  }

  private inPassage({ text, setting, ignoresTags }: Passage): Statement[] {
    if (setting === 'tags') return tagsIn(text);
    return this.detect(text, setting).filter(({ kind }) => !ignoresTags || kind !== 'tag');
  }

  private detect(text: string, setting: TextSetting): Statement[] {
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

function movedDown(found: Statement, lines: number): Statement {
  const changes = found.changes.map((change) => ({ ...change, line: change.line + lines }));
  return { ...found, startLine: found.startLine + lines, endLine: found.endLine + lines, changes };
}
