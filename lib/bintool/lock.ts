// Records a tool's checksums for other platforms.
import { groupBy } from '../system/collections';
import { inParallel } from '../system/parallel';
import { parsePlatform, platformName, USUAL_PLATFORMS } from '../system/platform';
import { PublishedSums } from './checksums';
import { sourceOf, type ToolDefinition } from './definition';
import { download, NotFoundError } from './download';
import { ToolError } from './errors';
import { trySpellings } from './spellings';
import { Tool } from './tool';
import { withVersionVariable, writtenPlatform } from './url-template';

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

/** An address with one platform written out would be recorded for all, and install the wrong program there. */
function requireAddressFor({ definition: { url = '' }, platform, command }: Tool): void {
  const { os, arch } = writtenPlatform(url, command, true);
  const foreign = [os?.meaning !== platform.os && os, arch?.meaning !== platform.arch && arch].find(Boolean);
  if (foreign)
    throw new NotFoundError(
      `its URL has "${foreign.text}" written out; put {{.${foreign === os ? 'GOOS' : 'GOARCH'}}} there`,
    );
}

/** A program for one system is rarely for all its processors. */
function hasSystemButNoProcessor({ definition: { url = '' }, command }: Tool): boolean {
  const { os, arch } = writtenPlatform(url, command, true);
  return (os !== undefined || url.includes('.GOOS')) && !arch && !url.includes('.GOARCH');
}

/** Someone may have changed the version in the file by hand. Nothing here runs the download to check that. */
function warnOfOtherVersion({ config, command, definition: { url = '', version } }: Tool): void {
  const path = url.replace(/^\w+:\/\/[^/]*/, '');
  const [other] = /\d+\.\d+\.\d+/.exec(path) ?? [];
  if (other && !url.includes('.Version') && withVersionVariable(path, version) === path)
    config.context.warn(`${command} is version ${version}, but its URL says ${other}; put {{.Version}} there`);
}

interface Locking {
  platform: string;
  /** What had to be added to the tool's spellings. */
  spellings: Record<string, string>;
}

/** Gives the platforms whose checksums were missing. Unless platforms are named, one may have no build. */
export async function lockTool(own: Tool, named: readonly string[]): Promise<Locking[]> {
  const { config, name, definition, command } = own;
  const platforms = (named.length > 0 ? named : USUAL_PLATFORMS).map(parsePlatform);
  if (!definition.url) return [];
  warnOfOtherVersion(own);
  const published = new PublishedSums();
  const sumOf = async (tool: Tool): Promise<string> =>
    definition.checksums ? published.sumOf(tool, await sharesList(tool)) : download(config.context, await tool.url());

  const locked: (Locking & { sum: string })[] = [];
  const withFindings = (base: ToolDefinition): ToolDefinition => {
    const spellings = Object.assign(
      {},
      base.spellings,
      ...locked.map((each) => each.spellings),
    ) as Locking['spellings'];
    const sha256 = { ...base.sha256, ...Object.fromEntries(locked.map(({ platform, sum }) => [platform, sum])) };
    return { ...base, ...(Object.keys(spellings).length > 0 && { spellings }), sha256 };
  };
  // One system's processors go in turn, as the second profits from what the first has shown.
  await inParallel([...groupBy(platforms, ({ os }) => os).values()], DOWNLOADS_AT_ONCE, async (ofSystem) => {
    for (const platform of ofSystem) {
      const tool = await Tool.of(config, name, withFindings(definition), platform);
      if (tool.sha256) continue;
      try {
        requireAddressFor(tool);
        const { spellings, result } = await trySpellings(tool, sumOf);
        if (platformName(platform) === 'linux-arm64' && hasSystemButNoProcessor(tool))
          config.context.warn(`${command}'s URL names no processor, so linux-arm64 gets the file of linux-amd64`);
        locked.push({ platform: platformName(platform), spellings, sum: result });
      } catch (error) {
        if (!(error instanceof NotFoundError) || named.length > 0) throw error;
        config.context.warn(`${command} has no build for ${platformName(platform)}: ${error.message}`);
      }
    }
  });
  const order = platforms.map(platformName);
  locked.sort((a, b) => order.indexOf(a.platform) - order.indexOf(b.platform));
  if (locked.length === 0 && Object.keys(definition.sha256 ?? {}).length === 0)
    throw new ToolError(`${command} has no build for any platform; check its version and its URL in ${config.name}`);
  await config.change(name, (current) => {
    if (!current || sourceOf(current) !== sourceOf(definition))
      throw new ToolError(`${command} has changed in ${config.name} meanwhile; run this again`);
    return locked.length > 0 ? withFindings(current) : current;
  });
  return locked;
}
