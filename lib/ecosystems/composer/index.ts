// PHP's Composer.
import type { PackageRules, VersionFileKind } from '../ecosystem';

const formats = (): typeof import('./formats') => require('./formats') as typeof import('./formats');

export const versionFiles: VersionFileKind[] = [
  { names: ['composer.json'], format: () => formats().composerJson, keys: ['version'], manifest: 'package' },
];

export const packages = (): PackageRules => (require('./packages') as typeof import('./packages')).rules;
