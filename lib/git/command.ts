import type { Context, Environment } from '../system/context';
import { codeOf, firstWords, reasonOf, redact } from '../system/errors';
import { MAX_GENERATED_BYTES } from '../system/files/read';
import { capture, type CaptureOptions, type Captured } from '../system/processes/capture';
import { streamOutput } from '../system/processes/stream-output';
import { GitError } from './errors';
import type { Layout } from './layout';

/** For commands that only read: no prompts, the history as it is stored, and messages in English. */
const READING = { GIT_TERMINAL_PROMPT: '0', GIT_NO_REPLACE_OBJECTS: '1', LC_ALL: 'C' };

/** The `git` command, aimed at one repository. It is optional: most facts are read from files. */
export class GitCommand {
  constructor(
    private readonly context: Context,
    private readonly layout: Layout,
  ) {}

  /** Its output; undefined when git is not installed. Status 1 without a message is git's "no", and gives ''. */
  async run(
    args: readonly string[],
    options: Pick<CaptureOptions, 'input' | 'timeoutMs'> = {},
  ): Promise<string | undefined> {
    const result = await capture('git', args, { ...this.prepare(args, READING), ...options });
    if (!result || result.status === 0 || (result.status === 1 && !result.stderr)) return result?.stdout;
    if (result.timedOut) throw new GitError(`no answer within ${(options.timeoutMs ?? 0) / 1000} s`);
    throw new GitError(`git ${args[0]} failed: ${firstWords(result.stderr)}`);
  }

  /** For what only git itself can read. */
  async require(feature: string, args: readonly string[]): Promise<string> {
    const output = await this.run(args);
    if (output !== undefined) return output;
    throw this.needsGit(feature);
  }

  private needsGit(feature: string): GitError {
    return new GitError(`${this.layout.root} uses ${feature}, which only the git command can read; install git`);
  }

  /** The same, but it blocks until git has ended. */
  requireNow(feature: string, args: readonly string[]): string {
    const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
    const { status, stdout, stderr, error } = spawnSync('git', args, {
      ...this.prepare(args, READING),
      maxBuffer: MAX_GENERATED_BYTES,
    });
    if (status === 0) return stdout.toString();
    if (codeOf(error) === 'ENOENT') throw this.needsGit(feature);
    throw new GitError(`git ${args[0]} failed: ${error ? reasonOf(error) : firstWords(stderr.toString())}`);
  }

  /** Its output as it comes, for a reader that may not need all of it. */
  stream(args: readonly string[]): AsyncGenerator<string> {
    // Git would otherwise write each commit by itself, and the reader would wake for each.
    return streamOutput('git', args, this.prepare(args, { ...READING, GIT_FLUSH: '0' }));
  }

  /** Runs git as the user would, with their hooks, signing, language and prompts. The caller judges the result. */
  async runAsUser(args: readonly string[], input?: Buffer | string): Promise<Captured> {
    const result = await capture('git', args, { ...this.prepare(args, {}), input });
    if (!result) throw new GitError('this needs the git command; install git');
    return result;
  }

  private prepare(args: readonly string[], settings: Environment): { cwd: string; env: Environment } {
    const { root, gitDir } = this.layout;
    this.context.debug(`git ${redact(args.join(' '))}`);
    // Git finds the repository by itself, so that its check of the owner applies.
    const place = this.context.env.GIT_DIR ? { GIT_DIR: gitDir, GIT_WORK_TREE: root } : {};
    return { cwd: root, env: { ...this.context.env, ...settings, ...place } };
  }
}

export const linesOf = (output: string): string[] => output.split('\n').filter(Boolean);
