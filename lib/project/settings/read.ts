import { listSome } from '../../system/errors';
import { MIB, readBytes } from '../../system/files/read';
import { parseJsonTree, valueOfTree, type JsonNode } from '../../system/formats/data';
import { lineAt, requireUnicode } from '../../system/formats/encoding';
import { FORMAT_VERSION, SettingsError, type Settings } from './settings';
import { problemsOf, type Problem } from './validate';

const MAX_MIB = 4;
const MOST_PROBLEMS_SHOWN = 10;

/** A newer format may have any keys, so nothing else is said of it. */
function newerFormat(tree: JsonNode): Problem | undefined {
  const format = tree.children?.find(({ children }) => children?.[0]?.value === 'formatVersion')?.children?.[1];
  if (typeof format?.value !== 'number' || format.value <= FORMAT_VERSION) return undefined;
  const message = `format ${format.value} is newer than this duat, which reads format ${FORMAT_VERSION}; upgrade duat`;
  return { offset: format.offset, message };
}

/** Reports all that is wrong with the file together. `name` is the file's, for messages. */
export function readSettings(path: string, name: string): Settings {
  const bytes = readBytes(path, name);
  if (bytes.length > MAX_MIB * MIB) throw new SettingsError(`${name} is larger than the limit of ${MAX_MIB} MiB`);
  const text = requireUnicode(bytes, name);
  const tree = parseJsonTree(text, name);
  const newer = newerFormat(tree);
  const problems = newer ? [newer] : [...problemsOf(tree)];
  if (problems.length === 0) return valueOfTree(tree) as Settings;
  const lines = problems.map(({ offset, message }, index) =>
    index < MOST_PROBLEMS_SHOWN ? `${name}:${lineAt(text, offset)}: ${message}` : '',
  );
  throw new SettingsError(listSome(lines, MOST_PROBLEMS_SHOWN));
}
