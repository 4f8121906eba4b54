import type { Context } from '../system/context';
import { redact } from '../system/errors';
import type { Terminal } from './terminal';

const PROGRESS_EVERY_MS = 100;
const COLOURS = { error: 31, warning: 33 };

/** A context that reports on standard error, and the means to report a failure the same way. */
export interface Reporter extends Context {
  verbose: boolean;
  error(message: string): void;
  /** A status message that is shown also where there is no terminal. */
  say(message: string): void;
}

export function createReporter(tool: string, { cwd, env, now, stderr }: Terminal): Reporter {
  let statusShown = false;
  let nextStatus = now() + PROGRESS_EVERY_MS;
  const width = (): number | undefined => (env.TERM === 'dumb' ? undefined : stderr.columns());
  const progress = (text: string): void => {
    const columns = (text ? now() >= nextStatus : statusShown) && width();
    if (!columns) return;
    stderr.write(`\r\x1b[K${text.replace(/\p{Cc}/gu, ' ').slice(0, columns - 1)}`);
    statusShown = text !== '';
    nextStatus = now() + PROGRESS_EVERY_MS;
  };
  const say = (message: string, level?: keyof typeof COLOURS): void => {
    progress('');
    const label = level && (width() && !env.NO_COLOR ? `\x1b[${COLOURS[level]}m${level}:\x1b[0m ` : `${level}: `);
    stderr.write(`${tool}: ${label ?? ''}${redact(message)}\n`);
  };
  const reporter: Reporter = {
    cwd,
    env,
    now,
    progress,
    verbose: env.LOGXI !== undefined && /(?:^|,)\*(?:=(?:DBG|TRC|ALL|debug|trace))?(?:,|$)/i.test(env.LOGXI),
    warn: (message) => say(message, 'warning'),
    say: (message) => say(message),
    error: (message) => say(message, 'error'),
    tell: (message) => {
      if (reporter.verbose || stderr.columns()) say(message);
    },
    debug: (message) => {
      if (reporter.verbose) say(message);
    },
  };
  return reporter;
}
