// Rust's Cargo.
import type { Ecosystem, PackageRules, VersionFileKind } from '../ecosystem';

const formats = (): typeof import('./formats') => require('./formats') as typeof import('./formats');

export const versionFiles: VersionFileKind[] = [
  {
    names: ['cargo.toml'],
    format: (key) => formats().cargoToml(key),
    keys: ['package.version', 'workspace.package.version'],
    markers: 'beside',
    manifest: 'package',
  },
];

export const workspace: Ecosystem['workspace'] = {
  at: (folder, files) => (require('./workspace') as typeof import('./workspace')).cargoWorkspaceAt(folder, files),
  tag: '{name}-v{version}',
};

export const packages = (): PackageRules => (require('./packages') as typeof import('./packages')).rules;
