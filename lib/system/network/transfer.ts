import type { Context } from '../context';

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

/** Shows on the status line how far a set of transfers has come. */
export class Transfers {
  private moved = 0;

  /** `total` is in bytes; 0 means unknown. */
  constructor(
    private readonly context: Context,
    private readonly action: string,
    private readonly total: number,
  ) {}

  /** Counts bytes as done, whether they were moved or turned out to be there already. */
  add(bytes: number): void {
    this.moved += bytes;
    const whole = this.total > 0 ? ` of ${megabytes(this.total)}` : '';
    this.context.progress(`${this.action}: ${megabytes(this.moved)}${whole} MB`);
  }

  /**
   * Passes chunks on and counts them. The bytes of a failed transfer are subtracted, as it will be retried from the
   * start.
   */
  async *watch(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let unconfirmed = 0;
    try {
      for await (const chunk of chunks) {
        unconfirmed += chunk.length;
        this.add(chunk.length);
        yield chunk;
      }
      unconfirmed = 0;
    } finally {
      this.moved -= unconfirmed;
    }
  }
}
