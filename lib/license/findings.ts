import { idsIn, licensesIn } from './expression';
import type { SideWork } from './text/not-a-grant';

/** Words that make a text's conditions differ from its licence's. */
export interface Change {
  line: number;
  added: string;
  /** In lower case, without punctuation. */
  removed: string;
}

/** One statement of a licence, in one file. */
export interface Finding {
  /** Absolute. */
  file: string;
  /** An SPDX expression, or `NOASSERTION` for a text or declaration that is not known. */
  expression: string;
  /** The licences that the expression names, each with its exception. */
  licenses: string[];
  /** A whole text, a notice that names the licence, an SPDX-License-Identifier tag, or a manifest's field. */
  kind: 'text' | 'notice' | 'tag' | 'declaration';
  /** From 0 to 1. */
  confidence: number;
  startLine: number;
  endLine: number;
  /** Conditions were added to the text or removed from it; `changes` has the words. */
  modified: boolean;
  changes: Change[];
}

/** The files that a licence file sends its reader to. */
export interface Pointer {
  files: string[];
  isChoice: boolean;
}

/** A finding before it is tied to a file. */
export interface Statement extends Omit<Finding, 'file' | 'licenses' | 'modified'> {
  /** The ids that are only guessed, from a loose name such as "the GPL". They give way to an exact one nearby. */
  guessed?: string[];
  /** A project may call its own code proprietary. */
  onlyInDependency?: boolean;
  pointer?: Pointer;
  /** It is about this work, and counts only if the package holds that. */
  sideWork?: SideWork;
  /** The name of a licence that is not known, which may be the package's own name. */
  unknownName?: string;
  /** The licence file that a source file sends its reader to, and says no more. */
  seeFile?: string;
}

export const UNKNOWN = 'NOASSERTION';

/** For a name such as "BSD", whose id is only the usual one. */
export const VAGUE_CONFIDENCE = 0.5;

export function statement(
  kind: Finding['kind'],
  expression: string,
  startLine: number,
  endLine = startLine,
): Statement {
  const confidence = kind === 'notice' ? 0.9 : 1;
  return {
    expression,
    kind,
    confidence: expression === UNKNOWN ? 0 : confidence,
    startLine,
    endLine,
    changes: [],
  };
}

/** Whether it holds nothing but guesses. */
export const isVague = ({ expression, guessed = [] }: Statement): boolean =>
  guessed.length > 0 && idsIn(expression).every((id) => guessed.includes(id));

export function findingOf(found: Statement & { file: string }): Finding {
  const { file, expression, kind, confidence, startLine, endLine, changes } = found;
  const licenses = licensesIn(expression);
  return { file, expression, licenses, kind, confidence, startLine, endLine, modified: changes.length > 0, changes };
}
