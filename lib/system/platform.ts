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
