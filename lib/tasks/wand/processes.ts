// The processes below this one. They stay in wand's own process group, so that they keep the terminal.
import { readdirSync } from 'node:fs';
import type { Context } from '../../system/context';
import { ignoresCtrlC, isRunning, pid, platform, processStatus, procFile, sendSignal, sleep } from '../../system/host';
import { capture } from '../../system/processes/capture';
import { hasChildren, markChildren } from '../../system/processes/lifetime';

const LIST_MS = 3000;
const KILL_MS = 1000;
const POLL_MS = 10;
const WINDOWS_LIST = 'Get-CimInstance Win32_Process | ForEach-Object { "$($_.ProcessId) $($_.ParentProcessId)" }';

/**
 * Each process, with its parent. On Linux an orphan counts as wand's, if it has its mark and has stayed in its group.
 */
async function processTable({ cwd, env }: Context, mark: string): Promise<(number | undefined)[][]> {
  if (platform === 'linux') {
    const ownGroup = processStatus(pid)?.group;
    return readdirSync('/proc')
      .filter((name) => /^\d+$/.test(name))
      .map(Number)
      .map((id) => {
        const { parent, group } = processStatus(id) ?? {};
        const isOurs = group === ownGroup && procFile(id, 'environ').split('\0').includes(mark);
        return [id, isOurs ? pid : parent];
      });
  }
  const [program = '', ...args] =
    platform === 'win32'
      ? ['powershell', '-NoProfile', '-Command', WINDOWS_LIST]
      : ['ps', '-A', '-o', 'pid=', '-o', 'ppid='];
  const listed = await capture(program, args, { cwd, env, timeoutMs: LIST_MS });
  return (listed?.stdout ?? '').split('\n').map((line) => line.trim().split(/\s+/).map(Number));
}

/** Remembers those it has seen, as a process whose parent has ended can no longer be traced to wand. */
export class Descendants {
  private readonly seen = new Set<number>();
  private readonly mark = markChildren();

  constructor(private readonly context: Context) {}

  /** Listing is slow on other systems than Linux, and there it finds only what is below a child. */
  get mayBeFound(): boolean {
    return platform === 'linux' || hasChildren();
  }

  get anyRunning(): boolean {
    return [...this.seen].some(isRunning);
  }

  /** Whether one that has heard Ctrl-C still runs, and so may be cleaning up. */
  get anyCleaningUp(): boolean {
    return [...this.seen].some((id) => isRunning(id) && !ignoresCtrlC(id));
  }

  /** Without a signal, it only takes note of them. */
  async signal(signal?: NodeJS.Signals): Promise<void> {
    const table = await processTable(this.context, this.mark);
    const family = new Set([pid, ...[...this.seen].filter(isRunning)]);
    for (const member of family) for (const [child, parent] of table) if (parent === member && child) family.add(child);
    family.delete(pid);
    for (const member of family) {
      this.seen.add(member);
      if (signal) sendSignal(member, signal);
    }
  }

  /** A killed process takes a moment to end, and may have started another since it was listed. */
  async kill(): Promise<void> {
    const giveUpAt = this.context.now() + KILL_MS;
    do {
      await this.signal('SIGKILL');
      await sleep(POLL_MS);
    } while (this.anyRunning && this.context.now() < giveUpAt);
  }
}
