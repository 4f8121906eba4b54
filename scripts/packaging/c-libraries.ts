// The C and C++ libraries that Node needs on Linux. They come from this machine's Debian or Ubuntu packages, whose
// records say which source each was built from.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, join } from 'node:path';
import { HOST, type Platform } from './runtimes';

export const LOADERS: Partial<Record<Platform, string>> = {
  'linux-amd64': 'ld-linux-x86-64.so.2',
  'linux-arm64': 'ld-linux-aarch64.so.1',
};

interface Library {
  title: string;
  package: string;
  files: string[];
  license: string;
  /** Names in /usr/share/common-licenses. The package's copyright file only refers to them. */
  licenseTexts: string[];
  /** The start of its source package's name. */
  source: string;
  upstream: string;
}

interface InstalledLibraries {
  /** The path of each file, by the name that the loader looks for. */
  files: Map<string, string>;
  notices: string;
}

/** This machine lacks the packages. */
export class MissingLibraries extends Error {}

const GCC = {
  license: 'GPL-3.0-or-later WITH GCC-exception-3.1',
  licenseTexts: ['GPL-3'],
  source: 'gcc-',
  upstream: 'https://gcc.gnu.org/',
};

const librariesFor = (loader: string): Library[] => [
  {
    title: 'GNU C Library',
    package: 'libc6',
    // An old Debian or Ubuntu looks users up with libnss_compat, and its own copy does not fit a newer glibc.
    files: [loader, 'libc.so.6', 'libm.so.6', 'libdl.so.2', 'libpthread.so.0', 'libnss_compat.so.2'],
    license: 'LGPL-2.1-or-later',
    licenseTexts: ['LGPL-2.1', 'GPL-2'],
    source: 'glibc',
    upstream: 'https://sourceware.org/glibc/',
  },
  { ...GCC, title: 'GNU C++ Library', package: 'libstdc++6', files: ['libstdc++.so.6'] },
  { ...GCC, title: 'GCC support library', package: 'libgcc-s1', files: ['libgcc_s.so.1'] },
];

function askDpkg(...args: string[]): string | undefined {
  const { status, stdout } = spawnSync('dpkg-query', args, { encoding: 'utf8' });
  return status === 0 ? stdout : undefined;
}

/** As `name=version`. A package for another processor is repackaged, and names the real source under Built-Using. */
function sourceOf(installed: string, { source }: Library): string {
  const fields = askDpkg('--show', '--showformat=${Built-Using}, ${source:Package} (= ${source:Version})', installed);
  for (const [, name = '', version = ''] of (fields ?? '').matchAll(/(\S+) \(= ([^)]+)\)/g)) {
    if (name.startsWith(source)) return `${name}=${version}`;
  }
  throw new Error(`the package ${installed} does not name its source`);
}

function heading(title: string): string {
  return `\n${'='.repeat(80)}\n${title}\n\n`;
}

function noticeOf(installed: string, library: Library): string {
  const distribution = /^PRETTY_NAME="?([^"\n]+)/m.exec(readFileSync('/etc/os-release', 'utf8'))?.[1];
  const lines = [
    `Files in lib/duat: ${library.files.join(', ')}`,
    `They are unchanged from the package ${installed} of ${distribution}, and you may replace them.`,
    `Source: apt-get source ${sourceOf(installed, library)}`,
    `Upstream: ${library.upstream}`,
  ];
  return `${heading(`${library.title} (${library.license})`)}${lines.join('\n')}\n`;
}

export function findLibraries(platform: Platform, loader: string): InstalledLibraries {
  const arch = platform.replace('linux-', '');
  const libraries = librariesFor(loader);
  const packageOf = (library: Library): string =>
    platform === HOST ? `${library.package}:${arch}` : `${library.package}-${arch}-cross`;
  const files = new Map<string, string>();
  const summaries: string[] = [];
  // Several packages share these, and each is printed once.
  const texts = new Set<string>();
  for (const library of libraries) {
    const installed = packageOf(library);
    const paths = askDpkg('--listfiles', installed)?.split('\n') ?? [];
    for (const name of library.files) {
      const path = paths.find((each) => basename(each) === name && existsSync(each));
      if (!path) throw new MissingLibraries(`it needs the Debian packages ${libraries.map(packageOf).join(', ')}`);
      files.set(name, realpathSync(path));
    }
    summaries.push(noticeOf(installed, library));
    texts.add(realpathSync(join('/usr/share/doc', installed.replace(/:.*/, ''), 'copyright')));
    for (const name of library.licenseTexts) texts.add(join('/usr/share/common-licenses', name));
  }
  const quoted = [...texts].map((path) => heading(path) + readFileSync(path, 'utf8'));
  return { files, notices: [...summaries, ...quoted].join('') };
}
