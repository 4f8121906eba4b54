// Maven.
import type { PackageRules, VersionFileKind } from '../ecosystem';

const formats = (): typeof import('./formats') => require('./formats') as typeof import('./formats');

export const versionFiles: VersionFileKind[] = [
  { names: ['pom.xml'], format: () => formats().mavenPom, markers: 'beside', manifest: 'part' },
  { names: ['maven.config'], format: () => formats().mavenConfig },
];

export const packages = (): PackageRules => (require('./packages') as typeof import('./packages')).rules;
