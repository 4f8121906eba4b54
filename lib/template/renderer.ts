// Renders templates with a project's variables and the user's values.
import type { Project } from '../project/project';
import { decodeUnicode, detectEncoding } from '../system/encoding';
import { UsageError } from '../system/errors';
import { lazy } from '../system/lazy';
import { encode, fromBuffer } from './bytes';
import { Pending, type Source } from './errors';
import { Evaluator } from './go/evaluator';
import { DEFAULT_DELIMITERS } from './go/lexer';
import type { Template } from './go/nodes';
import { parseInto } from './go/parser';
import { Lookups, Session, type Settings } from './session';
import type { Dict } from './value';
import { openValues, type ValueOptions } from './values';
import { addVariables, GIT_FACTS, type RegistryFinder } from './variables';

export type Engine = 'go' | 'handlebars';

export interface RenderOptions extends ValueOptions {
  /** Left out, it goes by each file's name. */
  engine?: Engine;
  delimiters?: readonly [left: string, right: string];
  strict?: boolean;
  findRegistry?: RegistryFinder;
}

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
  private readonly settings: Settings;
  private readonly readValues: () => Dict;
  private values?: Dict;

  constructor(
    private readonly project: Project,
    private readonly options: RenderOptions,
    private readonly partials: readonly Partial[] = [],
  ) {
    const [left, right] = options.delimiters ?? DEFAULT_DELIMITERS;
    if (!left || !right) throw new UsageError('two delimiters are needed, such as [[ and ]]');
    const { context } = project;
    this.settings = {
      context,
      strict: options.strict ?? false,
      delimiters: [encode(left), encode(right)],
      lookups: new Lookups(),
    };
    this.readValues = openValues(context, options);
  }

  async render(source: Source): Promise<Buffer> {
    const run = this.engineOf(source) === 'go' ? this.goRunner(source) : this.handlebarsRunner(source);
    const mentions = (name: string): boolean => [source, ...this.partials].some(({ text }) => text.includes(name));
    const given = (this.values ??= this.readValues()).get('duat');
    // Looking these up first spares a large template from being interrupted and rendered again.
    for (const [name, find] of Object.entries(GIT_FACTS)) {
      if (mentions(name) && !given) await this.settings.lookups.start(name, () => find(this.project));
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

  private warn(message: string): void {
    if (!this.warned.has(message)) this.project.context.warn(message);
    this.warned.add(message);
  }

  private async untilDone(run: (session: Session, data: Dict) => Buffer, namesRegistry: boolean): Promise<Buffer> {
    const { project, settings, options } = this;
    for (;;) {
      const session = new Session(settings);
      const warn = (message: string): void => void session.warnings.push(message);
      const facts = { project, lookups: settings.lookups, namesRegistry, findRegistry: options.findRegistry, warn };
      try {
        const output = run(session, addVariables(new Map((this.values ??= this.readValues())), facts));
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
      parseInto(templates, path, withoutMark(partial), this.settings.delimiters);
      const name = path.replace(/.*\//, '');
      if (!templates.has(name)) templates.set(name, templates.get(path) as Template);
    }
    return templates;
  });

  private goRunner(source: Source): (session: Session, data: Dict) => Buffer {
    const templates = new Map(this.goPartials());
    // No template can be defined under this name by accident.
    const name = `\0${encode(source.name)}`;
    parseInto(templates, name, source, this.settings.delimiters);
    return (session, data) => new Evaluator(session, templates).render(name, data);
  }

  private handlebarsRunner(source: Source): (session: Session, data: Dict) => Buffer {
    if (this.options.delimiters)
      throw new UsageError('Handlebars has no other delimiters; write \\{{ for plain braces');
    const { HandlebarsEngine } = require('./handlebars/engine') as typeof import('./handlebars/engine');
    const partials = new Map(
      this.partials.flatMap((partial) => namesOf(partial).map((name) => [name, withoutMark(partial)])),
    );
    return (session, data) => new HandlebarsEngine(session, partials).render(source, data);
  }
}
