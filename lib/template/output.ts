import { MIB } from '../system/read';
import { fromBuffer, toBuffer } from './bytes';
import { LimitError, MAX_OUTPUT_BYTES } from './limits';

const CHUNK_BYTES = 16_384;

export const outputTooLarge = (): LimitError =>
  new LimitError(`the output exceeds the limit of ${MAX_OUTPUT_BYTES / MIB} MiB`);

/** Collects what a template prints. Joined strings cost many times their length, so they are packed as they grow. */
export class Output {
  private tail = '';
  private readonly chunks: Buffer[] = [];
  private packed = 0;

  write(bytes: string): void {
    this.tail += bytes;
    if (this.tail.length > CHUNK_BYTES) this.pack();
  }

  toBuffer(): Buffer {
    this.pack();
    return Buffer.concat(this.chunks);
  }

  toBytes(): string {
    return this.packed === 0 ? this.tail : fromBuffer(this.toBuffer());
  }

  private pack(): void {
    this.packed += this.tail.length;
    if (this.packed > MAX_OUTPUT_BYTES) throw outputTooLarge();
    this.chunks.push(toBuffer(this.tail));
    this.tail = '';
  }
}
