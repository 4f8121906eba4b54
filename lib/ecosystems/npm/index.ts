// npm, pnpm and Yarn.
import type { Ecosystem, PackageRules, VersionFileKind } from '../ecosystem';

const formats = (): typeof import('./formats') => require('./formats') as typeof import('./formats');

export const versionFiles: VersionFileKind[] = [
  {
    names: ['package.json'],
    format: () => formats().packageJson,
    keys: ['version'],
    markers: 'format',
    manifest: 'package',
  },
  { names: ['package-lock.json', 'npm-shrinkwrap.json'], format: () => formats().packageLock, markers: 'format' },
];

export const workspace: Ecosystem['workspace'] = {
  at: (folder, files) => (require('./workspace') as typeof import('./workspace')).npmWorkspaceAt(folder, files),
  tag: '{name}@{version}',
};

export const packages = (): PackageRules => (require('./packages') as typeof import('./packages')).rules;
