// The bounds that make a runaway template fail quickly and clearly.
import { DuatError } from '../../system/errors';
import { MIB } from '../../system/files/read';
import { isDict, isList, type Value } from './value';

export const MAX_DEPTH = 1000;
const MAX_STRING_BYTES = 128 * MIB;
export const MAX_OUTPUT_BYTES = 256 * MIB;
export const MAX_TOKENS = 3_000_000;
export const MAX_ITEMS = 10_000_000;

/** Unlike a Failure, no function hides it. */
export class RenderLimitError extends DuatError {}

export const tooDeep = (what: string): RenderLimitError =>
  new RenderLimitError(`${what} nested past the limit of ${MAX_DEPTH} levels`);

const tooLong = (): RenderLimitError =>
  new RenderLimitError(`a string would exceed the limit of ${MAX_STRING_BYTES / MIB} MiB`);

export function checkBytes(length: number): void {
  if (length > MAX_STRING_BYTES) throw tooLong();
}

export function checkItems(count: number): void {
  if (count > MAX_ITEMS)
    throw new RenderLimitError(`a list would exceed the limit of ${MAX_ITEMS / 1e6} million items`);
}

/** JavaScript's own limits on the stack and on strings, reported as ours. */
export function asLimit(error: unknown): unknown {
  const { name, message } = (error ?? {}) as Partial<Error>;
  if (name !== 'RangeError') return error;
  if (message?.includes('call stack'))
    return new RenderLimitError('nested too deeply: the limit of the stack is reached');
  return message?.includes('string length') ? tooLong() : error;
}

/**
 * Refuses a value that is too large to walk. A list that holds another twice, forty times over, or a dict that
 * holds itself, is small in memory but endless when printed.
 */
export function checkTree<T extends Value>(root: T): T {
  if (typeof root !== 'object') return root;
  let items = 0;
  let bytes = 0;
  function visit(value: Value, depth: number): void {
    if (typeof value === 'string') return checkBytes((bytes += value.length));
    if (!isList(value) && !isDict(value)) return;
    if (depth >= MAX_DEPTH) throw tooDeep('a value holds itself, or is');
    checkItems((items += isList(value) ? value.length : value.size));
    if (isDict(value)) for (const key of value.keys()) visit(key, depth);
    for (const item of value.values()) visit(item, depth + 1);
  }
  visit(root, 0);
  return root;
}

const MEASURE_EVERY_BYTES = 64 * MIB;
let unmeasured = 0;

/** Checks what a function returned. Many values, each within its limit, can still fill the memory. */
export function checkResult(value: unknown): void {
  if (typeof value === 'string') checkBytes(value.length);
  else if (isList(value)) checkItems(value.length);
  else return;
  unmeasured += typeof value === 'string' ? value.length : value.length * 8;
  if (unmeasured < MEASURE_EVERY_BYTES) return;
  unmeasured = 0;
  const heap = (require('node:v8') as typeof import('node:v8')).getHeapStatistics();
  const allowed = Math.min(heap.heap_size_limit * 0.75, 2048 * MIB);
  if (heap.used_heap_size + heap.external_memory > allowed) {
    throw new RenderLimitError(`the template's values exceed the limit of ${Math.round(allowed / MIB)} MiB of memory`);
  }
}
