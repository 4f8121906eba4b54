// Which templates give an occasion its tags.
import type { Unit } from '../../project/unit';
import { picomatch } from '../../system/files/walk';
import { escapeRegExp } from '../../system/regexp';
import type { Version } from '../../version/version';
import type { Occasion } from './occasion';
import { placeholdersIn, uses } from './placeholders';

/** The templates of duat.json by occasion. A misspelt placeholder is an error on every occasion, and so is met early. */
export function entriesOf(unit: Unit): Readonly<Record<string, readonly string[]>> {
  const { tags = {}, labels = {} } = unit.settings().image ?? {};
  for (const template of [...Object.values(tags).flat(), ...Object.values(labels)]) placeholdersIn(template);
  return tags;
}

/** The templates of a release or a pre-release. `commitTags` are added to the usual ones, but not to duat.json's. */
export function templatesOfVersion(
  unit: Unit,
  version: Version,
  commitTags: readonly string[] = [],
): readonly string[] {
  const { release, prerelease } = entriesOf(unit);
  if (version.prerelease) return prerelease ?? ['{version}', ...commitTags];
  // Below 1.0.0 each minor may break, so nobody should follow 0.
  const major = version.major > 0 ? ['{major}'] : [];
  return release ?? ['{version}', '{major}.{minor}', ...major, 'latest', ...commitTags];
}

/** The key of duat.json's entry for a build that is no release. */
export function entryFor(unit: Unit, { kind, branch }: Occasion): string {
  if (kind !== 'branch' || branch === undefined) return kind;
  const matches = (glob: string): boolean =>
    glob === branch || (/[*?[{(!]/.test(glob) && picomatch()(glob, { dot: true })(branch));
  const keys = Object.keys(entriesOf(unit)).filter((key) => key.startsWith('branch:'));
  return keys.find((key) => matches(key.slice('branch:'.length))) ?? kind;
}

const PATTERNS: Record<string, string> = {
  '{version}': String.raw`(?<version>\d+\.\d+\.\d+(?:[-_][\w.-]+?)?)`,
  '{major}': String.raw`\d+`,
  '{minor}': String.raw`\d+`,
  '{pr}': String.raw`\d+`,
  '{date}': String.raw`\d{8}`,
  '{sha}': String.raw`[\da-f]{7}`,
  // A branch's name may hold a version, but the branch in a stamp has no dots. So the last version is the build's.
  '{branch}': '.+',
};

function patternOfPart(part: string): string {
  const length = /^\{sha:(\d+)\}$/.exec(part)?.[1];
  if (length) return String.raw`[\da-f]{${length}}`;
  return part.startsWith('{') ? (PATTERNS[part] ?? '') : escapeRegExp(part);
}

/** Matches the tags that a template gives to any build. Undefined for one that could give nearly any tag. */
export function patternOf(template: string): RegExp | undefined {
  const versions = placeholdersIn(template).filter((name) => name === 'version');
  if (versions.length > 1 || (versions.length === 0 && uses(template, 'branch'))) return undefined;
  const parts = template.split(/(\{[\w:]+\})/).map(patternOfPart);
  return new RegExp(`^${parts.join('')}$`);
}

/** How the templates of duat.json read a tag: one entry for each that can give it, with the text of its `{version}`. */
export function readingsOf(unit: Unit, tag: string): { version?: string }[] {
  const templates = Object.values(entriesOf(unit)).flat();
  const matches = templates.map((template) => patternOf(template)?.exec(tag));
  return matches.flatMap((match) => (match ? { version: match.groups?.version } : []));
}
