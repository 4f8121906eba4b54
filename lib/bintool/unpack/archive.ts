// What an archive holds, and where its links lead.

export interface ArchiveEntry {
  /** As the archive spells it, with forward slashes. */
  name: string;
  type: 'file' | 'folder' | 'symlink' | 'hardlink' | 'other';
  size: number;
  executable: boolean;
  /** Of a link. */
  target?: string;
  read(): AsyncIterable<Buffer>;
}

export interface Archive {
  members: ArchiveEntry[];
  close(): void;
}

export const MAX_MEMBERS = 200_000;
export const tooManyMembers = (): Error => new Error('it exceeds the limit of 200,000 entries');

/** As on Linux. More than this is a circle. */
const MAX_LINKS = 40;

const partsOf = (path: string): string[] => path.split('/').filter((part) => part !== '' && part !== '.');

/** A name without `./` and doubled slashes. */
export const plainName = (name: string): string => partsOf(name).join('/');

/** The archive as a file system. */
export class Tree {
  /** By plain name. Of two members with one name, the later counts, as in tar. */
  readonly members = new Map<string, ArchiveEntry>();

  constructor(members: readonly ArchiveEntry[]) {
    for (const member of members) {
      // A hard link is to the file that had the name at that point.
      const original = member.type === 'hardlink' && this.members.get(plainName(member.target ?? ''));
      this.members.set(plainName(member.name), original ? { ...original, name: member.name } : member);
    }
  }

  /** The name that a path has once all links in it are followed. Undefined if it leaves the archive or goes round. */
  follow(path: string): string | undefined {
    const reached: string[] = [];
    const ahead = partsOf(path);
    let links = 0;
    for (let part = ahead.shift(); part !== undefined; part = ahead.shift()) {
      if (part === '..') {
        if (reached.pop() === undefined) return undefined;
        continue;
      }
      const { type, target = '' } = this.members.get([...reached, part].join('/')) ?? {};
      if (type !== 'symlink') {
        reached.push(part);
        continue;
      }
      if (++links > MAX_LINKS || /^(?:\/|[a-z]:)|\\/i.test(target)) return undefined;
      ahead.unshift(...partsOf(target));
    }
    return reached.join('/');
  }

  /** The regular file that a path leads to. */
  fileAt(path: string): ArchiveEntry | undefined {
    const name = this.follow(path);
    const member = name === undefined ? undefined : this.members.get(name);
    return member?.type === 'file' ? member : undefined;
  }
}
