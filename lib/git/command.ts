import { capture, type CaptureOptions } from '../system/capture';
import type { Context } from '../system/context';
import { redact } from '../system/errors';
import { GitError } from './errors';
import type { Layout } from './layout';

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
    const { root, gitDir } = this.layout;
    this.context.debug(`git ${redact(args.join(' '))}`);
    const env = { ...this.context.env, GIT_TERMINAL_PROMPT: '0', GIT_NO_REPLACE_OBJECTS: '1', LC_ALL: 'C' };
    // Git finds the repository by itself, so that its check of the owner applies.
    const place = this.context.env.GIT_DIR ? { GIT_DIR: gitDir, GIT_WORK_TREE: root } : {};
    const result = await capture('git', args, { cwd: root, env: { ...env, ...place }, ...options });
    if (!result || result.status === 0 || (result.status === 1 && !result.stderr)) return result?.stdout;
    if (result.timedOut) throw new GitError(`no answer within ${(options.timeoutMs ?? 0) / 1000} s`);
    throw new GitError(`git ${args[0]} failed: ${redact(result.stderr.trim().split('\n')[0] ?? '')}`);
  }

  /** For what only git itself can read. */
  async require(feature: string, args: readonly string[]): Promise<string> {
    const output = await this.run(args);
    if (output !== undefined) return output;
    throw new GitError(`${this.layout.root} uses ${feature}, which only the git command can read; install git`);
  }
}

export const linesOf = (output: string): string[] => output.split('\n').filter(Boolean);
