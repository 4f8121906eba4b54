// CMake.
import type { VersionFileKind } from '../ecosystem';

const formats = (): typeof import('./formats') => require('./formats') as typeof import('./formats');

export const versionFiles: VersionFileKind[] = [
  { names: ['cmakelists.txt'], format: () => formats().cmakeLists, manifest: 'part' },
];
