// The kinds of licence that -allow and -deny know. An id that is not listed here is of no kind.

/** The Blue Oak Council's list of permissive licences, by rating. */
const BLUE_OAK = require('@blueoak/list') as { licenses: { id: string }[] }[];

/** Permissive, but not on that list: newer ids, close variants, and licences for data and documents. */
const MORE_PERMISSIVE = [
  /^(?:MIT|X11|ISC|Unlicense)-/,
  // The other variants forbid exports or some uses.
  /^HPND-(?!.*(?:export|critical))/,
  /^BSD-(?:2-Clause-|3-Clause-(?:acpica|flex|Tso)$|4\.3|Attribution-|Source-|Inferno-|Mark-|Advertising-)/,
  /^(?:FSFAP|FSFULLR|Boehm-GC|Brian-Gladman|CMU-Mach|libpng-|libselinux-)/,
  /^(?:OpenSSL-standalone|SSLeay-standalone|SSH-OpenSSH|dtoa|HDF5|Minpack|pkgconf|Python-2\.0\.1|Unicode-3\.0)$/,
  /^(?:CC-BY-\d|CC-PD|CDLA-Permissive-|PDDL-|NIST-PD|NCBI-PD|SAX-PD)/,
];

/** Their duty to share reaches the whole work, or a service that runs it. */
const COPYLEFT =
  /^(?:A?GPL-|GFDL-|EUPL-|OSL-|SSPL-|RPL-|RPSL-|CPAL-|CAL-1\.0$|CECILL-\d|CC-BY-SA-|ODbL-|CDLA-Sharing-|CERN-OHL-S-|Sleepycat$|QPL-|NGPL$|SimPL-|Parity-|copyleft-next-|Watcom-|LiLiQ-Rplus-|LAL-|BSD-Protection$)/;

/** Their duty to share stops at the file or the library. */
const WEAK_COPYLEFT =
  /^(?:LGPL-|LGPLLR$|MPL-|NPL-|EPL-|CPL-|IPL-|CDDL-|SPL-|APSL-|ErlPL-|MS-RL$|CECILL-C$|CERN-OHL-W-|OFL-|LiLiQ-R-|CUA-OPL-|Nokia$|SISSL|Interbase-|Motosoto$|RSCPL$|SNIA$|OSET-PL-|CATOSL-|Zimbra-|YPL-)/;

const NON_COMMERCIAL = /^(?:CC-BY-NC-|PolyForm-Noncommercial-|NCGL-UK-|Aladdin$)/;

export function kindsOf(ids: readonly string[]): Record<string, string[]> {
  const rated = new Set(BLUE_OAK.flatMap(({ licenses }) => licenses.map(({ id }) => id)));
  return {
    permissive: ids.filter((id) => rated.has(id) || MORE_PERMISSIVE.some((pattern) => pattern.test(id))),
    'weak-copyleft': ids.filter((id) => WEAK_COPYLEFT.test(id)),
    copyleft: ids.filter((id) => COPYLEFT.test(id)),
    'non-commercial': ids.filter((id) => NON_COMMERCIAL.test(id)),
  };
}
