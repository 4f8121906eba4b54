// Deno.
import type { VersionFileKind } from '../ecosystem';

const formats = (): typeof import('./formats') => require('./formats') as typeof import('./formats');

export const versionFiles: VersionFileKind[] = [
  { names: ['deno.json', 'deno.jsonc'], format: () => formats().denoJson, keys: ['version'], manifest: 'package' },
];
