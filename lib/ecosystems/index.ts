import type { Ecosystem } from './ecosystem';

/** One line for each folder. Among manifests that agree on a version, that of the earliest ecosystem is the source. */
export const ECOSYSTEMS: readonly Ecosystem[] = [
  require('./npm') as typeof import('./npm'),
  require('./deno') as typeof import('./deno'),
  require('./go') as typeof import('./go'),
  require('./cargo') as typeof import('./cargo'),
  require('./python') as typeof import('./python'),
  require('./composer') as typeof import('./composer'),
  require('./dart') as typeof import('./dart'),
  require('./helm') as typeof import('./helm'),
  require('./ruby') as typeof import('./ruby'),
  require('./elixir') as typeof import('./elixir'),
  require('./maven') as typeof import('./maven'),
  require('./gradle') as typeof import('./gradle'),
  require('./dotnet') as typeof import('./dotnet'),
  require('./cmake') as typeof import('./cmake'),
  require('./conda') as typeof import('./conda'),
];
