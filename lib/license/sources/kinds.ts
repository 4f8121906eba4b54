// What a file's name says about where a licence may be in it.
import { basename, dirname } from 'node:path';
import { catalog, currentId } from '../catalog';

/** A `license` file must hold one. A `legal` file may, and is read in the same way. */
export type FileKind = 'license' | 'legal' | 'readme' | 'prose' | 'source' | 'none';

const PROSE = /\.(?:txt|text|md|markdown|mkd|mdown|rst|rest|adoc|asciidoc|html?|xhtml|rdoc|org|textile|pod|rtf)$/i;
const NO_COMMENTS =
  /\.(?:map|json|lock|png|jpe?g|gif|ico|webp|woff2?|[ot]tf|eot|pdf|zip|t?gz|xz|bz2|zst|jar|wasm|node|exe|dll|so|dylib|[ao]|class|pyc|mp[34]|rpt)$/i;

const LICENSE_WORD = /^(?:(?:un)?licen[sc]es?|copying)$/i;
const LEGAL_WORD =
  /licen[sc](?:e|ing)|copying|copyright|copyleft|^(?:notices?|legal|ofl|eula|thirdparty\w*|[al]?gpl(?:v)?|mit|bsd|apache|mpl|artistic)$/i;

/** The other words of names such as COPYING.LESSER, MIT-LICENSE and LICENSE.APACHE2. */
const QUALIFIER =
  /^(?:mit|bsd|isc|apache|asl|[al]?gplv?|g?fdl|mpl|epl|cddl|cc|by|sa|zlib|boost|artistic|ofl|lesser|lib|library|runtime|clause|v|code|docs?|old|new|en|third|party|thirdparty|rd|oss|commercial|enterprise|ee|bin)$/i;

export const isProse = (name: string): boolean => PROSE.test(name) || !name.includes('.');

/** The licence that a file such as `LICENSES/MIT.txt` is named after. */
export const idInName = (path: string): string | undefined =>
  currentId(
    basename(path)
      .replace(PROSE, '')
      .replace(/^(?:licen[sc]e|copying)[._-]/i, ''),
  );

/** Whether a licence file is named after some other work, as COPYING.ffmpeg is. */
export function isNamedForOther(path: string): boolean {
  const words = basename(path)
    .replace(PROSE, '')
    .split(/[^a-z]+/i)
    .filter(Boolean);
  const isOther = (word: string): boolean =>
    !LICENSE_WORD.test(word) && !QUALIFIER.test(word) && !/^(?:only|or|later|gnu)$/i.test(word);
  return /^(?:licen[sc]e|copying)[._-]/i.test(basename(path)) && words.some(isOther) && !idInName(path);
}

/** Any file of another kind than `source` has one of these in its name or its folder's, or is no code. */
const TELLING = /licen|copy|readme|legal|notice|thirdparty/i;
const CODE = /\.(?:[cm]?[jt]sx?|go|py|rs|java|[ch]|css)$/;

export function kindOf(path: string): FileKind {
  // This settles most files at once.
  if (CODE.test(path.slice(-5)) && !TELLING.test(path)) return 'source';
  const name = basename(path).trim();
  if (NO_COMMENTS.test(name)) return 'none';
  const stem = name.replace(PROSE, '');
  if (/^readme(?:[._-][a-z]{2}(?:[_-][a-z]{2})?)?$/i.test(stem)) return 'readme';
  if (/^eula$/i.test(stem)) return 'license';
  if (/^(?:authors|contributors|notice|patents|credits|dep5)$/i.test(stem)) return 'legal';
  if (/^licen[sc]es?$/i.test(basename(dirname(path))) && (isProse(name) || idInName(name))) {
    if (catalog().exceptions.includes(idInName(name) ?? '')) return 'none';
    const isInLicensesFolder = /^licen[sc]es$/i.test(basename(dirname(path)));
    return isInLicensesFolder || LICENSE_WORD.test(stem) ? 'license' : 'legal';
  }
  const words = stem.split(/[^a-z]+/i).filter(Boolean);
  const named = words.find((word) => LICENSE_WORD.test(word));
  if (named && words.every((word) => word === named || QUALIFIER.test(word))) return 'license';
  // In capitals it is a licence file whatever follows, but for a program such as LICENSE.js.
  if (named && named === named.toUpperCase() && (isProse(name) || !/\.[a-z]{1,4}$/.test(name)))
    return words.at(-1) === named && stem.includes('.') ? 'legal' : 'license';
  if (words.some((word) => LEGAL_WORD.test(word)) && (isProse(name) || /\.[\d.]+$/.test(name))) return 'legal';
  if (/-\d\.\d$/.test(name) && idInName(name)) return 'legal';
  if (/^(?:copying|licen[sc]e)\.[a-z]{5,}$/i.test(name)) return 'legal';
  return PROSE.test(name) ? 'prose' : 'source';
}

const DEPENDENCY_FOLDER =
  /^(?:node_modules|bower_components|vendor|vendored|third[_-]?party|(?:site|dist)-packages|\.m2|\.cargo|\.yarn)$/i;

/** Whether a folder is one that other people's code is installed or copied into. */
export const holdsDependencies = (folder: string): boolean => DEPENDENCY_FOLDER.test(basename(folder));
