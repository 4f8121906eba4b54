// What publishers call systems and processors, in the names of downloads and of folders.
import { type Platform, PROCESSORS } from '../system/platform';
import { escapeRegExp } from '../system/regexp';

/** By Go's name. The likelier spellings come first. */
export const SYSTEMS: Record<string, string[]> = {
  linux: ['linux', 'unknown-linux-musl', 'unknown-linux-gnu', 'linux-musl', 'linux-gnu'],
  darwin: ['darwin', 'apple-darwin', 'macos', 'macOS', 'osx', 'mac', 'macosx'],
  windows: ['windows', 'pc-windows-msvc', 'pc-windows-gnu', 'win', 'win32'],
  freebsd: ['freebsd', 'unknown-freebsd'],
  openbsd: ['openbsd'],
  netbsd: ['netbsd'],
  dragonfly: ['dragonfly'],
  solaris: ['solaris', 'sunos'],
  illumos: ['illumos'],
  aix: ['aix'],
  android: ['android', 'linux-android'],
  plan9: ['plan9'],
};

/** One file for both of macOS's processors. */
export const UNIVERSAL = ['universal', 'all'];

export interface PlatformWord {
  /** Go's name. */
  meaning: string;
  /** As it is written. */
  text: string;
}

function patternFor(table: Record<string, string[]>): RegExp {
  const words = Object.values(table).flat();
  // In "linux64", the digits are no part of the word.
  return new RegExp(
    `(?<![a-z\\d])(?:${words.sort((a, b) => b.length - a.length).join('|')})(?=$|[^a-z\\d]|(?:64|32)\\b)`,
    'gi',
  );
}

/** The last is taken, as the tool's own name comes first. */
function lastWord(text: string, table: Record<string, string[]>): PlatformWord | undefined {
  const found = text.match(patternFor(table))?.at(-1);
  const isFound = (word: string): boolean => word.toLowerCase() === found?.toLowerCase();
  const meaning = Object.keys(table).find((name) => table[name]?.some(isFound));
  return found && meaning ? { meaning, text: found } : undefined;
}

/** Words that show a system without being its name, so that no variable can stand for them. */
const SIGNS_OF_SYSTEMS: Record<string, RegExp> = {
  linux: /\b(?:ubuntu|debian|alpine|centos|musl|appimage)\b|\.(?:deb|rpm)$/i,
  darwin: /\.(?:dmg|pkg)$/i,
  windows: /\.(?:exe|msi)$/i,
};

/** The parts of a path that may name a platform: the last, and folders such as `linux/amd64` and `kit-linux-amd64`. */
export function mayNamePlatform(parts: readonly string[], index: number): boolean {
  const part = parts[index] ?? '';
  const hasNoOtherWord = !/[a-z]/i.test(part.replace(patternFor(SYSTEMS), '').replace(patternFor(PROCESSORS), ''));
  const hasBoth = lastWord(part, SYSTEMS) !== undefined && lastWord(part, PROCESSORS) !== undefined;
  return index === parts.length - 1 || hasNoOtherWord || hasBoth;
}

/** What a text shows of its platform in other ways, as `ubuntu` and `linux64` do. */
export function impliedPlatform(text: string): { os?: PlatformWord; arch?: PlatformWord } {
  const signs = Object.entries(SIGNS_OF_SYSTEMS).map(([meaning, sign]) => ({
    meaning,
    text: sign.exec(text)?.[0] ?? '',
  }));
  const [, bits] = /(?:linux|win|windows|mac|osx)(64|32)\b/i.exec(text) ?? [];
  return {
    os: signs.find((sign) => sign.text),
    arch: bits ? { meaning: bits === '64' ? 'amd64' : '386', text: bits } : undefined,
  };
}

/** The system and the processor that a text names. A word in the tool's own `name` names neither. */
export function platformIn(text: string, name: string): { os?: PlatformWord; arch?: PlatformWord } {
  const rest = text.replace(new RegExp(`(?<![a-z\\d])${escapeRegExp(name)}(?![a-z\\d])`, 'gi'), '/');
  return { os: lastWord(rest, SYSTEMS), arch: lastWord(rest, PROCESSORS) };
}

/** How foreign a path is: 2 if it names another system, 1 if another processor, and else 0. */
export function distanceFrom({ os, arch }: Platform, path: string, name: string): number {
  const named = platformIn(path, name);
  if (named.os && named.os.meaning !== os) return 2;
  const processor = named.arch ?? impliedPlatform(path).arch;
  return Number(processor !== undefined && processor.meaning !== arch);
}
