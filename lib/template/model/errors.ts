import { DuatError } from '../../system/errors';
import { decodeLossy, runeCount } from './bytes';

/** A template could not be parsed or rendered. */
export class TemplateError extends DuatError {
  override name = 'TemplateError';
}

/** A template's text, as bytes. */
export interface Source {
  name: string;
  text: string;
}

/** Warns of a byte of a source. */
export type WarnAt = (source: Source, at: number, message: string) => void;

/** A failure that does not know its place. The evaluator adds that. */
export class Failure extends DuatError {}

/** Not a failure: a value is still being looked up, and the render starts again once it is there. */
export class Pending extends Error {
  constructor(readonly ready: Promise<void>) {
    super('a value is still being looked up');
  }
}

export function fail(message: string): never {
  throw new Failure(message);
}

/** The result of `operation`, or `fallback` where it fails. Many of Sprig's functions hide their errors this way. */
export function orElse<T, F>(operation: () => T, fallback: F): T | F {
  try {
    return operation();
  } catch (error) {
    if (error instanceof Failure) return fallback;
    throw error;
  }
}

/** Bytes from a template, made short and quoted for a message. */
export function cite(bytes: string): string {
  return JSON.stringify(decodeLossy(bytes.slice(0, 80))) + (bytes.length > 80 ? '…' : '');
}

function lineOf({ text }: Source, at: number): { number: number; start: number } {
  let number = 1;
  let start = 0;
  for (let end = text.indexOf('\n'); end >= 0 && end < at; end = text.indexOf('\n', start)) {
    number++;
    start = end + 1;
  }
  return { number, start };
}

/** `name:line:column` for a byte of the source. */
export function placeOf(source: Source, at: number): string {
  const { number, start } = lineOf(source, at);
  return `${source.name}:${number}:${runeCount(source.text.slice(start, at)) + 1}`;
}

const SHOWN_BYTES = 60;

/** An error that names a place, shows its line, and points at it. */
export function errorAt(source: Source, at: number, message: string, cause?: unknown): TemplateError {
  const { start } = lineOf(source, at);
  const printable = (bytes: string): string => decodeLossy(bytes).replace(/\p{Cc}/gu, ' ');
  const before = printable(source.text.slice(Math.max(start, at - SHOWN_BYTES), at)).trimStart();
  const after = printable(source.text.slice(at, at + SHOWN_BYTES).replace(/\r?\n[^]*/, ''));
  const pointer = `${' '.repeat([...before].length)}^`;
  return new TemplateError(`${placeOf(source, at)}: ${message}\n  ${before}${after}\n  ${pointer}`, { cause });
}
