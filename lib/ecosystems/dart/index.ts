// Dart and Flutter.
import type { VersionFileKind } from '../ecosystem';

const formats = (): typeof import('./formats') => require('./formats') as typeof import('./formats');

export const versionFiles: VersionFileKind[] = [
  { names: ['pubspec.yaml'], format: () => formats().pubspec, keys: ['version'], manifest: 'package' },
];
