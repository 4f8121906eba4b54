// The value that Sprig's `semver` returns. Unlike a version file's, its numbers take all of 64 bits.
import { own } from '../../system/collections';
import { compareBytes } from '../model/bytes';
import { fn, STRING } from '../model/callable';
import { cite, fail } from '../model/errors';
import { byteList, GoObject, toInt, type Callable, type Param } from '../model/value';

export const IDENTIFIERS = String.raw`[\dA-Za-z-]+(?:\.[\dA-Za-z-]+)*`;

const PATTERN = new RegExp(
  String.raw`^(v?)(\d+)(?:\.(\d+))?(?:\.(\d+))?(?:-(${IDENTIFIERS}))?(?:\+(${IDENTIFIERS}))?$`,
);
const MAX_LENGTH = 4096;

const numeric = (text: string): bigint | undefined =>
  /^\d+$/.test(text) && BigInt(text) < 2n ** 64n ? BigInt(text) : undefined;

const order = (a: bigint, b: bigint): number => Math.sign(Number(a - b));

function compareIdentifiers(a = '', b = ''): number {
  if (!a || !b) return a.length - b.length;
  const x = numeric(a);
  const y = numeric(b);
  if (x !== undefined && y !== undefined) return order(x, y);
  if (x !== undefined) return -1;
  return y !== undefined ? 1 : compareBytes(a, b);
}

export function comparePrereleases(a: string, b: string): number {
  const first = a.split('.');
  const second = b.split('.');
  let result = 0;
  for (let i = 0; !result && i < Math.max(first.length, second.length); i++)
    result = compareIdentifiers(first[i], second[i]);
  return Math.sign(result);
}

function checked(text: string, part: 'pre-release' | 'metadata'): string {
  if (/[^\dA-Za-z.-]/.test(text)) fail(`${cite(text)} is not a valid ${part}`);
  return part === 'pre-release' && /(?:^|\.)0\d+(?:\.|$)/.test(text)
    ? fail(`a number in ${cite(text)} starts with 0`)
    : text;
}

type Numbers = readonly [major: bigint, minor: bigint, patch: bigint];

export class SprigVersion extends GoObject {
  readonly type: string;
  override readonly kind: string;

  /** Only a parsed version has an `original`. In Go it is a pointer, and so has more methods than a derived one. */
  constructor(
    readonly numbers: Numbers,
    readonly prerelease = '',
    private readonly metadata = '',
    private readonly original?: string,
  ) {
    super();
    this.type = original ? '*semver.Version' : 'semver.Version';
    this.kind = original ? 'ptr' : 'struct';
  }

  static parse(text: string): SprigVersion {
    const [, , major = '', minor = '0', patch = '0', prerelease = '', metadata] =
      (text.length <= MAX_LENGTH && PATTERN.exec(text)) || [];
    const part = (digits: string): bigint => numeric(digits) ?? fail(`${cite(text)} is not a semantic version`);
    return new SprigVersion(
      [part(major), part(minor), part(patch)],
      checked(prerelease, 'pre-release'),
      metadata,
      text,
    );
  }

  text(): string {
    const { numbers, prerelease, metadata } = this;
    return `${numbers.join('.')}${prerelease && `-${prerelease}`}${metadata && `+${metadata}`}`;
  }

  override deepEquals(other: GoObject): boolean {
    return other instanceof SprigVersion && super.deepEquals(other) && this.original === other.original;
  }

  /** By the first `parts` numbers alone. */
  compareNumbers(other: SprigVersion, parts = 3): number {
    return this.numbers
      .slice(0, parts)
      .reduce((result, number, i) => result || order(number, other.numbers[i] as bigint), 0);
  }

  compare(other: SprigVersion): number {
    const a = this.prerelease;
    const b = other.prerelease;
    return this.compareNumbers(other) || (a && b ? comparePrereleases(a, b) : Number(!a) - Number(!b));
  }

  member(name: string): Callable | undefined {
    const { numbers, prerelease, metadata, original } = this;
    const [major, minor, patch] = numbers;
    const number = (big: bigint): Callable => fn([], () => (big < 2n ** 63n ? toInt(big) : big));
    const ofAny = {
      Major: number(major),
      Minor: number(minor),
      Patch: number(patch),
      Prerelease: fn([], () => prerelease),
      Metadata: fn([], () => metadata),
      String: fn([], () => this.text()),
      Value: fn([], () => this.text()),
      MarshalText: fn([], () => byteList(this.text())),
      MarshalJSON: fn([], () => byteList(`"${this.text()}"`)),
      IncMajor: fn([], () => new SprigVersion([major + 1n, 0n, 0n])),
      IncMinor: fn([], () => new SprigVersion([major, minor + 1n, 0n])),
      IncPatch: fn([], () => new SprigVersion([major, minor, prerelease ? patch : patch + 1n])),
      SetPrerelease: fn([STRING], (text) => new SprigVersion(numbers, checked(text, 'pre-release'), metadata)),
      SetMetadata: fn([STRING], (text) => new SprigVersion(numbers, prerelease, checked(text, 'metadata'))),
    };
    const ofParsed = original && {
      Original: fn([], () => original),
      Compare: fn([VERSION], (other) => this.compare(other)),
      LessThan: fn([VERSION], (other) => this.compare(other) < 0),
      GreaterThan: fn([VERSION], (other) => this.compare(other) > 0),
      Equal: fn([VERSION], (other) => this.compare(other) === 0),
    };
    return own<Callable>({ ...ofAny, ...ofParsed }, name);
  }
}

const VERSION: Param<SprigVersion> = {
  type: '*semver.Version',
  accept: (value) => (value instanceof SprigVersion && value.kind === 'ptr' ? value : undefined),
};
