// Elixir's Mix.
import type { VersionFileKind } from '../ecosystem';

const formats = (): typeof import('./formats') => require('./formats') as typeof import('./formats');

export const versionFiles: VersionFileKind[] = [
  { names: ['mix.exs'], format: () => formats().mixExs, manifest: 'package' },
];
