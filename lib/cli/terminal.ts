// The standard streams. They are used through their descriptors, as setting up Node's own costs milliseconds.
import { fstatSync } from 'node:fs';
import type { Context } from '../system/context';
import { attempt, tolerate } from '../system/errors';
import { readDescriptor } from '../system/files/read';
import { writeAll } from '../system/files/write';
import { quietContext } from '../system/host';
import { lazy } from '../system/lazy';
import { isClosedPipe } from '../system/processes/lifetime';

interface Output {
  write(data: Buffer | string): void;
  /** The terminal's width; undefined when the stream is not a terminal. */
  columns(): number | undefined;
}

/** Everything that `main` knows of the process. */
export interface Terminal extends Pick<Context, 'cwd' | 'env' | 'now'> {
  read(): Buffer;
  stdout: Output;
  stderr: Output;
}

function output(descriptor: 1 | 2): Output {
  const stream = (): NodeJS.WriteStream => (descriptor === 1 ? process.stdout : process.stderr);
  const isTerminal = lazy(() => {
    const device = tolerate(['EBADF', 'EISDIR', 'EINVAL'], () => fstatSync(descriptor).isCharacterDevice());
    return device !== false && (require('node:tty') as typeof import('node:tty')).isatty(descriptor);
  });
  const write = (data: Buffer | string): void => {
    // A Windows console shows UTF-8 only through Node's stream.
    if (process.platform === 'win32' && isTerminal()) return void stream().write(data);
    try {
      writeAll(descriptor, typeof data === 'string' ? Buffer.from(data) : data);
    } catch (error) {
      // A closed pipe is not an error, and a failure to write to standard error cannot be reported anywhere.
      if (descriptor === 2 || isClosedPipe(error)) return;
      attempt('write to standard output', () => {
        throw error;
      });
    }
  };
  return { write, columns: () => (isTerminal() ? stream().columns || 80 : undefined) };
}

export function processTerminal(): Terminal {
  const { cwd, env, now } = attempt('find the current folder', quietContext);
  const read = (): Buffer => attempt('read standard input', () => readDescriptor(0, 'standard input'));
  return { cwd, env, now, read, stdout: output(1), stderr: output(2) };
}
