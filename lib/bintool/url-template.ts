// Makes a template of a release's plain download address, so that it serves other versions and platforms too.
import { escapeRegExp } from '../system/regexp';
import type { ToolDefinition } from './definition';
import { impliedPlatform, mayNamePlatform, platformIn, type PlatformWord } from './platform-words';

const ARCHIVE_EXTENSIONS = ['.tar.gz', '.zip', '.tar.xz', '.tgz', '.tar.bz2', '.tar.zst', '.gz', '.xz', '.bz2'];

export const usualArchiveExt = (os: string): string => (os === 'windows' ? '.zip' : '.tar.gz');

const ACTION = /(\{\{.*?\}\})/;

/** Changes what stands outside a template's actions. */
const inPlainText = (template: string, change: (text: string) => string): string =>
  template
    .split(ACTION)
    .map((part, index) => (index % 2 === 0 ? change(part) : part))
    .join('');

function splitUrl(url: string): [origin: string, path: string, query: string] {
  const [, origin = '', path = '', query = ''] = /^(\w+:\/\/[^/]*)?([^?]*)([^]*)$/.exec(url) ?? [];
  return [origin, path, query];
}

/** Puts `.Version` where this version is written out. A version of one or two characters could be anything. */
export function withVersionVariable(template: string, version: string): string {
  const bare = version.replace(/^v(?=\d)/, '');
  if (bare.length < 3) return template;
  const pattern = new RegExp(`(v?)(?<!\\d|\\d\\.)${escapeRegExp(bare)}(?!\\d|\\.\\d+(?![\\da-z]))`, 'g');
  const variable = (_: string, v: string): string => {
    if (bare === version) return `${v}{{.Version}}`;
    return v ? '{{.Version}}' : '{{trimPrefix "v" .Version}}';
  };
  const [origin, path, query] = splitUrl(template);
  return origin + inPlainText(path + query, (text) => text.replace(pattern, variable));
}

/** The platform that an address has written out, where it has no variable for that part. Mere signs count `withSigns`. */
export function writtenPlatform(url: string, name: string, withSigns = false): ReturnType<typeof platformIn> {
  // A template with branches has been written with care.
  if (/\{\{-?\s*(?:if|with)\b/.test(url)) return {};
  const standIn = (action: string): string => (action.includes('.GOOS') ? 'linux' : '~');
  const [, path, query] = splitUrl(url.replace(new RegExp(ACTION, 'g'), standIn));
  const parts = path.split('/');
  const text = parts.filter((_, index) => mayNamePlatform(parts, index)).join('/');
  const named = platformIn(`${text}/${query}`, name);
  const implied = withSigns ? impliedPlatform(text) : {};
  const [os, arch] = [named.os ?? implied.os, named.arch ?? implied.arch];
  return { os: url.includes('.GOOS') ? undefined : os, arch: url.includes('.GOARCH') ? undefined : arch };
}

function withWord(template: string, word: PlatformWord | undefined, variable: string): string {
  if (!word) return template;
  const pattern = new RegExp(`(?<![A-Za-z\\d])${word.text}(?![A-Za-z])`, 'g');
  return inPlainText(template, (text) => text.replace(pattern, variable));
}

function withPlatformVariables(template: string, { os, arch }: ReturnType<typeof platformIn>): string {
  const general = (text: string): string => withWord(withWord(text, os, '{{.GOOS}}'), arch, '{{.GOARCH}}');
  const [origin, path, query] = splitUrl(template);
  const parts = path.split('/');
  const changed = parts.map((part, index) => (!origin || mayNamePlatform(parts, index) ? general(part) : part));
  return origin + changed.join('/') + general(query);
}

/** `spellings` gains what makes the template give this extension on this system. */
function withExtensionVariable(template: string, os: string, spellings: Record<string, string>): string {
  if (template.includes('?')) return template;
  const extension = ARCHIVE_EXTENSIONS.find((each) => template.endsWith(each));
  if (extension) {
    if (extension !== usualArchiveExt(os)) spellings[`${os}/${usualArchiveExt(os)}`] = extension;
    return `${template.slice(0, -extension.length)}{{.ArchiveExt}}`;
  }
  if (os === 'windows' && !template.endsWith('.exe')) spellings['windows/.exe'] = '';
  return `${template.replace(/\.exe$/, '')}{{.BinExt}}`;
}

/** The definition with templates that give its own addresses, for its version and on the platform that they name. */
export function withTemplates(definition: ToolDefinition, name: string): ToolDefinition {
  const { url = '', version, checksums, member, archiveExt, binExt } = definition;
  const { os, arch } = writtenPlatform(url, name);
  const spellings: Record<string, string> = {};
  for (const word of [os, arch]) if (word && word.text !== word.meaning) spellings[word.meaning] = word.text;
  const general = (text: string): string => withVersionVariable(withPlatformVariables(text, { os, arch }), version);
  const hasOwnExtension = archiveExt !== undefined || binExt !== undefined;
  const template = os && !hasOwnExtension ? withExtensionVariable(general(url), os.meaning, spellings) : general(url);
  const all = { ...spellings, ...definition.spellings };
  return {
    ...definition,
    url: template,
    checksums: checksums?.startsWith(url) ? template + checksums.slice(url.length) : checksums && general(checksums),
    member: member && general(member),
    spellings: Object.keys(all).length > 0 ? all : undefined,
  };
}
