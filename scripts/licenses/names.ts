// The names and addresses by which people refer to SPDX's licences.
import { gnuFamily, seriesOf } from '../../lib/license/catalog';
import { addressKey, isPadding, nameKey, type Family, type NameList } from '../../lib/license/text/name-list';
import { wordsOf } from '../../lib/license/text/words';
import { LICENSES } from './catalog';

/** What people write, where it is neither the id nor SPDX's name. */
const ALIASES: Record<string, string[]> = {
  '0BSD': ['Zero-Clause BSD', 'BSD 0-Clause'],
  'Apache-2.0': ['ASL 2', 'AL 2'],
  'BSD-2-Clause': [
    'Simplified BSD',
    'BSD Simplified',
    '2-Clause BSD',
    'Two-Clause BSD',
    'BSD Two-Clause',
    'FreeBSD License',
  ],
  'BSD-3-Clause': [
    ...['New', 'Modified', 'Revised', '3-Clause', 'Three-Clause'].flatMap((word) => [`${word} BSD`, `BSD ${word}`]),
    'Modified Berkeley Software Distribution',
    'Eclipse Distribution License',
    'Eclipse Distribution License 1.0',
    'EDL 1.0',
  ],
  'BSD-3-Clause-Clear': ['Clear BSD'],
  'BSD-4-Clause': ['Original BSD', '4-Clause BSD'],
  'BSL-1.0': ['Boost'],
  'BUSL-1.1': ['BSL 1.1'],
  'FSL-1.1-ALv2': ['FSL-1.1-Apache-2.0', 'Functional Source License, Version 1.1, Apache 2.0 Future License'],
  'CC0-1.0': ['CC0', 'Creative Commons Zero', 'Creative Commons CC0'],
  FTL: ['FreeType'],
  MIT: ['Expat', 'MIT/X11', 'MIT/Expat', 'MIT X', 'X11/MIT'],
  NCSA: ['University of Illinois Open Source License', 'UIUC'],
  'PSF-2.0': ['PSF', 'PSFL', 'Python Software Foundation License'],
  'UPL-1.0': ['Permissive License UPL'],
  WTFPL: ['Do What The Fuck You Want To Public License'],
  Zlib: ['zlib/libpng'],
};

/** More names for a licence's versions, by what their ids start with. */
const FAMILY_ALIASES: Record<string, string[]> = {
  Apache: ['Apache Software License', 'Apache Public License', 'ASL', 'ASF License'],
  CECILL: ['CeCILL License'],
  MPL: ['Mozilla License'],
  OLDAP: ['OpenLDAP Public License', 'OpenLDAP License'],
  OFL: ['Open Font License', 'SIL Open Font', 'SIL OFL'],
};

/** Where no version is named, the first is taken, but for these. */
const USUAL = [
  'Apache-2.0',
  'Artistic-1.0-Perl',
  'AFL-3.0',
  'CECILL-2.0',
  'EUPL-1.2',
  'LPPL-1.3c',
  'MPL-1.1',
  'OFL-1.1',
  'OLDAP-2.8',
  'OSL-3.0',
  'PHP-3.01',
  'ZPL-2.1',
];

/** Names for a kind of licence, with the one that is mostly meant. */
const KINDS = { bsd: 'BSD-3-Clause', 'mit style': 'MIT', 'mit like': 'MIT' };

/** Addresses that are in use beside those of the list. */
const ADDRESSES: Record<string, string> = {
  'apache.org/licenses/license-2.0': 'Apache-2.0',
  'apache.org/licenses/license-1.1': 'Apache-1.1',
  'boost.org/license_1_0': 'BSL-1.0',
  'creativecommons.org/publicdomain/zero/1.0': 'CC0-1.0',
  'eclipse.org/legal/epl-2.0': 'EPL-2.0',
  'eclipse.org/legal/epl-v10': 'EPL-1.0',
  'eclipse.org/legal/epl-v20': 'EPL-2.0',
  'eclipse.org/org/documents/edl-v10': 'BSD-3-Clause',
  'glassfish.dev.java.net/public/cddl+gpl_1_1': 'CDDL-1.1',
  'glassfish.java.net/public/cddl+gpl_1_1': 'CDDL-1.1',
  'mit-license.org': 'MIT',
  'mozilla.org/mpl/1.1': 'MPL-1.1',
  'mozilla.org/mpl/2.0': 'MPL-2.0',
  'oss.oracle.com/licenses/cddl+gpl-1.1': 'CDDL-1.1',
  'unlicense.org': 'Unlicense',
};

const COMMONS_TERMS: Record<string, string[]> = {
  BY: ['Attribution'],
  NC: ['NonCommercial', 'Non-Commercial'],
  ND: ['NoDerivatives', 'No Derivatives', 'NoDerivs', 'No Derivs', 'No Derivative Works'],
  SA: ['ShareAlike', 'Share Alike'],
};

const wordsIn = (name: string): string[] => wordsOf(name).words;

/** Each way to spell out the terms of a Creative Commons licence, such as `CC-BY-SA`. */
function commonsNames(stem: string): string[] {
  let names = [''];
  for (const term of stem.split('-').slice(1))
    names = names.flatMap((name) => (COMMONS_TERMS[term] ?? []).map((words) => `${name} ${words}`));
  return [...names, stem.slice('CC'.length)].flatMap((name) => [
    `Creative Commons ${name}`,
    `Creative Commons License ${name}`,
    `CC ${name}`,
  ]);
}

const OTHERS = LICENSES.filter(({ id }) => !gnuFamily(id));

function familiesOf(): Record<string, Family> {
  const byStem = new Map<string, { family: Family; names: Set<string> }>();
  for (const { id, name } of OTHERS) {
    const [, stem, version] = /^(.+)-(\d+\.\d+)[a-z]?$/.exec(id) ?? [];
    if (!stem || !version) continue;
    const usual = USUAL.find((each) => each.startsWith(`${stem}-`)) ?? (stem.startsWith('CC-BY') ? `${stem}-3.0` : id);
    const { family, names } = byStem.get(stem) ?? { family: { versions: {}, usual }, names: new Set([stem]) };
    family.versions[version] = id;
    const stated = stem.startsWith('CC-BY')
      ? commonsNames(stem)
      : [name.replace(/,? (?:v\.? ?|version )?\d+\.\d.*$/i, '')];
    for (const each of [...stated, ...(FAMILY_ALIASES[stem] ?? [])]) names.add(each);
    byStem.set(stem, { family, names });
  }
  const named = [...byStem.values()].flatMap(({ family, names }) =>
    [...names].map((name): [string, Family] => {
      // A licence of which there is one version is known without it.
      const isOnly = Object.keys(family.versions).length === 1;
      return [wordsIn(name).join(' ').replace(/^the /, ''), { ...family, ...(isOnly && { isOnly }) }];
    }),
  );
  const kinds = Object.entries(KINDS).map(([name, usual]): [string, Family] => [name, { versions: {}, usual }]);
  return Object.fromEntries([...named, ...kinds]);
}

function addressesOf(): Record<string, string> {
  // A project's page of licences may hold many, so it stands only for the one that is named after the project.
  const isOthersPage = (key: string, id: string): boolean =>
    /\/(?:licen[sc]es?|legal)$/.test(key) && !key.includes(seriesOf(id).toLowerCase());
  const listed = OTHERS.flatMap(({ id, url }) =>
    url && !isOthersPage(addressKey(url), id) ? [[addressKey(url), id] as const] : [],
  );
  // A page that several licences share, a site's front page or a project's source says nothing by itself.
  const isTelling = (key: string): boolean =>
    /licen|legal|\d\.\d/.test(key) &&
    !/git(?:hub|lab)/.test(key) &&
    listed.filter(([other]) => other === key).length === 1;
  const commons = OTHERS.flatMap(({ id }) => {
    const [, terms, version] = /^cc-(by[a-z-]*)-(\d\.\d)$/.exec(id.toLowerCase()) ?? [];
    return terms ? [[`creativecommons.org/licenses/${terms}/${version}`, id] as const] : [];
  });
  return { ...Object.fromEntries([...listed.filter(([key]) => isTelling(key)), ...commons]), ...ADDRESSES };
}

export function buildNameList(): NameList {
  const spelled = OTHERS.flatMap(({ id, name }) =>
    [id, name, ...(ALIASES[id] ?? [])].map((each) => ({ id, words: wordsIn(each) })),
  );
  const keys = spelled.map(({ id, words }) => [nameKey(words), id] as const).filter(([key]) => key);
  const families = familiesOf();
  const names = [...spelled.map(({ words }) => words), ...Object.keys(families).map((name) => name.split(' '))];
  return {
    // Where names collide, the shorter id is the plain licence.
    keys: Object.fromEntries(keys.sort((a, b) => b[1].length - a[1].length)),
    families,
    firstWords: [...new Set(names.flatMap((words) => words.find((word) => !isPadding(word)) ?? []))],
    words: [...new Set(names.flat())],
    addresses: addressesOf(),
  };
}
