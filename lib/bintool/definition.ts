// What bintool.json says of one tool.
import { isRecord } from '../system/data';
import { excerpt } from '../system/errors';
import { didYouMean } from '../system/suggest';
import { ToolError } from './errors';

/** `url`, `member`, `versionCommand` and the tool's name are Go templates. */
export interface ToolDefinition {
  version: string;
  /** Where to download it. Either this or `go` is given. */
  url?: string;
  /** The Go package to build with `go install`. */
  go?: string;
  /** The file to take from an archive, when it is not named like the tool. */
  member?: string;
  /** Must print the version. The default for a download is `{{.FullCmd}} --version`; empty skips the check. */
  versionCommand?: string;
  /** Where it is installed, relative to bintool.json. The default is `bin`. */
  folder?: string;
  archiveExt?: string;
  binExt?: string;
  /** How the URL spells a platform's parts, such as `{ "amd64": "x86_64" }`. A key like `darwin/arm64` is for one system. */
  spellings?: Record<string, string>;
  /** Of the download, by platform. */
  sha256?: Record<string, string>;
}

const TEXTS = ['version', 'url', 'go', 'member', 'versionCommand', 'folder', 'archiveExt', 'binExt'];
const TABLES = ['spellings', 'sha256'];

function problemsOf(data: Record<string, unknown>): (string | false)[] {
  const { version, url, go, sha256 } = data;
  return [
    ...Object.entries(data).map(([key, value]) => {
      if (TEXTS.includes(key)) return typeof value !== 'string' && `"${key}" must be a string`;
      if (TABLES.includes(key))
        return (
          !(isRecord(value) && Object.values(value).every((each) => typeof each === 'string')) &&
          `"${key}" must be an object of strings`
        );
      return key !== 'comment' && `"${excerpt(key)}" is no setting${didYouMean(key, [...TEXTS, ...TABLES])}`;
    }),
    !(typeof version === 'string' && /^\w[\w.+~/-]{0,200}$/.test(version.trim())) &&
      '"version" must be given, like 1.2.3',
    !url === !go && 'either "url" or "go" must be given',
    typeof go === 'string' && !/^\w[\w.~/-]*$/.test(go.trim()) && '"go" must be a package, without @version',
    go !== undefined &&
      /^(?:latest|upgrade|patch)$/.test(String(version)) &&
      `"${String(version)}" pins nothing; give a version`,
    isRecord(sha256) &&
      Object.values(sha256).some((sum) => !/^\s*[\da-f]{64}\s*$/i.test(String(sum))) &&
      'each "sha256" must have 64 hexadecimal digits',
  ];
}

/** `place` starts an error's message. */
export function requireDefinition(data: unknown, place: string): ToolDefinition {
  const problem = isRecord(data) ? problemsOf(data).find(Boolean) : 'it must be an object';
  if (problem) throw new ToolError(`${place}: ${problem}`);
  const tool = data as ToolDefinition;
  const sha256 =
    tool.sha256 &&
    Object.fromEntries(
      Object.entries(tool.sha256).map(([platform, sum]) => [platform.trim().toLowerCase(), sum.trim().toLowerCase()]),
    );
  return { ...tool, version: tool.version.trim(), url: tool.url?.trim(), go: tool.go?.trim(), sha256 };
}
