// Tells a sentence that sets terms from one that thanks, credits or describes. Patterns are tried on words joined by
// spaces.
import { anyOf, type Phrases } from '../text/phrases';
import { CONDITIONS_OF_A_GRANT, FIRM_RESTRICTIONS, HARMLESS_TOPICS, REFERS_TO_LICENSE } from './harmless';

const either = (...patterns: RegExp[]): RegExp => anyOf(Object.fromEntries(patterns.entries()));

/** A claim that a work is not open at all. */
const PROPRIETARY = either(
  /proprietary (?:and |or )?confidential|confidential (?:and |or )?proprietary|(?:is|are|contains?) (?:\w+ ){0,2}?proprietary (?:to|information|property|source|software|code)/,
  /trade secrets? of|unauthorized (?:copying|use|reproduction|distribution)(?: \w+){0,10} (?:prohibited|forbidden)|license proprietary/,
);

/** These are about licensing, wherever they stand. */
const PLAIN = either(
  /commercial (?:use|purposes?|usage) (?:\w+ ){0,5}?(?:requires?|not|prohibited|forbidden|only)/,
  /no (?:commercial|military)|(?:not|never) (?:\w+ ){0,3}?for (?:\w+ ){0,2}?(?:commercial|military|resale)/,
  /(?:personal|educational|academic|evaluation) (?:use|purposes?) only|free for (?:personal|educational|academic) use(?! and commercial)/,
  /commons clause|good not evil|research (?:use|purposes?) only/,
  /(?:covered by|governed by|subject to) a (?:separate )?(?:commercial|proprietary|enterprise)|(?:which|that|and) (?:is|are) proprietary/,
  /(?:subscription|license key|license fee|paid license|commercial license) is required|(?:shall|must|required to) (?:pay|buy|purchase)/,
);

const NONCOMMERCIAL =
  /(?<!commercial (?:or|and|as well as) )\bnon ?commercial(?:ly)?\b(?! (?:or|and|as well as) commercial)/;

/** What is done with a work. */
const DEALING = either(
  /us(?:e|ed|es|ing|age)|cop(?:y|ied|ies|ying)|modif\w+|(?:re)?distribut\w+|(?:re)?sell\w*|sold|(?:re)?sales?|publish\w*|reproduc\w+/,
  /(?:sub)?licens\w+|deriv\w+|host\w*|offer\w*|deploy\w*|train\w*|reverse engineer\w*|decompil\w+|fork\w*|shar(?:e|ed|ing)|rights?|th(?:is|e) grant|permission|commercial\w*/,
);

/** The work, or those who have it. */
const PARTY =
  /\b(?:you|users?|licensees?|anyone|companies|company|organizations?|entities|customers?|software|this (?:code|work|program|library|product|font))\b/;

/** Words that oblige or forbid. Beside a dealing or a party, they set terms. */
const COMMAND = either(
  /must|shall|(?:may|can|will|should|do|does) ?not(?! need| have to)|(?:don|can) t(?! need| have to) \w+|never|may only/,
  /requires?|required|obliged|agrees? to|prohibit\w+|forbid\w*|banned|disallowed|not (?:permitted|allowed|granted|licensed|for)/,
);

/** Words that grant. They are everyday words too, so they count only beside a dealing. */
export const GRANTS: Phrases = {
  youMay: /(?:you|users?|licensees?|anyone) (?:\w+ )?(?:may|(?:is|are) (?:\w+ )?(?:free|entitled) to)/,
  granted: /(?:is|are) (?:\w+ )?(?:granted|permitted|allowed)|grants?/,
};

/** The same for words that limit. */
export const LIMITS: Phrases = {
  only: /only|solely|exclusively|(?:limited|restricted) to/,
  exclusion: /excluded|excludes?|^no/,
  condition: /unless|provided that|on (?:the )?condition|in exchange/,
  amount: /up to|(?:more|fewer|less) than/,
  withoutConsent: /without (?:\w+ ){0,4}(?:permission|consent|approval|authorization)/,
  needsConsent: /needs? (?:\w+ ){0,3}(?:permission|consent|approval|license)/,
};

const GRANT = anyOf(GRANTS);
const LIMIT = anyOf(LIMITS);
const CONDITION = anyOf(CONDITIONS_OF_A_GRANT);
const REFERENCE = anyOf(REFERS_TO_LICENSE);
const HARMLESS = anyOf(HARMLESS_TOPICS);
const FIRM = anyOf(FIRM_RESTRICTIONS);

/** These set terms by themselves. */
const CHARGE_OR_END = either(
  /(?<!(?:no|without|any) )(?:royalt(?:y|ies)(?! free)|fees?)|pay(?:s|ment|able)?|owes?|subscriptions?|purchased?/,
  /(?<!no )costs? \d+|priced?|(?:be|are|is) charged|per (?:seat|user|developer|year|month)|\d+ (?:usd|eur|dollars|euros)/,
  /(?:license|permission|grant|rights?|trial) (?:\w+ ){0,4}?(?:expires?|terminates?|ends?|lapses?|revo\w+|void|valid (?:for|until|only)|withdrawn)/,
  /(?:revoke|terminate|withdraw|cancel|suspend|lose|forfeit)s? (?:\w+ ){0,3}(?:license|permission|grant|rights?)/,
  /(?<!(?:no|any|without) )(?:additional|further|extra) (?:conditions?|restrictions?)/,
);

/** In characters. Any sentence of this length has some of the everyday words above. */
const LONG_SENTENCE = 150;

const DISCLAIMER = /\b(?:warrant\w+|liab\w+|damages|as is)\b/;

export const isDisclaimer = (phrase: string): boolean => DISCLAIMER.test(phrase);

/** Whether words restrict a work, even in a comment about code. A non-commercial licence says so in its own name. */
export const plainlyRestricts = (phrase: string, isNoncommercial = false): boolean =>
  PLAIN.test(phrase) || PROPRIETARY.test(phrase) || (!isNoncommercial && NONCOMMERCIAL.test(phrase));

/** Where no open licence is named, these say that there is none. */
const CLOSED = either(
  /commercial license|license commercial|(?:end user|community|enterprise) license agreement|(?:is|are) strictly (?:prohibited|forbidden)/,
  /you (?:may|must|shall) not (?:copy|modify|(?:re)?distribute|(?:re)?sell)/,
);

export const claimsProprietary = (phrase: string): boolean => plainlyRestricts(phrase) || CLOSED.test(phrase);

/** Far from any licence's words, a sentence must say that it is about the rights to the work. */
export const mentionsRights = (phrase: string): boolean =>
  /\b(?:licen[sc]\w+|(?:re)?distribut(?:e|ed|ing)|(?:re)?s(?:ell|old|ale)|commercial\w*|royalt\w+|fees?|this (?:software|work|code)|the software|permission|prohibited)\b/.test(
    phrase,
  );

/** Whether a sentence that stands among a licence's terms forbids, charges, limits, or grants on a condition. */
export const setsTerms = (phrase: string): boolean =>
  phrase.split(/ but (?=you|it (?:may|must|can))/).some(clauseSetsTerms);

function clauseSetsTerms(phrase: string): boolean {
  if (REFERENCE.test(phrase)) return false;
  if (HARMLESS.test(phrase) || isDisclaimer(phrase)) return FIRM.test(phrase);
  if (CHARGE_OR_END.test(phrase)) return true;
  if (phrase.length > LONG_SENTENCE && !mentionsRights(phrase) && !/\byou\b/.test(phrase)) return false;
  if (DEALING.test(phrase))
    return COMMAND.test(phrase) || LIMIT.test(phrase) || (GRANT.test(phrase) && CONDITION.test(phrase));
  // That software requires something is a technical fact.
  return PARTY.test(phrase) && COMMAND.test(phrase.replace(/\brequires\b/g, ''));
}
