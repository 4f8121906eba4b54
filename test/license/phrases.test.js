// Each named phrase has an example, which it must match, and a counter-example that is close to it.
const { UNKNOWN_GRANTS } = require('../../lib/license/detect');
const harmless = require('../../lib/license/match/harmless');
const { GRANTS, LIMITS } = require('../../lib/license/match/restrictions');
const { ALTERING, BESIDE_A_NAME } = require('../../lib/license/packages/declared');
const { STATEMENTS_IN_CODE } = require('../../lib/license/sources/comments');
const { SPELLINGS } = require('../../lib/license/text/gnu-names');
const { anyOf } = require('../../lib/license/text/phrases');
const talk = require('../../lib/license/text/not-a-grant');

const LISTS = { ...talk, ...harmless, GRANTS, LIMITS, ALTERING, BESIDE_A_NAME, SPELLINGS, UNKNOWN_GRANTS };

/** name: example | counter-example */
const CASES = {
  TALK: `compatible: incompatible with | a compatible copy
    comparison: similar to | similar terms
    avoided: rather than using | rather small
    origin: modeled after | a model
    reason: because of | because it is
    example: suggested licenses | two licenses
    negation: except | exception`,
  DENIALS: `negation: isn t | acme t works
    past: used to be | used to build
    condition: whether | weather
    otherSoftware: software that is | this software is`,
  ELSEWHERE: `olderVersions: older versions of it were | later versions are
    beforeVersion: prior to version 2 it was | since version 2 it is
    notMeaning: does not mean that | this means that
    linkingPrograms: programs that link to them may be | files that follow may be`,
  AT_FIRST: 'atFirst: originally | the original',
  RELICENSING: `relicensed: the author relicensed it | the author licensed it
    now: it is now released under | it is released under
    givenAway: donated to the project | written for the project`,
  SIDE_WORKS: `logo: the logo | the logger
    paper: the paper | a white paper tool
    documentation: the documentation is | this documentation is`,
  REFERS_TO_LICENSE: `exceptAsLicensed: except in compliance | except in europe
    chosenVersion: a recipient may use your version | a recipient may use it
    eitherLicense: under either license | under this license
    licenseDocument: changing it is not allowed | selling it is not allowed`,
  HARMLESS_TOPICS: `names: our trademarks | our trade
    removingNotices: remove any copyright notice | remove any file
    keepingNotices: the copyright header is left intact | the code is left intact
    noLimits: no restrictions | more restrictions
    opinions: the views and conclusions | the conclusions
    contributions: intentionally submitted | intentionally removed
    gettingTheText: obtain a copy | obtain a key
    reserved: all rights reserved | all rights reserved for members
    unlessNoted: unless otherwise noted | unless you pay
    thanks: funded in part by | sold by
    nextLicense: below is the required license notice | a license is required
    licenseBelow: its license is reproduced | its code is reproduced
    whichApplies: which license applies | a license applies
    choice: you may choose | we may change
    exception: as an exception | with the exception of
    patents: a patent grant | a copyright grant
    donations: donations are welcome | payments are due`,
  FIRM_RESTRICTIONS: `ban: you may not use our marks or sell this software | you may not use our marks
    bareBan: do not redistribute without asking | do not distribute the logo
    passiveBan: it is provided as is and may not be resold | the logo may not be modified
    forbidden: resale is strictly prohibited | resale is welcome
    onlyFor: it may only be used for teaching | the trademarks may only be used for reviews
    fee: the fee is due yearly | no fee is due
    expiry: this license expires in may | the patent license ends
    moreConditions: the following additional conditions | the following conditions`,
  CONDITIONS_OF_A_GRANT: `condition: you may use it if you ask | you may use it freely
    time: you may use it until june | you may use it forever
    place: you may use it internally | you may use it anywhere
    purpose: for personal use | for any use
    grantee: is granted to members | is granted to any person`,
  GRANTS: `youMay: you are also free to | you are free of
    granted: is hereby granted | is hereby noted`,
  LIMITS: `only: restricted to | unrestricted
    exclusion: no resale | there is no fee
    condition: provided that | provided by
    amount: up to five | five
    withoutConsent: without our written consent | without a fee
    needsConsent: needs our approval | needs a compiler`,
  ALTERING: `changed: modified gpl | gpl
    more: gpl and other | gpl and mit`,
  BESIDE_A_NAME: `smallWords: under | unless
    licensing: licensed | restricted
    version: later | earlier
    date: june | holiday
    pointer: see | ask
    variant: style | custom
    exception: classpath | linking`,
  SPELLINGS: `withKind: lesser general public | lesser license
    full: general public license | public license
    shortened: gnu license | gnu license for more details
    documentation: free documentation license | documentation license
    acronym: agpl | mpl`,
  UNKNOWN_GRANTS: `byName: under the acme license | under the same license
    byLicensor: licensed by acme under contract | licensed by acme
    byAddress: subject to the terms at | subject to the terms below`,
};

describe.each(Object.entries(LISTS).filter(([, list]) => typeof list === 'object'))('%s', (title, list) => {
  const rows = CASES[title].split('\n').map((line) => line.trim().split(/: | \| /));

  test('every phrase has a case', () => expect(rows.map(([name]) => name)).toEqual(Object.keys(list)));

  test.each(rows)('%s matches "%s", and not "%s"', (name, example, counterExample) => {
    const pattern = anyOf({ name: list[name] });
    expect([pattern.test(example), pattern.test(counterExample)]).toEqual([true, false]);
  });
});

test.each([
  ['python', '__license__ = ', '__version__ = '],
  ['macro', 'MODULE_LICENSE (', 'CHECK_LICENSE_KEY('],
  ['define', '#define DRIVER_LICENSE ', '#define LICENSE_FILE '],
  ['array', 'char _license[] SEC("license") = ', 'char license_path[] = '],
])('%s states a licence in code', (name, example, counterExample) =>
  expect([example, counterExample].map((code) => STATEMENTS_IN_CODE[name].test(code))).toEqual([true, false]),
);
