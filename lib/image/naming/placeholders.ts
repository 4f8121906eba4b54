// The placeholders in the templates of tags and labels.
import { pullRequestFromCi } from '../../git/ci';
import type { Unit } from '../../project/unit';
import { excerpt } from '../../system/errors';
import { didYouMean } from '../../system/suggest';
import { formatTime } from '../../system/time';
import type { Version } from '../../version/version';
import { ImageError } from '../errors';
import { tagOf } from '../reference';

const NAMES = ['version', 'major', 'minor', 'branch', 'pr', 'sha', 'date'] as const;
const PLACEHOLDER = /\{([^{}]*)\}/g;
const SHORT_SHA = 7;

export type Placeholder = (typeof NAMES)[number];

/** What the placeholders of one build stand for. The version is worked out only when a template needs it. */
export interface BuildFacts {
  unit: Unit;
  version(): Promise<Version>;
  branch?: string;
}

/** A placeholder that this build has no value for. */
export class MissingValue extends ImageError {}

function parse(inside: string, template: string): { name: Placeholder; length: number } {
  const length = Number(/^sha:(\d+)$/.exec(inside)?.[1]);
  const name = length >= 1 && length <= 64 ? 'sha' : NAMES.find((each) => each === inside);
  if (name) return { name, length: length || SHORT_SHA };
  const known = `; there are ${NAMES.map((each) => `{${each}}`).join(', ')}, and {sha:N} with up to 64`;
  const remedy = (!inside.startsWith('sha:') && didYouMean(inside, NAMES)) || known;
  throw new ImageError(`"${excerpt(template)}" has the unknown placeholder {${excerpt(inside)}}${remedy}`);
}

/** Throws for one that is unknown. */
export const placeholdersIn = (template: string): Placeholder[] =>
  Array.from(template.matchAll(PLACEHOLDER), ([, inside = '']) => parse(inside, template).name);

export const uses = (template: string, ...names: Placeholder[]): boolean =>
  placeholdersIn(template).some((name) => names.includes(name));

/** Fills in the placeholders that have a value here, and leaves the others. */
export function fillSome(template: string, values: Partial<Record<Placeholder, string>>): string {
  return template.replace(PLACEHOLDER, (whole, inside: string) => {
    const { name, length } = parse(inside, template);
    return (name === 'sha' ? values.sha?.slice(0, length) : values[name]) ?? whole;
  });
}

export const valuesOfVersion = (version: Version, spell = tagOf): Record<'version' | 'major' | 'minor', string> => ({
  version: spell(version),
  major: String(version.major),
  minor: String(version.minor),
});

/** Such as 20190404, in UTC. */
export const dayOf = (seconds: number): string => formatTime(seconds).replace(/T.*|-/g, '');

async function valueOf(
  name: 'branch' | 'pr' | 'sha' | 'date',
  { unit, branch }: BuildFacts,
): Promise<string | undefined> {
  if (name === 'branch') return branch;
  if (name === 'pr') return pullRequestFromCi(unit.context.env);
  const repository = unit.checkout.findRepository();
  if (name === 'sha') return (await repository?.head())?.commit;
  const head = await repository?.withHistory((history) => history.first());
  return head && dayOf(head.time);
}

const WHY_MISSING = {
  branch: 'this build is of no branch; check one out, or give -occasion branch:NAME',
  pr: 'no CI variable gives the number of a pull request; give the tag with -tag',
  sha: 'there is no commit; run this in a checkout',
  date: 'there is no commit; run this in a checkout',
};

/** `spell` writes the version. A tag cannot hold every version as it is. */
export async function fill(template: string, facts: BuildFacts, spell = tagOf): Promise<string> {
  const values: Partial<Record<Placeholder, string>> = {};
  for (const name of placeholdersIn(template)) {
    if (name === 'version' || name === 'major' || name === 'minor') {
      Object.assign(values, valuesOfVersion(await facts.version(), spell));
      continue;
    }
    values[name] = await valueOf(name, facts);
    if (values[name] === undefined)
      throw new MissingValue(`"${excerpt(template)}" needs {${name}}, but ${WHY_MISSING[name]}`);
  }
  return fillSome(template, values);
}

/** For a template that may be of another occasion. Undefined where this build lacks one of its values. */
export function fillIfKnown(template: string, facts: BuildFacts, spell = tagOf): Promise<string | undefined> {
  return fill(template, facts, spell).catch((error: unknown) => {
    if (error instanceof MissingValue) return undefined;
    throw error;
  });
}
