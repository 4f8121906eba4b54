// Renders templates with a project's variables and the user's values.
import type { Unit } from '../project/unit';
import { UsageError } from '../system/errors';
import { decodeUnicode, detectEncoding } from '../system/formats/encoding';
import { lazy } from '../system/lazy';
import { readAllowed } from './files/reach';
import { Evaluator } from './go/evaluator';
import { DEFAULT_DELIMITERS } from './go/lexer';
import type { Template } from './go/nodes';
import { parseInto } from './go/parser';
import { decode, encode, fromBuffer } from './model/bytes';
import { fail, Pending, placeOf, type Source } from './model/errors';
import type { Dict, Value } from './model/value';
import { Lookups, MAX_WARNINGS, Session, type RenderSettings } from './session';
import { openValues, type ValueOptions, type Values } from './user-values/layers';
import { Respellings } from './user-values/respelling';
import { addVariables, GIT_FACTS, type RegistryFinder } from './variables';

type Engine = 'go' | 'handlebars';

export interface RenderOptions extends ValueOptions {
  /** Left out, it goes by each file's name. */
  engine?: Engine;
  delimiters?: readonly [left: string, right: string];
  strict?: boolean;
  findRegistry?: RegistryFinder;
  findImage?: () => Promise<string>;
  /** A folder that `readFile` may read in, beside the repository. */
  inputFolder?: string;
  /** The file that `include` names by its path. `from` is the name of the including one. */
  findSibling?(path: string, from: string): Sibling | undefined;
}

export interface Sibling {
  name: string;
  bytes: Buffer;
  /** It is included as it is. */
  isCopy?: boolean;
}

const MAX_SIBLING_DEPTH = 100;

type Runner = (session: Session, data: Value) => Buffer;

/** A file of definitions. `path` is the name that templates call it by, with forward slashes. */
export interface Partial extends Source {
  path: string;
}

/** UTF-16 and UTF-32 become UTF-8, as no action could be found in them. Any other bytes stay as they are. */
export function sourceOf(name: string, bytes: Buffer): Source {
  return { name, text: detectEncoding(bytes).width > 1 ? encode(decodeUnicode(bytes) ?? '') : fromBuffer(bytes) };
}

/** `sub/_row.hbs` also answers to `sub/row` and `row`, with or without the underscore and the extension. */
function namesOf({ path }: Partial): string[] {
  const names = [path.replace(/.*\//, ''), path].flatMap((name) => [name.replace(/\.\w+$/, ''), name]);
  return [...new Set(names.flatMap((name) => [name.replace(/(?<=^|\/)_(?=[^/]*$)/, ''), name]))].map(encode);
}

/** A partial is pasted into other text, where its byte-order mark has no place. */
const withoutMark = (partial: Partial): Partial => ({ ...partial, text: partial.text.replace(/^\xef\xbb\xbf/, '') });

export class Renderer {
  private readonly warned = new Set<string>();
  private readonly settings: RenderSettings;
  private readonly readValues: () => Values;
  private values?: Values;
  private slips = 0;
  /** By the files' names. */
  private readonly siblings = new Map<string, Runner>();
  private readonly included = new Set<string>();

  constructor(
    private readonly unit: Unit,
    private readonly options: RenderOptions,
    private readonly partials: readonly Partial[] = [],
  ) {
    const [left, right] = options.delimiters ?? DEFAULT_DELIMITERS;
    if (!left || !right) throw new UsageError('two delimiters are needed, such as [[ and ]]');
    const { context } = unit;
    this.settings = {
      context,
      strict: options.strict ?? false,
      delimiters: [encode(left), encode(right)],
      lookups: new Lookups(),
      warnAt: (source, at, message) => {
        if (this.slips++ < MAX_WARNINGS) this.warn(`${placeOf(source, at)}: ${message}`);
      },
      readFile: (path) => fromBuffer(readAllowed(unit, decode(path), options.inputFolder)),
      renderSibling: (session, path, from, data) => this.renderSibling(session, path, from, data),
    };
    this.readValues = openValues(context, options, (message) => this.warn(message));
  }

  async render(source: Source): Promise<Buffer> {
    const run = this.runnerOf(source);
    const mentions = (name: string): boolean => [source, ...this.partials].some(({ text }) => text.includes(name));
    const given = (this.values ??= this.readValues()).dict.get('duat');
    // Slow values are fetched before rendering, because meeting one in mid-render starts the render again.
    for (const [name, find] of Object.entries(GIT_FACTS)) {
      if (mentions(name) && !given) await this.settings.lookups.start(name, () => find(this.unit));
    }
    return this.untilDone(run, mentions('awsecr'));
  }

  /** The variables as JSON, without the environment, which holds secrets. */
  async describeVariables(): Promise<Buffer> {
    const { toJson } = await import('./codecs/json');
    return this.untilDone((_, data) => {
      data.delete('Env');
      return Buffer.from(`${toJson(data, { raw: true, pretty: true })}\n`, 'latin1');
    }, false);
  }

  /** Whether a partial defines something, or a render has included it. */
  hasUseFor({ name, text }: Partial): boolean {
    return (
      this.included.has(name) ||
      text
        .split(this.settings.delimiters[0])
        .slice(1)
        .some((action) => /^[-\s]*(?:define|block)\s/.test(action))
    );
  }

  private renderSibling(session: Session, path: string, from: Source, data: Value): string | undefined {
    const file = this.options.findSibling?.(decode(path), from.name);
    if (!file) return undefined;
    if (file.isCopy) return fromBuffer(file.bytes);
    const run = this.siblings.get(file.name) ?? this.runnerOf(sourceOf(file.name, file.bytes));
    this.siblings.set(file.name, run);
    session.included.add(file.name);
    if (++session.siblingDepth > MAX_SIBLING_DEPTH)
      fail(`${file.name} includes itself, or files are included more than ${MAX_SIBLING_DEPTH} deep`);
    const output = run(session, data);
    session.siblingDepth--;
    return fromBuffer(output);
  }

  private runnerOf(source: Source): Runner {
    return this.engineOf(source) === 'go' ? this.goRunner(source) : this.handlebarsRunner(source);
  }

  private warn(message: string): void {
    if (!this.warned.has(message)) this.unit.context.warn(message);
    this.warned.add(message);
  }

  private async untilDone(run: (session: Session, data: Dict) => Buffer, namesRegistry: boolean): Promise<Buffer> {
    const { unit, settings, options } = this;
    for (;;) {
      const session = new Session(settings);
      const warn = (message: string): void => void session.warnings.push(message);
      const { findRegistry, findImage } = options;
      const facts = { unit, lookups: settings.lookups, namesRegistry, findRegistry, findImage, warn };
      try {
        const { dict, respelled } = (this.values ??= this.readValues());
        const data = addVariables(new Map(dict), facts);
        if (respelled.length > 0) session.respellings = new Respellings(data, respelled, warn);
        const output = run(session, data);
        for (const name of session.included) this.included.add(name);
        for (const message of session.warnings) this.warn(message);
        return output;
      } catch (error) {
        if (!(error instanceof Pending)) throw error;
        await error.ready;
      } finally {
        if (session.changedData) this.values = undefined;
      }
    }
  }

  private engineOf({ name }: Source): Engine {
    return this.options.engine ?? (/\.(?:hbs|handlebars)$/i.test(name) ? 'handlebars' : 'go');
  }

  private readonly goPartials = lazy(() => {
    const templates = new Map<string, Template>();
    for (const partial of this.partials.filter((file) => this.engineOf(file) === 'go')) {
      const path = encode(partial.path);
      parseInto(templates, path, withoutMark(partial), this.settings);
      const name = path.replace(/.*\//, '');
      if (!templates.has(name)) templates.set(name, templates.get(path) as Template);
    }
    return templates;
  });

  private goRunner(source: Source): Runner {
    const templates = new Map(this.goPartials());
    // No template can be defined under this name by accident.
    const name = `\0${encode(source.name)}`;
    parseInto(templates, name, source, this.settings);
    return (session, data) => new Evaluator(session, templates).render(name, data);
  }

  private handlebarsRunner(source: Source): Runner {
    if (this.options.delimiters)
      throw new UsageError('Handlebars has no other delimiters; write \\{{ for plain braces');
    const { HandlebarsEngine } = require('./handlebars/engine') as typeof import('./handlebars/engine');
    const partials = new Map(
      this.partials.flatMap((partial) => namesOf(partial).map((name) => [name, withoutMark(partial)])),
    );
    return (session, data) => new HandlebarsEngine(session, partials).render(source, data);
  }
}
