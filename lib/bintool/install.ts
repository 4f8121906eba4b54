// Prepares a tool in a folder of its own, and moves it into place only when every check has passed.
import { chmodSync, copyFileSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { attempt, excerpt, tolerate } from '../system/errors';
import { sha256OfFile } from '../system/files/digest';
import { withLocks } from '../system/files/lock';
import { displayPath, statOf } from '../system/files/read';
import { discard, scratchPath, sweep } from '../system/files/scratch';
import { writeFiles } from '../system/files/write';
import { displayUrl } from '../system/network/http';
import { platformName } from '../system/platform';
import { capture } from '../system/processes/capture';
import { mergeEnvironment } from '../system/processes/programs';
import { escapeRegExp } from '../system/regexp';
import { requirePublished } from './checksums';
import { download } from './download';
import { ToolError } from './errors';
import { isEdited, isOthersFile, receiptFor, receiptPath, stateOf } from './receipt';
import type { Tool } from './tool';
import { unpackAll, unpackProgram, type Unpacking } from './unpack/unpack';

const VERSION_COMMAND_MS = 30_000;

/** `1.2.3` is in "go1.2.3" and "v1.2.3+abc", but not in "1.2.3-rc1", "1.2.30" or "11.2.3". */
export function mentionsVersion(output: string, version: string): boolean {
  const literal = escapeRegExp(version.replace(/^v(?=\d)/, ''));
  return new RegExp(`(?<!\\d|\\d\\.)${literal}(?![A-Za-z\\d]|[.~-][A-Za-z\\d])`).test(output);
}

async function checkVersion(tool: Tool, staged: string): Promise<void> {
  const [program, ...args] = await tool.versionCommand(staged);
  if (program === undefined) return;
  const { cwd, env } = tool.config.context;
  const tidy = (text: string): string => text.replaceAll(staged, 'the download');
  const remedy = "set -version-command, or skip the check with -version-command ''";
  const result = await capture(program, args, { cwd, env, timeoutMs: VERSION_COMMAND_MS }).catch(() => undefined);
  if (!result)
    throw new ToolError(
      `cannot run ${tidy(program)} to check the version of ${tool.command}; it may be for another platform\n${remedy}`,
    );
  const output = tidy(`${result.stdout}\n${result.stderr}`)
    .replace(/\x1b\[[\d;]*m/g, '')
    .trim();
  if (result.timedOut)
    throw new ToolError(`${tool.command} gave no version within ${VERSION_COMMAND_MS / 1000} s; ${remedy}`);
  if (!mentionsVersion(output, tool.definition.version))
    throw new ToolError(
      `${tool.command} is not version ${tool.definition.version}: it says "${excerpt(output, 200)}"\n${remedy}`,
    );
}

/** `go install` with a version reads no go.mod. It must build for this machine, even in a job that cross-compiles. */
async function build(
  { definition: { go, version }, config: { context }, command }: Tool,
  stage: string,
  staged: string,
): Promise<void> {
  const GOBIN = join(stage, 'built');
  const GOFLAGS = context.env.GOFLAGS?.replace(/(?:^|\s)--?mod(?:file)?=\S*/g, '');
  const settings = { GOBIN, GOFLAGS, GO111MODULE: 'on', GOWORK: 'off', GOOS: undefined, GOARCH: undefined };
  const env = mergeEnvironment(context.env, settings);
  const wanted = `${go}@${version.replace(/^(?=\d+\.)/, 'v')}`;
  context.tell(`building ${wanted}`);
  const result = await capture('go', ['install', wanted], { cwd: stage, env });
  if (!result) throw new ToolError(`${command} is built with Go, which is not installed or not in PATH`);
  if (result.status !== 0)
    throw new ToolError(`go install ${wanted} failed:\n${result.stderr.trim().split('\n').slice(-10).join('\n')}`);
  const [file, second] = attempt(`read what ${wanted} built`, () => readdirSync(GOBIN));
  if (!file || second) throw new ToolError(`${wanted} must be one command`);
  attempt(`write ${staged}`, () => renameSync(join(GOBIN, file), staged));
}

/** A tool without a checksum for this platform gains one. */
async function fetchInto(tool: Tool, stage: string): Promise<Unpacking> {
  const { definition, config } = tool;
  const address = await tool.url();
  const path = join(stage, '.download');
  const sha256 = await download(config.context, address, path);
  const source = displayUrl(new URL(address));
  if (tool.sha256 && sha256 !== tool.sha256) {
    throw new ToolError(
      `${source} does not match the checksum in ${config.name}: its SHA-256 is ${sha256}, not ${tool.sha256}\nIf you have edited its version, or trust the change, delete its "sha256" there and run "bintool lock".`,
    );
  }
  if (!tool.sha256 && definition.checksums) await requirePublished(tool, sha256);
  definition.sha256 = { ...definition.sha256, [platformName(tool.platform)]: sha256 };
  return { context: config.context, path, source, wanted: await tool.member(), platform: tool.platform };
}

/** A script, and not a link, because many programs look for their files beside the path that they were started by. */
function launcherFor(tool: Tool, inside: string): string {
  const path = `${basename(tool.wholeFolder)}/${inside}`;
  if (tool.platform.os === 'windows') return `@"%~dp0${path.replaceAll('/', '\\').replaceAll('%', '%%')}" %*\r\n`;
  const lines = [
    '#!/bin/sh',
    'self=$0',
    'if [ -L "$self" ]; then self=$(readlink -f "$self"); fi',
    `exec "\${self%/*}"/'${path.replaceAll("'", "'\\''")}' "$@"`,
  ];
  return `${lines.join('\n')}\n`;
}

/** The project's own file of the tool's name stays, unless it is the very file that would be installed. */
function requireFreePath(tool: Tool, staged: string): void {
  if (!isOthersFile(tool) || (statOf(tool.path)?.isFile() && sha256OfFile(tool.path) === sha256OfFile(staged))) return;
  throw new ToolError(
    `${displayPath(tool.config.context, tool.path)} exists, and bintool has not installed it; move it away, or give the tool another -folder`,
  );
}

function keepEditedFile({ path, folder, file, config: { context } }: Tool): void {
  const copy = join(folder, `.${file}.replaced`);
  attempt(`write ${copy}`, () => copyFileSync(path, copy));
  context.warn(
    `${displayPath(context, path)} was changed since it was installed; it is kept as ${displayPath(context, copy)}`,
  );
}

interface InstallOptions {
  /** Runs when nothing but the last moves can fail. */
  record?: () => Promise<void>;
  /** Replace a tool that looks right. */
  force?: boolean;
}

export async function install(tool: Tool, { record, force }: InstallOptions = {}): Promise<void> {
  const { folder, definition } = tool;
  const stage = scratchPath(folder, 'tmp');
  const staged = join(stage, tool.file);
  const stagedWhole = join(stage, '.whole');
  const writing = (step: () => void): void => attempt(`write ${tool.path}`, step);
  attempt(`make the folder ${folder}`, () => mkdirSync(stage, { recursive: true }));
  try {
    sweep(folder);
    let inside: string | undefined;
    if (definition.go) await build(tool, stage, staged);
    else if (definition.whole) inside = await unpackAll(await fetchInto(tool, stage), stagedWhole);
    else await unpackProgram(await fetchInto(tool, stage), staged);

    const program = inside === undefined ? staged : join(stagedWhole, inside);
    writing(() => {
      if (inside !== undefined) writeFileSync(staged, launcherFor(tool, inside));
      chmodSync(staged, 0o755);
      chmodSync(program, 0o755);
    });
    requireFreePath(tool, staged);
    await checkVersion(tool, program);
    const receipt = receiptFor(tool, program, inside);
    await record?.();

    await withLocks([receiptPath(tool)], () => {
      // A parallel run may have finished first, and be using its files.
      if (!force && stateOf(tool) === 'installed') return;
      if (isEdited(tool)) keepEditedFile(tool);
      // An empty receipt says that the file is ours, and that it is not as it should be.
      writeFiles([{ path: receiptPath(tool), bytes: Buffer.from('{}\n') }]);
      writing(() => {
        tolerate(['ENOENT'], () => renameSync(tool.wholeFolder, join(stage, '.old')));
        if (inside !== undefined) renameSync(stagedWhole, tool.wholeFolder);
        renameSync(staged, tool.path);
      });
      writeFiles([{ path: receiptPath(tool), bytes: receipt }]);
    });
    tool.config.context.tell(`installed ${tool.command} ${definition.version}`);
  } finally {
    discard(stage);
  }
}
