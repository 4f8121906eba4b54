import { excerpt, UsageError } from './errors';
import { arch, platform } from './host';

/** By Go's names. */
export interface Platform {
  os: string;
  arch: string;
}

const GO_NAMES: Record<string, string> = {
  win32: 'windows',
  sunos: 'solaris',
  x64: 'amd64',
  ia32: '386',
  ppc64: 'ppc64le',
};
const PLATFORM =
  /^(linux|darwin|windows|(?:free|open|net)bsd|dragonfly|solaris|illumos|aix|android|plan9|js|wasip1)[-/]([a-z\d]+)$/;

/** What publishers, `uname -m` and Debian call each processor, by Go's name. The likelier spellings come first. */
export const PROCESSORS: Record<string, string[]> = {
  amd64: ['amd64', 'x86_64', 'x64', 'x86-64', '64bit', '64-bit'],
  arm64: ['arm64', 'aarch64', 'ARM64', 'aarch_64', 'arm64v8'],
  '386': ['386', 'i386', 'i686', 'x86', '32bit'],
  arm: ['arm', 'armv7', 'armv6', 'armhf', 'arm32'],
  ppc64le: ['ppc64le', 'ppc64el'],
  s390x: ['s390x'],
  riscv64: ['riscv64'],
  ppc64: ['ppc64'],
  loong64: ['loong64', 'loongarch64'],
  mips: ['mips', 'mipsle'],
  mips64: ['mips64', 'mips64le'],
};

export const HOST: Platform = { os: GO_NAMES[platform] ?? platform, arch: GO_NAMES[arch] ?? arch };

export const USUAL_PLATFORMS = ['linux-amd64', 'linux-arm64', 'darwin-amd64', 'darwin-arm64', 'windows-amd64'];

export const platformName = ({ os, arch }: Platform): string => `${os}-${arch}`;

export const isPlatform = (text: string): boolean => PLATFORM.test(text);

export function parsePlatform(text: string): Platform {
  const [, os, arch] = PLATFORM.exec(text) ?? [];
  if (!os || !arch)
    throw new UsageError(`"${excerpt(text)}" is no platform; write it like linux-arm64 or darwin/amd64`);
  return { os, arch };
}
