// Warns of a value that reaches the output otherwise than it was meant, as YAML's 1.10 and a .env file's ${NAME} do.
//
// A number or a boolean has no identity to follow. So the dict that holds one reports each read of it, and what is
// printed after that read is searched for the new spelling.
import { show } from '../format/print';
import { Float, isDict, isList, type Dict, type Value } from '../model/value';

/** The keys and indexes that lead to a value. */
export type Path = (string | number)[];

export interface Respelled {
  path: Path;
  value: Value;
  written: string;
  message(): string;
}

interface Read {
  respelled: Respelled;
  /** A function has turned it into text, which may be encoded before it is printed. */
  isText?: boolean;
}

/** A loop's body is compared with at most this many of the values that were read before it. */
const MOST_OUTER_READS = 200;
const MOST_WARNINGS = 100;

function holdsSpelling(text: string, { value, written }: Respelled): boolean {
  // JSON spells a large float without an exponent.
  const spellings = value instanceof Float ? [show(value), String(value.value)] : [show(value)];
  return spellings.some((spelling) => {
    for (let at = text.indexOf(spelling); at >= 0 && spelling !== written; at = text.indexOf(spelling, at + 1)) {
      const isWhole =
        !/[\d.]/.test(text.charAt(at - 1)) &&
        !/^\.?\d/.test(text.slice(at + spelling.length, at + spelling.length + 2));
      if (isWhole) return true;
    }
    return false;
  });
}

/** The last dict on the way to a value, and the key in it. Undefined when something has replaced the value. */
function holderOf(root: Dict, { path, value }: Respelled): [Dict, string] | undefined {
  let holder: [Dict, string] | undefined;
  let found: Value | undefined = root;
  for (const step of path) {
    if (isDict(found) && typeof step === 'string') {
      holder = [found, step];
      found = Map.prototype.get.call(found, step) as Value | undefined;
    } else found = isList(found) && typeof step === 'number' ? found[step] : undefined;
  }
  const isSame =
    found instanceof Float && value instanceof Float ? Object.is(found.value, value.value) : found === value;
  return isSame ? holder : undefined;
}

export class Respellings {
  /** Like variables, reads last until the end of their action or block. */
  private readonly reads: Read[] = [];
  private readonly reported = new Set<Respelled['message']>();

  constructor(
    root: Dict,
    all: readonly Respelled[],
    private readonly warn: (message: string) => void,
  ) {
    const byDict = new Map<Dict, Map<string, Respelled[]>>();
    for (const respelled of all) {
      const [dict, key] = holderOf(root, respelled) ?? [];
      if (!dict || key === undefined) continue;
      const byKey = byDict.get(dict) ?? new Map<string, Respelled[]>();
      byDict.set(dict, byKey);
      if (!byKey.has(key)) byKey.set(key, []);
      byKey.get(key)?.push(respelled);
    }
    for (const [dict, byKey] of byDict) this.watch(dict, byKey);
  }

  /** A place to go back to with `forget`. */
  get mark(): number {
    return this.reads.length;
  }

  forget(mark: number): void {
    this.reads.length = mark;
  }

  /** `mark` is from the start of the action. */
  convertedTo(text: string, mark: number): void {
    for (const read of this.recent(mark)) read.isText ||= holdsSpelling(text, read.respelled);
  }

  /** A function has made text of these arguments. A string among them may have been encoded in it. */
  passedOn(args: readonly unknown[], mark: number): void {
    for (const read of this.recent(mark)) {
      const { value } = read.respelled;
      read.isText ||= typeof value === 'string' && args.includes(value);
    }
  }

  printed(text: string, mark: number): void {
    for (const { respelled, isText } of this.recent(mark)) {
      if (this.reported.has(respelled.message) || !(isText || holdsSpelling(text, respelled))) continue;
      this.reported.add(respelled.message);
      this.warn(respelled.message());
    }
  }

  private recent(mark: number): Read[] {
    return this.reported.size >= MOST_WARNINGS ? [] : this.reads.slice(Math.max(0, mark - MOST_OUTER_READS));
  }

  private watch(dict: Dict, byKey: ReadonlyMap<string, Respelled[]>): void {
    const read = (key: string): void => {
      for (const respelled of byKey.get(key) ?? [])
        if (!this.reported.has(respelled.message)) this.reads.push({ respelled });
    };
    dict.get = (key) => {
      read(key);
      return Map.prototype.get.call(dict, key) as Value | undefined;
    };
    // Copying and merging go through all entries.
    dict[Symbol.iterator] = () => {
      for (const key of byKey.keys()) read(key);
      return dict.entries();
    };
  }
}
