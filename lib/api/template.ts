import { open, type BuildOptions } from './options';

export interface TemplateOptions extends BuildOptions {
  /** JSON, YAML, TOML or .env files, merged in order. */
  valueFiles?: readonly string[];
  /** Merged last. */
  values?: object;
  /** Globs for files of definitions. */
  partials?: readonly string[];
  /** The default is `go`. */
  engine?: 'go' | 'handlebars';
  delimiters?: readonly [left: string, right: string];
  /** A missing key is an error wherever it becomes output. */
  strict?: boolean;
}

/** Renders a template's text as `stencil` does, with the folder's `.duat` variables. */
export async function renderTemplate(folder: string, template: string, options: TemplateOptions = {}): Promise<string> {
  const unit = open(folder, options);
  const { renderBytes } = await import('../template/files/single');
  const findRegistry = async (): Promise<string | undefined> =>
    (await import('../image/ecr/lookup')).lookUpRegistry(unit.context);
  const findImage = async (): Promise<string> =>
    (await (await import('../image/naming/name')).findName(unit, {})).reference;
  return (
    await renderBytes(unit, 'template', Buffer.from(template), { ...options, findRegistry, findImage })
  ).toString();
}
