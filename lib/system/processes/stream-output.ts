import type { Environment } from '../context';
import { DuatError, firstWords, reasonOf } from '../errors';

/** Only the first lines of a program's message are shown. */
const LONGEST_MESSAGE = 65536;

/**
 * Runs a program without a shell, and gives its output as it comes. A reader that stops early ends the program.
 * A failure is thrown with the first lines of the program's own message.
 */
export async function* streamOutput(
  program: string,
  args: readonly string[],
  options: { cwd: string; env: Environment },
): AsyncGenerator<string> {
  const { spawn } = require('node:child_process') as typeof import('node:child_process');
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  let message = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => (message = (message + text).slice(0, LONGEST_MESSAGE)));
  const problem = new Promise<string | undefined>((done) => {
    child.on('error', (error) => done(`cannot run ${program}: ${reasonOf(error)}`));
    child.on('close', (status) => done(status === 0 ? undefined : `${program} failed: ${firstWords(message)}`));
  });
  try {
    yield* child.stdout.setEncoding('utf8') as AsyncIterable<string>;
    const failure = await problem;
    if (failure) throw new DuatError(failure);
  } finally {
    child.kill();
  }
}
