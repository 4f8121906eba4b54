// The syntax tree of Go's template language. `at` is a node's first byte in the source.
import type { Source } from '../model/errors';
import type { Callable, Value } from '../model/value';

export type Term =
  | { kind: 'dot' | 'nil' }
  /** `value` is undefined for an integer that no type can hold, which is an error only if it is reached. */
  | { kind: 'constant'; value: Value | undefined }
  | { kind: 'variable'; name: string }
  | { kind: 'function'; name: string; callable: Callable }
  | { kind: 'group'; pipeline: Pipeline };

/** A term and the fields that follow it: `.a.b` is the dot with two fields. */
export interface Operand {
  at: number;
  term: Term;
  fields: readonly string[];
}

export interface Command {
  head: Operand;
  args: readonly Operand[];
}

export interface Pipeline {
  at: number;
  variables: readonly string[];
  /** The variables exist already, and are set with `=`. */
  assigns: boolean;
  commands: readonly Command[];
}

export interface Branch {
  kind: 'if' | 'with' | 'range';
  pipeline: Pipeline;
  body: Node[];
  otherwise: Node[];
}

export type Node =
  | { kind: 'text'; text: string }
  | { kind: 'action'; pipeline: Pipeline }
  | Branch
  | { kind: 'template'; at: number; name: string; pipeline?: Pipeline }
  | { kind: 'break' | 'continue' };

export interface Template {
  source: Source;
  body: readonly Node[];
}

/** Templates by name. */
export type Templates = ReadonlyMap<string, Template>;
