// Python, with uv, Poetry and setuptools.
import type { Ecosystem, PackageRules, VersionFileKind } from '../ecosystem';

const setuptools = (): typeof import('./setuptools') => require('./setuptools') as typeof import('./setuptools');

export const versionFiles: VersionFileKind[] = [
  {
    names: ['pyproject.toml'],
    format: () => (require('./pyproject') as typeof import('./pyproject')).pyproject,
    keys: ['project.version', 'tool.poetry.version'],
    markers: 'beside',
    manifest: 'package',
  },
  { names: ['setup.cfg'], format: () => setuptools().setupCfg, manifest: 'package' },
  { names: ['setup.py'], format: () => setuptools().setupPy, manifest: 'package' },
  { names: ['*.py'], format: () => (require('./modules') as typeof import('./modules')).pythonModule },
];

export const workspace: Ecosystem['workspace'] = {
  at: (folder, files) => (require('./uv') as typeof import('./uv')).uvWorkspaceAt(folder, files),
  tag: '{name}-v{version}',
};

export const packages = (): PackageRules => (require('./packages') as typeof import('./packages')).rules;
