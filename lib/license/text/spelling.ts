// Words that SPDX's matching guidelines treat as the same.

const SAME = new Map(
  Object.entries({
    '&': 'and',
    '©': 'copyright',
    acknowledgement: 'acknowledgment',
    acknowledgements: 'acknowledgments',
    analogue: 'analog',
    artefact: 'artifact',
    catalogue: 'catalog',
    centre: 'center',
    cheque: 'check',
    fulfil: 'fulfill',
    https: 'http',
    judgement: 'judgment',
    merchantibility: 'merchantability',
    offence: 'offense',
    owner: 'holder',
    owners: 'holders',
    practise: 'practice',
    programme: 'program',
    whilst: 'while',
    wilful: 'willful',
  }),
);

const BRITISH =
  /licenc|(?<=[a-z]{3}[il])s(?=(?:e|ed|es|ing|ation|ations)$)|(?<=(?:fav|lab|hon|behavi)o)ur|(?<=(?:cance|labe|mode|signa)l)l(?=ed|ing)/;
/** These have an s in America too. */
const ALWAYS_S = /^(?:otherwise|enterprises?|advertis\w+)$/;
const AMERICAN: Record<string, string> = { licenc: 'licens', s: 'z', ur: 'r', l: '' };

/**
 * One spelling for a word, whatever its case and accents, and whether it is British or American. It is a key, and need
 * not be English.
 */
export function normalWord(word: string): string {
  const lower = /^[ -~]*$/.test(word)
    ? word.toLowerCase()
    : word.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  if (ALWAYS_S.test(lower)) return lower;
  return SAME.get(lower) ?? lower.replace(BRITISH, (part) => AMERICAN[part] ?? part);
}
