// Looks for a platform's download under the spellings that publishers usually give it.
import { isPlatform, parsePlatform, PROCESSORS } from '../system/platform';
import type { ToolDefinition } from './definition';
import { NotFoundError } from './download';
import { SYSTEMS, UNIVERSAL } from './platform-words';
import { Tool } from './tool';
import { usualArchiveExt } from './url-template';

/** The spellings to add. The first choice is always to add none. */
type Choice = Record<string, string>;

const isTriple = (word: string): boolean => /^(?:unknown|apple|pc)-/.test(word);

function choicesOf(key: string, current: string, words: readonly string[]): Choice[] {
  return [{}, ...[...new Set(words)].filter((word) => word !== current).map((word) => ({ [key]: word }))];
}

/** A publisher names all systems in one style: as Rust does, or with a capital, or plainly. */
function systemChoices(tool: Tool): Choice[] {
  const { os, arch } = tool.platform;
  const { url = '', spellings = {}, sha256 = {} } = tool.definition;
  if (!url.includes('.GOOS')) return [{}];
  const inUse = Object.keys(SYSTEMS).flatMap((name) => spellings[name] ?? []);
  const words = (SYSTEMS[os] ?? []).filter((word) => isTriple(word) === inUse.some(isTriple));
  const styled = inUse.some((word) => /^[A-Z]/.test(word)) ? [capitalised(os), ...words] : words;
  const isSystemSettled = Object.keys(sha256).some((pinned) => pinned.startsWith(`${os}-`));
  return choicesOf(isSystemSettled ? `${arch}/${os}` : os, tool.spelled(os), styled);
}

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

function processorChoices(tool: Tool): Choice[] {
  const { os, arch } = tool.platform;
  const { url = '', spellings = {} } = tool.definition;
  if (!url.includes('.GOARCH') || `${os}/${arch}` in spellings) return [{}];
  return choicesOf(`${os}/${arch}`, tool.spelled(arch), [
    ...(PROCESSORS[arch] ?? []).slice(0, 4),
    ...(os === 'darwin' ? UNIVERSAL : []),
  ]);
}

function extensionChoices(tool: Tool): Choice[] {
  const { os } = tool.platform;
  const { url = '', spellings = {}, archiveExt = usualArchiveExt(os) } = tool.definition;
  const inUse = Object.entries(spellings).flatMap(([key, word]) => (/\/\.(?:tar\.gz|zip)$/.test(key) ? word : []));
  if (url.includes('.ArchiveExt'))
    return choicesOf(`${os}/${archiveExt}`, tool.spelled(archiveExt), [
      ...inUse,
      '.tar.gz',
      '.zip',
      ...(os === 'windows' ? ['.exe'] : []),
    ]);
  return url.endsWith('{{.BinExt}}') && os === 'windows'
    ? choicesOf('windows/.exe', tool.spelled('.exe'), ['', '.zip'])
    : [{}];
}

/** Whether the platforms that have checksums keep their addresses. */
async function keepsPins({ config, name, definition }: Tool, changed: ToolDefinition): Promise<boolean> {
  for (const platform of Object.keys(definition.sha256 ?? {})
    .filter(isPlatform)
    .map(parsePlatform)) {
    const [before, after] = await Promise.all(
      [definition, changed].map((each) => Tool.of(config, name, each, platform)),
    );
    if ((await before?.url()) !== (await after?.url())) return false;
  }
  return true;
}

interface Found<T> {
  tool: Tool;
  /** Empty if the definition was right as it stood. */
  spellings: Choice;
  result: T;
}

/** Calls `use` with the tool and then, while that finds no download, with the tool under other spellings. */
export async function trySpellings<T>(tool: Tool, use: (spelled: Tool) => Promise<T>): Promise<Found<T>> {
  const { config, name, definition, platform } = tool;
  const choices = extensionChoices(tool).flatMap((extension) =>
    processorChoices(tool).flatMap((arch) => systemChoices(tool).map((os) => ({ ...os, ...arch, ...extension }))),
  );
  let first: unknown;
  // Those that change least come first.
  for (const spellings of choices.sort((a, b) => Object.keys(a).length - Object.keys(b).length)) {
    const changed = { ...definition, spellings: { ...definition.spellings, ...spellings } };
    if (first && !(await keepsPins(tool, changed))) continue;
    const spelled = first ? await Tool.of(config, name, changed, platform) : tool;
    try {
      return { tool: spelled, spellings, result: await use(spelled) };
    } catch (error) {
      if (!(error instanceof NotFoundError)) throw error;
      first ??= error;
    }
  }
  throw first;
}
