// What bintool.json says of one tool.
import { excerpt } from '../system/errors';
import { isRecord } from '../system/formats/data';
import { didYouMean } from '../system/suggest';
import { ToolError } from './errors';

/** `url`, `checksums`, `member`, `versionCommand` and the tool's name are Go templates. */
export interface ToolDefinition {
  version: string;
  /** Where to download it. Either this or `go` is given. */
  url?: string;
  /** The Go package to build with `go install`. */
  go?: string;
  /** The address of the publisher's list of SHA-256 checksums. */
  checksums?: string;
  /** Keep the whole archive, for a program that needs the files beside it. */
  whole?: boolean;
  /** The file to take from an archive, when it is not named like the tool. */
  member?: string;
  /** Must print the version. The default for a download is `{{.FullCmd}} --version`; empty skips the check. */
  versionCommand?: string;
  /** Where it is installed, relative to bintool.json. The default is `bin`. */
  folder?: string;
  archiveExt?: string;
  binExt?: string;
  /**
   * How the URL spells a platform's parts, such as `{ "amd64": "x86_64" }`. A key like `darwin/arm64` is for one
   * system.
   */
  spellings?: Record<string, string>;
  /** Of the download, by platform. */
  sha256?: Record<string, string>;
}

const TEXTS = ['version', 'url', 'go', 'checksums', 'member', 'versionCommand', 'folder', 'archiveExt', 'binExt'];
const TABLES = ['spellings', 'sha256'];

const SETTINGS = [...TEXTS, ...TABLES, 'whole', 'comment'];

function typeProblem(key: string, value: unknown): string | undefined {
  if (!SETTINGS.includes(key)) return `"${excerpt(key)}" is no setting${didYouMean(key, SETTINGS)}`;
  if (TEXTS.includes(key) && typeof value !== 'string') return `"${key}" must be a string`;
  if (key === 'whole' && typeof value !== 'boolean') return '"whole" must be true or false';
  const isTable = isRecord(value) && Object.values(value).every((each) => typeof each === 'string');
  if (TABLES.includes(key) && !isTable) return `"${key}" must be an object of strings`;
  return undefined;
}

function problemOf(data: Record<string, unknown>): string | undefined {
  const wrongType = Object.entries(data)
    .map(([key, value]) => typeProblem(key, value))
    .find(Boolean);
  if (wrongType) return wrongType;
  const { version = '', url, go, checksums, whole, sha256 = {} } = data as Partial<ToolDefinition>;
  if (!/^\w[\w.+~/-]{0,200}$/.test(version.trim())) return '"version" must be given, like 1.2.3';
  if (!url === !go) return 'either "url" or "go" must be given';
  if (go !== undefined && !/^\w[\w.~/-]*$/.test(go.trim())) return '"go" must be a package, without @version';
  if (go !== undefined && /^(?:latest|upgrade|patch)$/.test(version))
    return `"${version}" pins nothing; give a version`;
  if (go && (checksums || whole)) return '"checksums" and "whole" are for a download, not for "go"';
  if (Object.values(sha256).some((sum) => !/^\s*[\da-f]{64}\s*$/i.test(sum)))
    return 'each "sha256" must have 64 hexadecimal digits';
  return undefined;
}

/** `place` starts an error's message. */
export function requireDefinition(data: unknown, place: string): ToolDefinition {
  const problem = isRecord(data) ? problemOf(data) : 'it must be an object';
  if (problem) throw new ToolError(`${place}: ${problem}`);
  const tool = data as ToolDefinition;
  const sha256 =
    tool.sha256 &&
    Object.fromEntries(
      Object.entries(tool.sha256).map(([platform, sum]) => [platform.trim().toLowerCase(), sum.trim().toLowerCase()]),
    );
  return { ...tool, version: tool.version.trim(), url: tool.url?.trim(), go: tool.go?.trim(), sha256 };
}

/** Equal for two definitions that name the same downloads. */
export function sourceOf({ version, url, go, archiveExt, binExt, spellings }: ToolDefinition): string {
  return JSON.stringify([version, url, go, archiveExt, binExt, spellings]);
}
