// The processes below this one. They stay in wand's own process group, so that they keep the terminal.
import { readdirSync } from 'node:fs';
import type { Context } from '../../../system/context';
import {
  ignoresCtrlC,
  isRunning,
  pid,
  platform,
  processStatus,
  procFile,
  sendSignal,
  sleep,
} from '../../../system/host';
import { capture } from '../../../system/processes/capture';
import { hasChildren, markChildren } from '../../../system/processes/lifetime';

const LIST_MS = 3000;
const KILL_MS = 1000;
const POLL_MS = 10;
const WINDOWS_LIST =
  'Get-CimInstance Win32_Process | Where-Object CreationDate | ForEach-Object ' +
  '{ "$($_.ProcessId) $($_.ParentProcessId) $([long]($_.CreationDate.ToFileTimeUtc() / 10000))" }';

interface Process {
  id: number;
  parent?: number;
  /** Only on Windows, where a process keeps its parent's id after that has ended and been given to another. */
  started?: number;
}

/** The processes below `root`, and those that were `seen` there earlier. An id counts only with the same start. */
export function familyOf(table: readonly Process[], root: number, seen: readonly Process[]): Process[] {
  const wasSeen = ({ id, started }: Process): boolean => seen.some((old) => old.id === id && old.started === started);
  const family = new Set(table.filter((each) => each.id === root || wasSeen(each)));
  for (const { id, started = 0 } of family) {
    for (const other of table) if (other.parent === id && (other.started ?? 0) >= started) family.add(other);
  }
  return [...family].filter(({ id }) => id !== root);
}

/**
 * Each process, with its parent. On Linux an orphan counts as wand's, if it has its mark and has stayed in its group.
 */
async function processTable({ cwd, env }: Context, mark: string): Promise<Process[]> {
  if (platform === 'linux') {
    const ownGroup = processStatus(pid)?.group;
    return readdirSync('/proc')
      .filter((name) => /^\d+$/.test(name))
      .map(Number)
      .map((id) => {
        const { parent, group } = processStatus(id) ?? {};
        const isOurs = group === ownGroup && procFile(id, 'environ').split('\0').includes(mark);
        return { id, parent: isOurs ? pid : parent };
      });
  }
  const [program = '', ...args] =
    platform === 'win32'
      ? ['powershell', '-NoProfile', '-Command', WINDOWS_LIST]
      : ['ps', '-A', '-o', 'pid=', '-o', 'ppid='];
  const listed = await capture(program, args, { cwd, env, timeoutMs: LIST_MS });
  return (listed?.stdout ?? '').split('\n').flatMap((line) => {
    const [id, parent, started] = line.trim().split(/\s+/).map(Number);
    return id ? [{ id, parent, started }] : [];
  });
}

/** Remembers those it has seen, as a process whose parent has ended can no longer be traced to wand. */
export class Descendants {
  private seen: Process[] = [];
  private readonly mark = markChildren();

  constructor(private readonly context: Context) {}

  /** Listing is slow on other systems than Linux, and there it finds only what is below a child. */
  get mayBeFound(): boolean {
    return platform === 'linux' || hasChildren();
  }

  get anyRunning(): boolean {
    return this.seen.some(({ id }) => isRunning(id));
  }

  /** Whether one that has heard Ctrl-C still runs, and so may be cleaning up. */
  get anyCleaningUp(): boolean {
    return this.seen.some(({ id }) => isRunning(id) && !ignoresCtrlC(id));
  }

  /** Without a signal, it only takes note of them. */
  async signal(signal?: NodeJS.Signals): Promise<void> {
    const table = await processTable(this.context, this.mark);
    const running = this.seen.filter(({ id }) => isRunning(id));
    // Without a list, only a start time could tell that an id has been reused.
    this.seen = table.length > 0 ? familyOf(table, pid, running) : running.filter(({ started }) => !started);
    for (const { id } of this.seen) if (signal) sendSignal(id, signal);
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
