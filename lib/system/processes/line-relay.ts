// Passes on the output of programs that run side by side, a whole line at a time.
import type { ChildProcess } from 'node:child_process';
import { closeSync, constants, fstatSync, mkdtempSync, openSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { MIB } from '../files/read';
import { discard } from '../files/scratch';
import { platform, sleep, temporaryFolder } from '../host';

const STDOUT = 1;
const STDERR = 2;
type Descriptor = typeof STDOUT | typeof STDERR;

const NEWLINE = 10;
/** A longer line is passed on in parts. */
const MAX_LINE_BYTES = MIB;
/** How long output may stay silent after a program's end. Something that it left running may keep the pipe open. */
const DRAIN_MS = 50;
const MAX_DRAIN_ROUNDS = 20;

const streamOf = (descriptor: Descriptor): NodeJS.WriteStream =>
  descriptor === STDOUT ? process.stdout : process.stderr;

/** For each stream whose last line is unfinished, the source that wrote it. */
const unfinished = new Map<Descriptor, Socket>();

function write(descriptor: Descriptor, source: Socket, bytes: Buffer): void {
  if (bytes.length === 0) return;
  const stream = streamOf(descriptor);
  if ((unfinished.get(descriptor) ?? source) !== source) stream.write('\n');
  // When nobody reads any more, the program must find that out too.
  stream.write(bytes, (error) => error && source.destroy());
  if (bytes.at(-1) === NEWLINE) unfinished.delete(descriptor);
  else unfinished.set(descriptor, source);
}

/** Starts to pass on lines. The result waits for the rest, once the program has ended. */
function relayLines(source: Socket, descriptor: Descriptor): () => Promise<void> {
  let held = Buffer.alloc(0);
  let chunks = 0;
  function flush(end = held.length): void {
    write(descriptor, source, held.subarray(0, end));
    held = held.subarray(end);
  }
  source.on('data', (chunk: Buffer) => {
    chunks++;
    held = Buffer.concat([held, chunk]);
    flush(held.length > MAX_LINE_BYTES ? held.length : held.lastIndexOf(NEWLINE) + 1);
  });
  source.on('error', () => undefined);
  const closed = new Promise((done) => source.on('close', done)).then(() => flush());
  return async () => {
    let seen = -1;
    for (let round = 0; round < MAX_DRAIN_ROUNDS && seen !== chunks && !source.destroyed; round++) {
      seen = chunks;
      await Promise.race([closed, sleep(DRAIN_MS)]);
    }
    flush();
    source.unref();
  };
}

/** Node's own pipes are sockets, on which `echo >/dev/stderr` fails. So a real one is made where that can be done. */
function realPipe(): { reader: Socket; writer: number } | undefined {
  if (platform === 'win32') return undefined;
  const { execFileSync } = require('node:child_process') as typeof import('node:child_process');
  const { Socket } = require('node:net') as typeof import('node:net');
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(temporaryFolder(), 'duat-pipe-'));
    const path = join(folder, 'pipe');
    execFileSync('mkfifo', [path], { stdio: 'ignore' });
    const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return { reader: new Socket({ fd, readable: true, writable: false }), writer: openSync(path, 'w') };
  } catch {
    return undefined;
  } finally {
    if (folder) discard(folder);
  }
}

/** As with `2>&1`. One pipe then serves both, which keeps their order. */
function areOutputsJoined(): boolean {
  const output = fstatSync(STDOUT);
  const error = fstatSync(STDERR);
  return output.ino !== 0 && output.dev === error.dev && output.ino === error.ino;
}

/** The output of one program. A terminal is left to the program itself. */
export class LineRelay {
  private readonly pipes = new Map<Descriptor, ReturnType<typeof realPipe>>();
  private readonly drains: (() => Promise<void>)[] = [];

  /** What to give `spawn` for a stream. */
  open(descriptor: Descriptor): 'inherit' | 'pipe' | number {
    if (streamOf(descriptor).isTTY) return 'inherit';
    const shared = descriptor === STDERR && areOutputsJoined() && this.pipes.get(STDOUT);
    if (shared) return shared.writer;
    const pipe = realPipe();
    this.pipes.set(descriptor, pipe);
    return pipe?.writer ?? 'pipe';
  }

  /** `child` is undefined if it could not be started. */
  start(child?: ChildProcess): void {
    for (const [descriptor, pipe] of this.pipes) {
      if (pipe) closeSync(pipe.writer);
      const source = pipe?.reader ?? (child?.stdio[descriptor] as Socket | undefined);
      if (source) this.drains.push(relayLines(source, descriptor));
    }
  }

  async finish(): Promise<void> {
    await Promise.all(this.drains.map((drain) => drain()));
  }
}
