// Go's printf: the directives of a format, and the marks that it prints for wrong ones.
import { encode, decodeLossy, runesOf } from '../model/bytes';
import { checkBytes, checkTree } from '../model/limits';
import { GoObject, isInt, typeOf, type Value } from '../model/value';
import { show } from './print';
import { formatValue, type Spec } from './verbs';

/** Go's own bound on a width or a precision. */
const MAX_WIDTH = 1_000_000;

const FLAGS = new Map(Object.entries({ '+': 'plus', '-': 'minus', '#': 'sharp', ' ': 'space', 0: 'zero' } as const));

const isDigit = (char: string): boolean => char >= '0' && char <= '9';

class Printer {
  private text = '';
  private at = 0;
  /** The next argument. */
  private next = 0;
  private reordered = false;
  private badIndex = false;

  constructor(
    private readonly format: string,
    private readonly args: readonly Value[],
  ) {}

  print(): string {
    const { format, args } = this;
    while (this.at < format.length) {
      this.badIndex = false;
      const percent = format.indexOf('%', this.at);
      this.text += format.slice(this.at, percent < 0 ? undefined : percent);
      if (percent < 0) break;
      this.at = percent + 1;
      this.directive();
      checkBytes(this.text.length);
    }
    if (this.reordered || this.next >= args.length) return this.text;
    const extra = args.slice(this.next).map((arg) => (arg === null ? '<nil>' : `${typeOf(arg)}=${show(arg)}`));
    return `${this.text}%!(EXTRA ${extra.join(', ')})`;
  }

  private take(char: string): boolean {
    const found = this.format[this.at] === char;
    if (found) this.at++;
    return found;
  }

  /** A number that is far too large swallows the rest of the format. */
  private number(): number | undefined {
    let number: number | undefined;
    for (; isDigit(this.format.charAt(this.at)); this.at++) {
      if (number !== undefined && number > MAX_WIDTH) {
        this.at = this.format.length;
        return undefined;
      }
      number = (number ?? 0) * 10 + Number(this.format[this.at]);
    }
    return number;
  }

  /** Reads `[n]`, which chooses the next argument, and tells whether there was one. */
  private index(): boolean {
    if (this.format[this.at] !== '[') return false;
    this.reordered = true;
    const close = this.format.length - this.at < 3 ? -1 : this.format.indexOf(']', this.at);
    const digits = this.format.slice(this.at + 1, Math.max(close, 0));
    this.at = close < 0 ? this.at + 1 : close + 1;
    const found = /^\d+$/.test(digits) && Number(digits.slice(0, -1)) <= MAX_WIDTH;
    if (found && Number(digits) >= 1 && Number(digits) <= this.args.length) this.next = Number(digits) - 1;
    else this.badIndex = true;
    return found;
  }

  /** The argument for a `*`. */
  private star(): number | undefined {
    const arg = this.next < this.args.length ? this.args[this.next++] : undefined;
    const number = arg instanceof GoObject ? arg.int : arg;
    return isInt(number) && Math.abs(Number(number)) <= MAX_WIDTH ? Number(number) : undefined;
  }

  private flags(): Spec {
    const spec: Spec = {
      verb: '',
      plus: false,
      minus: false,
      sharp: false,
      space: false,
      zero: false,
      goSyntax: false,
      width: undefined,
      precision: undefined,
    };
    for (let flag; (flag = FLAGS.get(this.format.charAt(this.at))); this.at++) spec[flag] = true;
    spec.zero &&= !spec.minus;
    return spec;
  }

  /** Reads the width and the precision, each of which may follow an index, and then the verb's index. */
  private measures(spec: Spec): void {
    let indexed = this.index();
    if (this.take('*')) {
      const width = this.star();
      if (width === undefined) this.text += '%!(BADWIDTH)';
      else Object.assign(spec, { width: Math.abs(width) }, width < 0 && { minus: true, zero: false });
      indexed = false;
    } else {
      spec.width = this.number();
      this.badIndex ||= indexed && spec.width !== undefined;
    }
    if (this.at + 1 < this.format.length && this.take('.')) {
      this.badIndex ||= indexed;
      indexed = this.index();
      if (this.take('*')) {
        const precision = this.star() ?? -1;
        if (precision < 0) this.text += '%!(BADPREC)';
        else spec.precision = precision;
        indexed = false;
      } else spec.precision = this.number() ?? 0;
    }
    if (!indexed) this.index();
  }

  private directive(): void {
    const spec = this.flags();
    this.measures(spec);
    const first = this.format.charAt(this.at);
    const rune = first < '\x80' ? first : (runesOf(this.format.slice(this.at, this.at + 4))[0] ?? '');
    const verb = (spec.verb = first < '\x80' ? first : encode(decodeLossy(rune)));
    this.at += rune.length;
    if (verb === 'v') {
      spec.goSyntax = spec.sharp;
      spec.sharp = false;
      spec.plus = false;
    }
    if (!verb) this.text += '%!(NOVERB)';
    else if (verb === '%') this.text += '%';
    else if (this.badIndex) this.text += `%!${verb}(BADINDEX)`;
    else if (this.next >= this.args.length) this.text += `%!${verb}(MISSING)`;
    else this.text += formatValue(checkTree(this.args[this.next++] as Value), spec);
  }
}

export const printf = (format: string, args: readonly Value[]): string => new Printer(format, args).print();
