/** One setting. `key` is `section.subsection.name`, with section and name in lower case. */
export type Setting = readonly [key: string, value: string];

const SECTION = /[ \t]*\[([\w.-]+)(?:[ \t]+"((?:[^"\\\n]|\\.)*)")?\]/y;
const ENTRY = /[ \t]*([a-z][\w-]*)[ \t]*(?:=[ \t]*((?:[^\n"\\#;]|\\[^]|"(?:[^"\\\n]|\\[^])*")*))?/iy;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', b: '\b', '\n': '' };

function unescape(raw: string): string {
  if (!raw.includes('\\') && !raw.includes('"')) return raw.trimEnd();
  return raw.trimEnd().replace(/\\([^])|"/g, (_, escaped?: string) => (escaped ? (ESCAPES[escaped] ?? escaped) : ''));
}

/** Reads git's configuration format, in order. isomorphic-git can too, but takes longer to load than a run lasts. */
export function parseConfig(file: string): Setting[] {
  const text = file.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
  const settings: Setting[] = [];
  let section = '';
  for (let at = 0; at < text.length; at = text.indexOf('\n', at) + 1 || text.length) {
    SECTION.lastIndex = at;
    const [, name, subsection] = SECTION.exec(text) ?? [];
    if (name) {
      section = name.toLowerCase() + (subsection === undefined ? '' : `.${subsection.replace(/\\(.)/g, '$1')}`);
      at = SECTION.lastIndex;
    }
    ENTRY.lastIndex = at;
    const [, key, raw] = ENTRY.exec(text) ?? [];
    if (key) {
      settings.push([`${section}.${key.toLowerCase()}`, raw === undefined ? 'true' : unescape(raw)]);
      at = ENTRY.lastIndex;
    }
  }
  return settings;
}

/** Reads the output of `git config --list -z`. */
export function parseListing(output: string): Setting[] {
  return output.split('\0').map((entry) => {
    const [key = '', ...value] = entry.split('\n');
    return [key, value.join('\n')];
  });
}
