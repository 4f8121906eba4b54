// The public API. Every export is a lasting promise; `npm run declarations` records a change in public.d.ts.
export { cutRelease, renderChangelog } from './api/cut';
export {
  createEcrRepository,
  ecrHost,
  ecrLogin,
  imageDigest,
  imageExists,
  nameImage,
  promoteImage,
  pruneImages,
} from './api/image';
export { detectLicenses } from './api/license';
export { applyVersion, bumpVersion, loadProject, readVersion, setVersion } from './api/project';
export { checkRelease, createRelease } from './api/github';
export { renderTemplate } from './api/template';
export { addTool, ensureTool, runTool } from './api/tools';
export { cutWorkspace, workspaceStatus } from './api/workspace';

export { defineApps } from './tasks/apps';
export { abortSignal, deps, serialDeps, withArgs } from './tasks/deps';
export { cached } from './tasks/cached';
export { clean } from './tasks/clean';
export { isOutdated } from './tasks/files';
export { go } from './tasks/go';
export { sh } from './tasks/sh';

export { ToolError } from './bintool/errors';
export { GitError } from './git/errors';
export { ImageError } from './image/errors';
export { ReleaseError } from './forge/errors';
export { CommandError } from './system/processes/child';
export { DuatError, FileError, UsageError } from './system/errors';
export { NetworkError } from './system/network/retry';
export { TaskError } from './tasks/errors';
export { TemplateError } from './template/model/errors';
export { VersionError } from './version/errors';

export type { LicenseOptions } from './api/license';
export type { BuildOptions, ComponentOptions, Options, ProjectOptions } from './api/options';
export type { BumpOptions, ProjectInfo, VersionOptions } from './api/project';
export type { TemplateOptions } from './api/template';
export type { ToolDefinition } from './bintool/definition';
export type { ChangelogOptions } from './changelog/notes';
export type { CutOptions } from './release/options';
export type { ImageName } from './image/naming/name';
export type { ImageOptions, PromoteOptions } from './image/options';
export type { Promotion } from './image/promote/promote';
export type { PruneOptions, Pruning } from './image/prune/prune';
export type { Finding } from './license/findings';
export type { Policy } from './license/gate/rules';
export type { ScanOptions } from './license/scan';
export type { ReleaseOptions, ReleaseTarget } from './publish/options';
export type { App } from './tasks/apps';
export type { CachedOptions } from './tasks/cached';
export type { Dependency } from './tasks/deps';
export type { Paths } from './tasks/files';
export type { GoBuildOptions, GoOptions, GoTestOptions } from './tasks/go/commands';
export type { ParallelOptions } from './tasks/sh';
export type { Command, CommandOptions, CommandPart } from './tasks/sh/command';
export type { VersionInfo } from './version/describe';
export type { WorkspaceCutOptions } from './release/options';
