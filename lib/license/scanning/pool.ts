// Reads a scan's files on several cores. Helper threads find each file's passages, and start while the folders are
// still being listed. The main thread alone matches the passages, so that each distinct text is matched once. When it
// has none to match, it reads files too, from the last one backwards.
import type { Worker } from 'node:worker_threads';
import { startThread } from '../../system/assets';
import type { Context } from '../../system/context';
import { MIB } from '../../system/files/read';
import { processorCount } from '../../system/host';
import type { Statement } from '../findings';
import { PassageReader } from '../sources/file';
import type { FileKind } from '../sources/kinds';
import { MAX_LICENSE_BYTES } from '../sources/start';
import { claims, readBatch, type Batch, type FileReading } from './batch';

export interface ReadOutcome {
  /** Absent if the file could not be read. */
  statements?: Statement[];
  problem?: string;
}

const BATCH_FILES = 128;
/** A smaller scan is over before a thread has started and warmed up. */
const BATCHES_FOR_A_HELPER = 8;
/** More could not keep the main thread any busier. */
const MOST_HELPERS = 4;

export class ReaderPool {
  private readonly batches: Batch[] = [];
  private readonly receivers: ((outcome: ReadOutcome) => void)[] = [];
  private readonly outcomes = new Map<number, ReadOutcome[]>();
  private readonly helpers: Worker[] = [];
  private readonly reader = new PassageReader();
  private sent = 0;
  private hasHelperFailed = false;
  private wake?: () => void;

  constructor(private readonly context: Context) {}

  /** `receive` is called by `finish`, in the order in which the files were added. */
  add(path: string, kind: FileKind, receive: (outcome: ReadOutcome) => void): void {
    if (this.receivers.length % BATCH_FILES === 0) {
      this.handOut();
      this.batches.push({ number: this.batches.length, files: [], claim: new Int32Array(new SharedArrayBuffer(4)) });
    }
    this.batches.at(-1)?.files.push({ path, kind });
    this.receivers.push(receive);
  }

  async finish(): Promise<void> {
    for (const batch of this.batches.toReversed()) {
      // This lets in what the helpers have sent.
      if (this.helpers.length > 0) await new Promise((done) => setImmediate(done));
      if (claims(batch)) this.match(batch, readBatch(batch));
    }
    while (this.outcomes.size < this.batches.length && !this.hasHelperFailed)
      await new Promise<void>((done) => (this.wake = done));
    // What a failed helper has left is read here. If a bug was the cause, it then shows with its stack.
    const all = this.batches.flatMap((batch) => this.outcomes.get(batch.number) ?? this.match(batch, readBatch(batch)));
    all.forEach((outcome, i) => this.receivers[i]?.(outcome));
  }

  close(): void {
    for (const helper of this.helpers) void helper.terminate();
  }

  private match({ number, files }: Batch, readings: readonly FileReading[]): ReadOutcome[] {
    this.context.progress(`reading ${files[0]?.path}`);
    const outcomes = readings.map((reading, i): ReadOutcome => {
      if (!reading) return { statements: [] };
      if ('problem' in reading) return reading;
      const problem = reading.isCutShort
        ? `only the first ${MAX_LICENSE_BYTES / MIB} MiB of ${files[i]?.path} are read`
        : undefined;
      return { statements: this.reader.read(reading), problem };
    });
    this.outcomes.set(number, outcomes);
    return outcomes;
  }

  /** Sends the full batches to the helpers, in turn. */
  private handOut(): void {
    const isDue = this.batches.length === BATCHES_FOR_A_HELPER * (this.helpers.length + 1);
    if (isDue && this.helpers.length < Math.min(MOST_HELPERS, processorCount() - 1)) this.startHelper();
    for (; this.helpers.length > 0 && this.sent < this.batches.length; this.sent++)
      this.helpers[this.sent % this.helpers.length]?.postMessage(this.batches[this.sent]);
  }

  private startHelper(): void {
    const helper = startThread('licenses/helper.js');
    helper?.on('message', ({ number, readings }: { number: number; readings: FileReading[] }) => {
      this.match(this.batches[number] as Batch, readings);
      this.wake?.();
    });
    helper?.on('error', (error: Error) => {
      this.context.debug(`a helper thread failed: ${error.message}`);
      this.hasHelperFailed = true;
      this.wake?.();
    });
    if (helper) this.helpers.push(helper);
  }
}
