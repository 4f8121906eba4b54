export interface Challenge {
  scheme: 'basic' | 'bearer';
  realm?: string;
  service?: string;
  scope?: string;
}

/** The challenge to answer among those of a WWW-Authenticate header. Quoted values may hold commas. */
export function parseChallenge(header = ''): Challenge | undefined {
  const offered: [scheme: string, parameters: Map<string, string>][] = [];
  for (const [, name = '', quoted, bare] of header.matchAll(/([\w-]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g)) {
    const value = quoted?.replace(/\\(.)/g, '$1') ?? bare;
    if (value === undefined) offered.push([name.toLowerCase(), new Map<string, string>()]);
    else offered.at(-1)?.[1].set(name.toLowerCase(), value);
  }
  for (const scheme of ['bearer', 'basic'] as const) {
    const parameters = offered.find(([name]) => name === scheme)?.[1];
    if (parameters)
      return {
        scheme,
        realm: parameters.get('realm'),
        service: parameters.get('service'),
        scope: parameters.get('scope'),
      };
  }
  return undefined;
}
