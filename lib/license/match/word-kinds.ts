// What kinds of word there are, when two licence texts differ.
import { normalWord } from '../text/spelling';

const set = (words: string): Set<string> => new Set(words.split(/\s+/).map(normalWord));

/** They join the others, and say nothing alone. */
export const FILLERS = set(
  'a an and any are as at be by for from in is it its of on or s such that the their these this to with c i ii iii iv b d e f',
);

/** Copies swap these freely for the names of a holder and a work. */
export const STAND_INS =
  set(`copyright holder holders author authors contributor contributors name names organization company inc ltd llc
  project software program library work code material materials documentation document package product file files source above listed his her
  gnu lesser general public license version`);

/** One of these, added or removed, changes what a licence grants or demands. */
export const CONDITIONS =
  set(`not no non never neither only solely except unless without must shall may cannot should prohibited forbidden
  commercial noncommercial commercially noncommercially profit granted denied person anyone everyone employee employees personal private educational academic military evil fee fees charge royalty pay payment free
  use copy modify merge publish distribute redistribute sublicense sell revocable irrevocable perpetual exclusive nonexclusive
  agree agrees required requires permitted restricted`);

/** Words that may stand for each other, and so cancel out. */
export const SYNONYMS = new Map([
  ['must', 'shall'],
  ['will', 'shall'],
  ['can', 'may'],
  ['neither', 'not'],
  ['nor', 'not'],
  ['no', 'not'],
  ['redistribute', 'distribute'],
]);
