// Records a tool's checksums for other platforms.
import { inParallel } from '../system/parallel';
import { parsePlatform, platformName, USUAL_PLATFORMS } from '../system/platform';
import { PublishedSums } from './checksums';
import { sourceOf } from './definition';
import { download, NotFoundError } from './download';
import { ToolError } from './errors';
import { Tool } from './tool';

const DOWNLOADS_AT_ONCE = 3;

/** Whether a platform with another download has the same list of checksums. */
async function sharesList(tool: Tool): Promise<boolean> {
  for (const platform of USUAL_PLATFORMS) {
    const other = await Tool.of(tool.config, tool.name, tool.definition, parsePlatform(platform));
    const hasSameList = (await other.checksumsUrl()) === (await tool.checksumsUrl());
    if (hasSameList && (await other.url()) !== (await tool.url())) return true;
  }
  return false;
}

/** Gives the platforms whose checksums were missing. Unless platforms are named, one may have no build. */
export async function lockTool(
  { config, name, definition, command }: Tool,
  named: readonly string[],
): Promise<string[]> {
  const platforms = (named.length > 0 ? named : USUAL_PLATFORMS).map(parsePlatform);
  if (!definition.url) return [];
  const published = new PublishedSums();
  const sums = await inParallel(platforms, DOWNLOADS_AT_ONCE, async (platform) => {
    const tool = await Tool.of(config, name, definition, platform);
    if (tool.sha256) return [];
    try {
      const sum = definition.checksums
        ? await published.sumOf(tool, await sharesList(tool))
        : await download(config.context, await tool.url());
      return [[platformName(platform), sum] as const];
    } catch (error) {
      if (!(error instanceof NotFoundError) || named.length > 0) throw error;
      config.context.warn(`${command} has no build for ${platformName(platform)}: ${error.message}`);
      return [];
    }
  });
  const found = Object.fromEntries(sums.flat());
  const locked = Object.keys(found);
  if (locked.length === 0 && Object.keys(definition.sha256 ?? {}).length === 0)
    throw new ToolError(`${command} has no build for any platform; check its version and its URL in ${config.name}`);
  await config.change(name, (current) => {
    if (!current || sourceOf(current) !== sourceOf(definition))
      throw new ToolError(`${command} has changed in ${config.name} meanwhile; run this again`);
    return locked.length > 0 ? { ...current, sha256: { ...current.sha256, ...found } } : current;
  });
  return locked;
}
