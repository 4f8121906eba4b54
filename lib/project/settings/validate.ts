// Checks duat.json against its schema, which editors use too. A general validator would take longer to load than a
// run lasts, so this one knows only the keywords that the schema has.
import { excerpt } from '../../system/errors';
import { isRecord } from '../../system/formats/data';
import { didYouMean } from '../../system/suggest';
import schema from './duat.schema.json';

interface Rule {
  /** Always one of the file's own keys. */
  $ref?: string;
  type?: string;
  /** Rules of different types. A value of none of them is judged by the first. */
  anyOf?: readonly Rule[];
  enum?: readonly unknown[];
  pattern?: string;
  patternErrorMessage?: string;
  items?: Rule;
  minItems?: number;
  properties?: Readonly<Record<string, Rule>>;
  propertyNames?: Rule;
  required?: readonly string[];
  additionalProperties?: Rule | boolean;
  examples?: readonly unknown[];
}

/** The keys and indexes that lead to a value. */
export type Path = readonly (string | number)[];

export interface Problem {
  path: Path;
  message: string;
}

const TYPES: Record<string, { name: string; fits(value: unknown): boolean }> = {
  string: { name: 'a string', fits: (value) => typeof value === 'string' },
  array: { name: 'a list', fits: Array.isArray },
  object: { name: 'an object', fits: isRecord },
};

/** What a message calls the value at a path. */
function labelOf(path: Path): string {
  const last = path.at(-1);
  if (typeof last === 'number') return `each of ${labelOf(path.slice(0, -1))}`;
  return last === undefined ? 'the file' : `"${excerpt(last)}"`;
}

/** Why a value does not fit, leaving aside what is inside it. */
function describeMismatch(value: unknown, rule: Rule): string | undefined {
  const type = TYPES[rule.type ?? ''];
  if (rule.enum && !rule.enum.includes(value))
    return `must be ${rule.enum.map((choice) => JSON.stringify(choice)).join(' or ')}`;
  if (type && !type.fits(value)) return `must be ${type.name}`;
  if (rule.minItems && (value as unknown[]).length < rule.minItems) return 'must not be empty';
  if (rule.pattern && !new RegExp(rule.pattern).test(value as string))
    return rule.patternErrorMessage ?? 'must not be empty';
  return undefined;
}

function ruleForKey({ properties = {}, additionalProperties }: Rule, key: string): Rule | undefined {
  if (Object.hasOwn(properties, key)) return properties[key];
  return typeof additionalProperties === 'object' ? additionalProperties : undefined;
}

function problemsOfKeys(record: Record<string, unknown>, rule: Rule, path: Path): Problem[] {
  const ofKeys = Object.entries(record).flatMap(([key, value]) => {
    const ofName = problemsOf(key, rule.propertyNames ?? {}, [...path, key]);
    if (ofName.length > 0) return ofName;
    const inner = ruleForKey(rule, key);
    if (inner) return problemsOf(value, inner, [...path, key]);
    const known = Object.keys(rule.properties ?? {});
    const remedy = didYouMean(key, known) || `; the keys are ${known.join(', ')}`;
    return { path: [...path, key], message: `${labelOf([key])} is no key of ${labelOf(path)}${remedy}` };
  });
  const missing = (rule.required ?? [])
    .filter((key) => !Object.hasOwn(record, key))
    .map((key) => {
      const { enum: choices, examples = choices } = ruleForKey(rule, key) ?? {};
      return { path, message: `${labelOf(path)} lacks a key; add "${key}": ${JSON.stringify(examples?.[0])}` };
    });
  return [...ofKeys, ...missing];
}

export function problemsOf(value: unknown, rule: Rule = schema, path: Path = []): Problem[] {
  if (rule.$ref) return problemsOf(value, ruleForKey(schema, rule.$ref.replace('#/properties/', '')), path);
  const chosen = rule.anyOf?.find(({ type = '' }) => TYPES[type]?.fits(value)) ?? rule.anyOf?.[0];
  if (chosen) return problemsOf(value, chosen, path);
  const reason = describeMismatch(value, rule);
  if (reason) {
    const example = rule.examples ? `, such as ${JSON.stringify(rule.examples[0])}` : '';
    return [{ path, message: `${labelOf(path)} ${reason}${example}` }];
  }
  if (Array.isArray(value)) return value.flatMap((item, index) => problemsOf(item, rule.items, [...path, index]));
  return isRecord(value) ? problemsOfKeys(value, rule, path) : [];
}
