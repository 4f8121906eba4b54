// RubyGems and Bundler.
import type { PackageRules, VersionFileKind } from '../ecosystem';

const formats = (): typeof import('./formats') => require('./formats') as typeof import('./formats');

export const versionFiles: VersionFileKind[] = [
  { names: ['*.gemspec'], format: () => formats().gemspec, manifest: 'package' },
  { names: ['version.rb'], format: () => formats().versionRb },
];

export const packages = (): PackageRules => (require('./packages') as typeof import('./packages')).rules;
