// A tool's definition, worked out for one platform.
import { dirname, join, resolve } from 'node:path';
import { resolveUnit } from '../project/resolve/resolve';
import { excerpt } from '../system/errors';
import { valueAt, textAt } from '../system/formats/data';
import { HOST, platformName, type Platform } from '../system/platform';
import type { Config } from './config';
import type { ToolDefinition } from './definition';
import { ToolError } from './errors';
import { usualArchiveExt } from './url-template';

const DEFAULT_FOLDER = 'bin';
const DEFAULT_VERSION_COMMAND = '{{.FullCmd}} --version';

/** Stands for the tool's path while a command is split into words, so that a space in the path splits nothing. */
const PATH_MARK = '\uf8ff';

/** The ASCII pattern is tried first, because compiling the Unicode one slows the start. */
const isLegalName = (name: string): boolean =>
  /^\w[\w.-]{0,200}$/.test(name) || /^[\p{L}\d_][\p{L}\d_.+@ -]{0,200}$/u.test(name);

export class Tool {
  readonly folder: string;
  /** The file's name in `folder`. */
  file = '';

  private constructor(
    readonly config: Config,
    readonly name: string,
    readonly definition: ToolDefinition,
    readonly platform: Platform,
  ) {
    this.folder = resolve(dirname(config.path), definition.folder ?? DEFAULT_FOLDER);
  }

  static async of(config: Config, name: string, definition: ToolDefinition, platform = HOST): Promise<Tool> {
    const tool = new Tool(config, name, definition, platform);
    const rendered = await tool.render('name', name);
    tool.file = rendered.endsWith(tool.binExt) ? rendered : rendered + tool.binExt;
    if (!isLegalName(tool.file))
      throw new ToolError(`"${excerpt(tool.file)}" cannot be a tool's name; use letters, digits and . _ + -`);
    return tool;
  }

  /** What is run: the program, or the script that starts it in `wholeFolder`. */
  get path(): string {
    const isBatchFile = this.definition.whole && this.platform.os === 'windows';
    return join(this.folder, isBatchFile ? `${this.command}.cmd` : this.file);
  }

  /** Where a whole archive is kept. */
  get wholeFolder(): string {
    return join(this.folder, `.${this.file}.whole`);
  }

  /** What people call it: the file's name without its extension. */
  get command(): string {
    return this.file.slice(0, this.file.length - this.binExt.length);
  }

  get sha256(): string | undefined {
    return textAt(this.definition.sha256, platformName(this.platform));
  }

  /** Whether it can be installed on its platform. A download needs its checksum. */
  get isPinnedHere(): boolean {
    return !this.definition.url || this.sha256 !== undefined;
  }

  isCalled(name: string): boolean {
    return [this.name, this.command, this.file].includes(name);
  }

  private get binExt(): string {
    return this.definition.binExt ?? (this.platform.os === 'windows' ? '.exe' : '');
  }

  url(): Promise<string> {
    return this.render('url', this.definition.url ?? '');
  }

  checksumsUrl(): Promise<string> {
    return this.render('checksums', this.definition.checksums?.trim() ?? '');
  }

  member(): Promise<string> {
    return this.render('member', this.definition.member ?? this.file);
  }

  /**
   * The words of the command that checks the file at `path`; none when the check is skipped. Go checks its own
   * versions.
   */
  async versionCommand(path: string): Promise<string[]> {
    const { versionCommand, go } = this.definition;
    const line = await this.render('versionCommand', versionCommand ?? (go ? '' : DEFAULT_VERSION_COMMAND), PATH_MARK);
    const words = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
    return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2').replaceAll(PATH_MARK, () => path));
  }

  /** How the addresses spell a system, a processor or an extension on this platform. */
  spelled(part: string): string {
    const { os, arch } = this.platform;
    const words = [`${os}/${part}`, `${arch}/${part}`, part].map((key) => valueAt(this.definition.spellings, key));
    return (words.find((word) => word !== undefined) ?? part) as string;
  }

  private async render(field: string, template: string, fullCmd = this.path): Promise<string> {
    if (!template.includes('{{')) return template;
    const { renderBytes } = await import('../template/files/single');
    const { os, arch } = this.platform;
    const values = {
      GOOS: this.spelled(os),
      GOARCH: this.spelled(arch),
      Version: this.definition.version,
      ArchiveExt: this.spelled(this.definition.archiveExt ?? usualArchiveExt(os)),
      BinExt: field === 'url' || field === 'checksums' ? this.spelled(this.binExt) : this.binExt,
      ...(this.file && { Cmd: this.file, FullCmd: fullCmd }),
    };
    const unit = resolveUnit(this.config.context);
    return (await renderBytes(unit, field, Buffer.from(template), { values, strict: true, engine: 'go' })).toString();
  }
}
