import { MIB } from '../../system/files/read';
import { RenderLimitError, MAX_OUTPUT_BYTES } from '../model/limits';

/** Output up to this size is kept as a string, which is quicker for the many short results of `include`. */
const MAX_TEXT_BYTES = 4096;

/** A shorter piece is quicker to copy by hand than through a call into Node. */
const SHORT_BYTES = 48;

export const outputTooLarge = (): RenderLimitError =>
  new RenderLimitError(`the output exceeds the limit of ${MAX_OUTPUT_BYTES / MIB} MiB`);

const NO_BUFFER = Buffer.alloc(0);

/** Collects what a template prints. */
export class Output {
  private text = '';
  private buffer = NO_BUFFER;
  private length = 0;

  write(bytes: string): void {
    if (this.length > 0) return this.copy(bytes);
    this.text += bytes;
    if (this.text.length > MAX_TEXT_BYTES) this.copy(this.text);
  }

  toBuffer(): Buffer {
    return this.length > 0 ? this.buffer.subarray(0, this.length) : Buffer.from(this.text, 'latin1');
  }

  toBytes(): string {
    return this.length > 0 ? this.buffer.toString('latin1', 0, this.length) : this.text;
  }

  private copy(bytes: string): void {
    const { length: start } = this;
    const end = start + bytes.length;
    if (end > this.buffer.length) this.grow(end);
    const { buffer } = this;
    if (bytes.length > SHORT_BYTES) buffer.write(bytes, start, 'latin1');
    else for (let i = 0; i < bytes.length; i++) buffer[start + i] = bytes.charCodeAt(i);
    this.length = end;
  }

  /** The buffer grows in large steps, because unused memory is free and each growth copies it all. */
  private grow(needed: number): void {
    if (needed > MAX_OUTPUT_BYTES) throw outputTooLarge();
    const larger = Buffer.allocUnsafe(Math.min(needed * (needed < 4 * MIB ? 16 : 3), MAX_OUTPUT_BYTES));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }
}
