// A result for programs: JSON, or the same as name=value lines.
import { UsageError } from '../system/errors';
import { asJson } from './command';

export const DOTENV = { help: 'print what -json does as name=value lines, for the outputs of a CI job' } as const;

/** What could end a line, or be trimmed away. */
const BREAKS_LINE = /[\p{Cc}\u2028\u2029]|^\s|\s$/u;

/** What a shell would run, expand or take for the end of the value. A last backslash would join the next line to it. */
const ACTS_IN_SHELL = /[ "'`$;&|<>()]|\\$/;

/** What JSON leaves as it is, but would end the line or still act inside a shell's double quotes. */
const ESCAPED_IN_JSON = /[\p{Cc}\u2028\u2029`$]/gu;

const isPlain = (text: string): boolean => !BREAKS_LINE.test(text) && !ACTS_IN_SHELL.test(text);

const isPlainItem = (item: unknown): boolean => typeof item === 'string' && !item.includes(',') && isPlain(item);

/** A value on one line. What cannot stand there as it is, is written as JSON. */
function lineOf(value: unknown): string {
  if (value === null) return '';
  if (typeof value === 'string' && isPlain(value)) return value;
  if (Array.isArray(value) && value.every(isPlainItem)) return value.join(',');
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(ESCAPED_IN_JSON, escape);
}

/** GitLab takes only letters, digits and underscores in a name. An inner object's keys follow its own name. */
export function asDotenv(data: object, prefix = ''): string[] {
  return Object.entries(data).flatMap(([key, value]: [string, unknown]) => {
    const name = prefix + key.replace(/\W/g, '_');
    if (value === undefined) return [];
    const isNested = typeof value === 'object' && value !== null && !Array.isArray(value);
    return isNested ? asDotenv(value, `${name}_`) : `${name}=${lineOf(value)}`;
  });
}

/** `listName` names the line of a result that is a list. */
export interface DataPrinter {
  (data: object, listName?: string): void;
  isDotenv?: boolean;
}

interface Job {
  flags: { json: boolean; dotenv: boolean };
  timesGiven(flag: string): number;
  print(...lines: string[]): void;
}

/** Undefined where neither -json nor -dotenv asks for data. A flag that is typed wins over the other's variable. */
export function dataPrinter({ flags, timesGiven, print }: Job): DataPrinter | undefined {
  const isJsonTyped = flags.json && timesGiven('json') > 0;
  if (isJsonTyped && flags.dotenv && timesGiven('dotenv') > 0)
    throw new UsageError('-json and -dotenv cannot be used together');
  const printLines: DataPrinter = (data, listName) => print(...asDotenv(listName ? { [listName]: data } : data));
  if (flags.dotenv && !isJsonTyped) return Object.assign(printLines, { isDotenv: true });
  return flags.json ? (data) => print(asJson(data)) : undefined;
}
