// How a command line's words become calls.
import { excerpt, UsageError } from '../../system/errors';
import { didYouMean } from '../../system/suggest';
import { describeValues, usageOf } from './help';
import type { Alternative, Kind, Parameter } from './source/parameters';
import type { Target, Targets } from './targets';

interface Call {
  target: Target;
  args: unknown[];
}

interface Word {
  text: string;
  /** It stands after `--`. */
  isLiteral: boolean;
}

const KINDS: Record<Kind, { wanted: string; read(word: string): Alternative['value'] }> = {
  number: {
    wanted: 'a number',
    read: (word) => (word.trim() && Number.isFinite(Number(word)) ? Number(word) : undefined),
  },
  boolean: {
    wanted: 'true or false',
    read: (word) => (/^(?:1|t|true|0|f|false)$/i.test(word) ? /^[1t]/i.test(word) : undefined),
  },
  string: { wanted: 'a text', read: (word) => word },
};

const OPTION = /^([A-Za-z_$][\w$.-]*)=([^]*)$/;

/** Takes one target's arguments from the front of the `words`. */
class ArgumentReader {
  private readonly parameters: readonly Parameter[];
  private readonly given = new Map<Parameter, Map<string, unknown>>();

  constructor(
    private readonly targets: Targets,
    private readonly target: Target,
    private readonly words: Word[],
  ) {
    this.parameters = target.signature().parameters;
  }

  read(): unknown[] {
    const positional = this.parameters.filter(({ options }) => !options);
    const values = new Map(positional.map((each) => [each, this.valuesOf(each, each === positional.at(-1))]));
    this.takeOptions({ afterDashes: true, onlyNamed: false });
    const next = this.words[0]?.text;
    if (next !== undefined && !this.targets.find(next) && OPTION.test(next)) this.refuseOption(next);
    return this.parameters.flatMap((parameter) => values.get(parameter) ?? [this.optionsOf(parameter)]);
  }

  /** What the parameter adds to the call's arguments. Only the last list takes more than one word. */
  private valuesOf(parameter: Parameter, isLast: boolean): unknown[] {
    const { name, optional, rest, isList } = parameter;
    const texts: string[] = [];
    const takesMany = rest || (isList && isLast);
    do {
      const isRequired = !optional && texts.length === 0;
      this.takeOptions({ afterDashes: false, onlyNamed: isRequired });
      const [word] = this.words;
      if (!word && isRequired) this.refuse(`${this.target.name} needs ${name}`);
      if (!word || !(isRequired || word.isLiteral || !this.targets.find(word.text))) break;
      texts.push(word.text);
      this.words.shift();
    } while (takesMany);
    if (rest) return texts.map((text) => this.convert(text, parameter));
    if (texts[0] === undefined) return [undefined];
    return [isList ? texts.flatMap((text) => this.listOf(text, parameter)) : this.convert(texts[0], parameter)];
  }

  /** Takes the `name=value` words that come next, as far as an options object has those names. */
  private takeOptions({ afterDashes, onlyNamed }: { afterDashes: boolean; onlyNamed: boolean }): void {
    for (let [word] = this.words; word && (afterDashes || !word.isLiteral); [word] = this.words) {
      const [, name, text = ''] = OPTION.exec(word.text) ?? [];
      if (!name) return;
      const named = (each: Parameter): Parameter | undefined => each.options?.named.find((one) => one.name === name);
      if (onlyNamed && !this.parameters.some(named)) return;
      const owner = this.parameters.find(named) ?? this.parameters.find(({ options }) => options?.others);
      const option = owner && (named(owner) ?? (owner.options?.others && { ...owner.options.others, name }));
      // A misspelt option must not become the value of some other parameter.
      if (!option && !word.isLiteral && this.parameters.some(({ options }) => options)) this.refuseOption(word.text);
      if (!option) return;
      const values = this.given.get(owner) ?? new Map<string, unknown>();
      const earlier = (values.get(name) ?? []) as unknown[];
      values.set(name, option.isList ? [...earlier, ...this.listOf(text, option)] : this.convert(text, option));
      this.given.set(owner, values);
      this.words.shift();
    }
  }

  private optionsOf(parameter: Parameter): object | undefined {
    const values = this.given.get(parameter);
    if (!values && parameter.optional) return undefined;
    // An object that is given replaces the parameter's default as a whole, so the default's other members are added.
    const all = new Map([...(parameter.options?.defaults ?? []), ...(values ?? [])]);
    const computed = [...all.keys()].find((name) => all.get(name) === undefined);
    if (computed) this.refuse(`${this.target.name} needs ${computed}=… too, as its default is no plain value`);
    const missing = parameter.options?.named.find(({ name, optional }) => !optional && !all.has(name));
    if (missing) this.refuse(`${this.target.name} needs ${missing.name}=…`);
    return Object.fromEntries(all);
  }

  private listOf(text: string, parameter: Parameter): unknown[] {
    return text === '' ? [] : text.split(',').map((item) => this.convert(item, parameter));
  }

  /** Of a union, a word becomes the first that it fits: a number, a boolean, a string. */
  private convert(word: string, { name, takes }: Parameter): unknown {
    for (const [kind, reader] of Object.entries(KINDS)) {
      const value = reader.read(word);
      if (value !== undefined && takes.some((each) => each.kind === kind && (each.value ?? value) === value))
        return value;
    }
    if (takes.length === 0) this.refuse(`${name} has a type that no word can give, so "${excerpt(word)}" fits nothing`);
    const wanted = describeValues(takes, (kind) => KINDS[kind].wanted).join(' or ');
    return this.refuse(`${name} takes ${wanted}, not "${excerpt(word)}"`);
  }

  /** The value is not shown: it may be a secret. */
  private refuseOption(word: string): never {
    const name = word.replace(/=[^]*/, '');
    const known = this.parameters.flatMap(({ options }) => options?.named.map((each) => each.name) ?? []);
    return this.refuse(`${this.target.name} has no option "${excerpt(name)}"${didYouMean(name, known)}`);
  }

  private refuse(problem: string): never {
    throw new UsageError(`${problem}${problem.endsWith('?') ? ' In' : ', in'}: ${usageOf(this.target)}`);
  }
}

/**
 * Avoids parsing the wandfile for a target that plainly needs no arguments. A wrapper's `...args` may hide required
 * ones.
 */
const mayNeedArguments = ({ task }: Target): boolean => task.length > 0 || /^[^)]*\(\s*\.{3}/.test(String(task));

/** A required parameter takes the next word, whatever it is. An optional one leaves a target's name, unless after `--`. */
export function callsOf(targets: Targets, given: readonly Word[]): Call[] {
  const words =
    given.length === 0 && targets.fallback ? [{ text: targets.fallback.name, isLiteral: false }] : [...given];
  const calls: Call[] = [];
  for (let name = words.shift(); name; name = words.shift()) {
    const target = targets.require(name.text);
    const [next] = words;
    const hasArguments = mayNeedArguments(target) || (next && (next.isLiteral || !targets.find(next.text)));
    calls.push({ target, args: hasArguments ? new ArgumentReader(targets, target, words).read() : [] });
  }
  return calls;
}
