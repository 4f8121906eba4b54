import { excerpt, listSome } from '../../system/errors';
import { MIB, readBytes } from '../../system/files/read';
import { valueAt } from '../../system/formats/data';
import { lineAt, requireUnicode } from '../../system/formats/encoding';
import { findRepeatedKey, offsetsIn, parseJsonWithComments } from '../../system/formats/json-comments';
import { FORMAT_VERSION, SettingsError, type Settings } from './settings';
import { problemsOf, type Problem } from './validate';

const MAX_MIB = 1;
const MOST_PROBLEMS_SHOWN = 10;

/** A newer format may have any keys, so nothing else is said of it. */
function problemsIn(data: unknown): Problem[] {
  const format = valueAt(data, 'formatVersion');
  if (typeof format !== 'number' || format <= FORMAT_VERSION) return problemsOf(data);
  const message = `format ${format} is newer than this duat, which reads format ${FORMAT_VERSION}; upgrade duat`;
  return [{ path: ['formatVersion'], message }];
}

/** Reports all that is wrong with the file together. `name` is the file's, for messages. */
export function readSettings(path: string, name: string): Settings {
  const bytes = readBytes(path, name);
  if (bytes.length > MAX_MIB * MIB) throw new SettingsError(`${name} is larger than the limit of ${MAX_MIB} MiB`);
  const text = requireUnicode(bytes, name);
  const data = parseJsonWithComments(text, name);
  const problems = problemsIn(data);
  if (problems.length > 0) {
    const offsetOf = offsetsIn(text, name);
    const lines = problems.map((problem, index) =>
      index < MOST_PROBLEMS_SHOWN ? `${name}:${lineAt(text, offsetOf(problem.path))}: ${problem.message}` : '',
    );
    throw new SettingsError(listSome(lines, MOST_PROBLEMS_SHOWN));
  }
  const repeated = findRepeatedKey(text);
  if (repeated)
    throw new SettingsError(
      `${name}:${lineAt(text, repeated.offset)}: ${excerpt(repeated.key)} is given twice; keep one`,
    );
  return data as Settings;
}
