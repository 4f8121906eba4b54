// Installs a tool, then records it.
import { excerpt } from '../system/errors';
import { statOf } from '../system/files/read';
import { discard } from '../system/files/scratch';
import type { Config } from './config';
import { requireDefinition, sourceOf, type ToolDefinition } from './definition';
import { ToolError } from './errors';
import { distanceFrom } from './platform-words';
import { receiptPath, stateOf } from './receipt';
import { Tool } from './tool';
import { allTools, findTool, uninstall } from './tools';
import { withTemplates, withVersionVariable, writtenPlatform } from './url-template';

/** Compares the files themselves, because two paths may reach one file through a link or another letter case. */
const sameFile = (a: Tool, b: Tool): boolean => statOf(a.path)?.ino === statOf(b.path)?.ino;

const withoutUndefined = (data: object): object => JSON.parse(JSON.stringify(data)) as object;

const bareVersion = ({ version }: ToolDefinition): string => version.replace(/^v/, '');

/** What the old definition has written out of its version must follow the new one. */
function withOldVersionAsVariable(old: ToolDefinition): ToolDefinition {
  const general = (text?: string): string | undefined => text && withVersionVariable(text, old.version);
  return { ...old, url: general(old.url), checksums: general(old.checksums), member: general(old.member) };
}

/** What `given` leaves out stays as it was, and so do checksums that still apply. */
function definitionOf(name: string, given: ToolDefinition, old: ToolDefinition | undefined): ToolDefinition {
  const isUpgrade = old !== undefined && old.version !== given.version;
  const kept = {
    ...(isUpgrade ? withOldVersionAsVariable(old) : old),
    sha256: undefined,
    ...((given.url ?? given.go) && { url: undefined, go: undefined }),
    ...(given.go && { checksums: undefined, whole: undefined }),
  };
  const place = `cannot add ${excerpt(name)}`;
  let definition = requireDefinition(withoutUndefined({ ...kept, ...withoutUndefined(given) }), place);
  // A plain address that is recorded already stays, as its checksums are for that.
  const isPlain = given.url && !given.url.includes('{{') && (isUpgrade || definition.url !== old?.url) && !given.sha256;
  if (isPlain) {
    const general = withTemplates({ ...definition, spellings: given.spellings }, name);
    // What lock has found out still holds for the same template.
    const spellings =
      old?.spellings && old.url === general.url ? { ...old.spellings, ...general.spellings } : general.spellings;
    definition = withoutUndefined({ ...general, spellings }) as ToolDefinition;
  }
  if (old && !given.sha256 && sourceOf(old) === sourceOf(definition)) definition.sha256 = old.sha256;
  return definition;
}

/** A new version whose download is the old one's file would be a false pin. */
function refuseOldFile(tool: Tool, old: Tool | undefined): void {
  if (!old?.sha256 || old.sha256 !== tool.sha256 || bareVersion(old.definition) === bareVersion(tool.definition))
    return;
  throw new ToolError(
    `the download for ${tool.command} ${tool.definition.version} is the file of ${old.definition.version}; give the new version's URL`,
  );
}

export async function addTool(config: Config, name: string, given: ToolDefinition): Promise<Tool> {
  const old = await findTool(config, name);
  const definition = definitionOf(name, given, old?.definition);
  let tool = await Tool.of(config, old?.name ?? name, definition);
  const rival = (await allTools(config)).find((other) => other.name !== tool.name && other.path === tool.path);
  if (rival) throw new ToolError(`${tool.path} belongs to "${rival.name}" already; remove that first`);
  if (tool.sha256 && definition.checksums && definition.checksums !== old?.definition.checksums)
    await (await import('./checksums')).requirePublished(tool, tool.sha256);

  const record = (installed: Tool): Promise<void> => {
    refuseOldFile(installed, old);
    return config.change(installed.name, () => installed.definition);
  };
  if (stateOf(tool) === 'installed') await record(tool);
  else {
    const { install } = await import('./install');
    const use = (each: Tool): Promise<void> => install(each, { record: () => record(each) });
    // Only an address for another platform has to be guessed at. Any other that finds nothing is a mistake.
    const { os, arch } = writtenPlatform(given.url ?? '', name);
    const isForeign =
      definition.url !== given.url && distanceFrom(tool.platform, `${os?.text} ${arch?.text}`, name) > 0;
    if (isForeign) ({ tool } = await (await import('./spellings')).trySpellings(tool, use));
    else await use(tool);
  }
  if (old && !sameFile(old, tool)) {
    // On Windows, "whole" changes the file that is run, but not the receipt's name.
    if (receiptPath(old) === receiptPath(tool)) discard(old.path);
    else uninstall(old);
  }
  return tool;
}
