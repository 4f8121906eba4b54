// Checks duat.json against its schema, which editors use too. A general validator would take longer to load than a
// run lasts, so this one knows only the keywords that the schema has.
import { excerpt } from '../../system/errors';
import type { JsonNode } from '../../system/formats/data';
import { didYouMean } from '../../system/suggest';
import schema from './duat.schema.json';

interface Rule {
  type?: string;
  enum?: readonly unknown[];
  pattern?: string;
  patternErrorMessage?: string;
  items?: Rule;
  properties?: Readonly<Record<string, Rule>>;
  required?: readonly string[];
  additionalProperties?: Rule | boolean;
  examples?: readonly unknown[];
}

export interface Problem {
  /** Where in the text it is. */
  offset: number;
  message: string;
}

const KINDS: Record<string, string> = { string: 'a string', array: 'a list', object: 'an object' };

/** Why a value does not fit, leaving aside what is inside it. */
function misfit(node: JsonNode, rule: Rule): string | undefined {
  if (rule.enum && !rule.enum.includes(node.value))
    return `must be ${rule.enum.map((choice) => JSON.stringify(choice)).join(' or ')}`;
  if (rule.type && rule.type !== node.type) return `must be ${KINDS[rule.type]}`;
  if (rule.pattern && !new RegExp(rule.pattern).test(node.value as string))
    return rule.patternErrorMessage ?? 'must not be empty';
  return undefined;
}

function ruleForKey({ properties = {}, additionalProperties }: Rule, key: string): Rule | undefined {
  if (Object.hasOwn(properties, key)) return properties[key];
  return typeof additionalProperties === 'object' ? additionalProperties : undefined;
}

function* problemsOfKeys(node: JsonNode, rule: Rule, label: string): Generator<Problem> {
  const seen = new Set<string>();
  for (const { offset, children = [] } of node.children ?? []) {
    const [{ value }, inner] = children as [JsonNode, JsonNode];
    const key = value as string;
    const shown = `"${excerpt(key)}"`;
    const innerRule = ruleForKey(rule, key);
    if (seen.has(key)) yield { offset, message: `${shown} is given twice; keep one` };
    seen.add(key);
    if (innerRule) {
      yield* problemsOf(inner, innerRule, shown);
      continue;
    }
    const known = Object.keys(rule.properties ?? {});
    const remedy = didYouMean(key, known) || `; the keys are ${known.join(', ')}`;
    yield { offset, message: `${shown} is no key of ${label}${remedy}` };
  }
  for (const key of rule.required?.filter((name) => !seen.has(name)) ?? []) {
    const { enum: choices, examples = choices } = ruleForKey(rule, key) ?? {};
    yield { offset: node.offset, message: `${label} lacks a key; add "${key}": ${JSON.stringify(examples?.[0])}` };
  }
}

/** `label` is what a message calls the value. */
export function* problemsOf(node: JsonNode, rule: Rule = schema, label = 'the file'): Generator<Problem> {
  const reason = misfit(node, rule);
  const example = rule.examples ? `, such as ${JSON.stringify(rule.examples[0])}` : '';
  if (reason) yield { offset: node.offset, message: `${label} ${reason}${example}` };
  else if (node.type === 'object') yield* problemsOfKeys(node, rule, label);
  else for (const item of node.children ?? []) yield* problemsOf(item, rule.items, `each of ${label}`);
}
