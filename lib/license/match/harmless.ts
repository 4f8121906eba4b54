// What may stand beside a licence and take no right away, and the restrictions that count even in such a sentence.
import type { Phrases } from '../text/phrases';

/** These tie a whole sentence to a licence's own terms. */
export const REFERS_TO_LICENSE: Phrases = {
  exceptAsLicensed: /except (?:in compliance|according to|as (?:expressly )?(?:permitted|authorized))/,
  chosenVersion:
    /indicate (?:that you|your decision)|recipient may use your version|wish (?:to allow use|your version)/,
  eitherLicense: /(?:under|terms of) either license|then the option applies/,
  licenseDocument: /changing it is not allowed|not permit incorporating your program/,
};

/** These excuse only their own clause. */
export const HARMLESS_TOPICS: Phrases = {
  names: /endorse or promote|in advertising|trademarks?/,
  removingNotices: /(?:alter|remove) (?:\w+ ){0,3}(?:copyright )?notices?/,
  keepingNotices: /copyright (?:header|notice)s? (?:\w+ ){0,3}(?:intact|retained|preserved)/,
  noLimits: /no restrictions?|owe nothing/,
  opinions: /views and conclusions|not (?:mean|imply)/,
  contributions: /intentionally submitted/,
  gettingTheText:
    /not receive a copy|obtain (?:a copy|copies)|copy of (?:the|this) (?:\w+ )?license|language governing/,
  reserved: /all rights reserved$/,
  unlessNoted: /unless (?:\w+ )?(?:otherwise \w+|(?:specified|noted|stated|indicated) otherwise)/,
  thanks: /thanks?|thank you|grateful|acknowledge?ments|(?:supported|funded|sponsored) (?:in part )?by/,
  nextLicense: /(?:below|following|here) (?:is|are) (?:\w+ ){0,4}(?:licenses?|notices?)|following (?:\w+ )?licenses?/,
  licenseBelow: /(?:licenses?|notices?) (?:\w+ ){0,6}?(?:below|follows?|reproduced)/,
  whichApplies: /(?:one or both|which) (?:\w+ ){0,2}licenses? (?:\w+ )?(?:apply|applies)/,
  choice: /(?:may|can) (?:choose|select|pick|elect)|at your (?:option|choice|discretion)|also free to/,
  exception: /as (?:an|a special) exception|in the public domain/,
  patents: /patents?|infringed/,
  donations: /donat\w+|appreciated|(?:is|are) not required|buy (?:me|us) a|sponsor(?:ing)?/,
};

const NOT = '(?:(?:may|must|shall|can|will|do) ?not|(?:don|can) t|never|not (?:allowed|permitted) to)';
const PASS_ON = '(?:(?:re)?sell|(?:re)?distribute|modify|copy|host|rent|sublicense|reverse engineer)';
const PASSED_ON = '(?:(?:re)?sold|(?:re)?distributed|modified|copied|hosted|rented|sublicensed)';
const WORK = '(?:it|(?:copies of )?(?:this|the) (?:software|code|work|program|library|product|package|source))';
const NOT_OF_NAMES = '(?<!(?:marks?|logos?|names?|notices?|license|document) (?:(?!and |but )\\w+ ){0,6})';

export const FIRM_RESTRICTIONS: Phrases = {
  ban: new RegExp(
    `${NOT} (?:(?:\\w+ ){1,8}?(?:or|nor) )?(?:${PASS_ON}|use)(?: (?:or|and|${PASS_ON}))* ${WORK}(?! s\\b| if\\b)`,
  ),
  bareBan: new RegExp(`${NOT} (?:re)?(?:sell|distribute)(?= (?:or|and|but|for|without)\\b|$)`),
  passiveBan: new RegExp(`${NOT_OF_NAMES}${NOT} be (?:used or )?${PASSED_ON}`),
  forbidden:
    /(?:resale|selling|redistribution|modification|use in \w+) (?:\w+ ){0,4}?(?:is|are) (?:\w+ )?(?:prohibited|forbidden)/,
  onlyFor: new RegExp(
    `${NOT_OF_NAMES}(?:may (?:only be used|be used only) (?:for|by|in|on)|only use ${WORK}|use ${WORK} only)`,
  ),
  fee: /(?<!(?:no|a|any|without) )(?:fee|royalty|payment|donation) (?:is (?:due|required|mandatory)|of \d+)|must donate/,
  expiry: /(?<!patent )(?:license|permission) (?:expires|ends|lapses|may be revoked)/,
  moreConditions: /following (?:additional|further|extra) (?:conditions?|restrictions?)/,
};

/** A sentence that grants and has none of these only grants more. */
export const CONDITIONS_OF_A_GRANT: Phrases = {
  condition: /if|when|whenever|(?:as|so) long as|provided|subject to|except|after|upon|by \w+ing/,
  time: /until|during|for \d+/,
  place: /within|internal(?:ly)?|inside/,
  purpose: /for (?!any\b|all\b|commercial\b)(?:\w+ ){1,3}(?:use|purposes?|projects?)/,
  grantee: /(?:granted|permitted|allowed) (?:to|for|in) (?!any|all|every|you\b)\w+/,
};
