// Where package.json lists what it needs, and where npm puts it.
export const PRODUCTION_FIELDS = ['dependencies', 'optionalDependencies', 'peerDependencies'];

/** Node looks for a package in the nearest node_modules, and then in those above. `from` and the results start at the root. */
export function placesOfPackage(name: string, from: string): string[] {
  const parts = from ? from.split('/') : [];
  return [...parts, ''].map((_, up) => [...parts.slice(0, parts.length - up), 'node_modules', name].join('/'));
}
