// The public API. Every export is a lasting promise; `npm run declarations` records a change in public.d.ts.
export { cutRelease, renderChangelog } from './api/cut';
export { createEcrRepository, ecrHost, ecrLogin, imageExists, nameImage, promoteImage, pruneImages } from './api/image';
export { detectLicenses } from './api/license';
export { applyVersion, bumpVersion, loadProject, readVersion, setVersion } from './api/project';
export { checkRelease, createRelease } from './api/release';
export { renderTemplate } from './api/template';
export { addTool, ensureTool, runTool } from './api/tools';

export { defineApps } from './tasks/apps';
export { abortSignal, deps, serialDeps, withArgs } from './tasks/deps';
export { clean, isOutdated } from './tasks/files';
export { go } from './tasks/go';
export { sh } from './tasks/sh';

export { ToolError } from './bintool/errors';
export { GitError } from './git/errors';
export { ImageError } from './image/errors';
export { ReleaseError } from './release/errors';
export { CommandError } from './system/child';
export { DuatError, FileError, UsageError } from './system/errors';
export { NetworkError } from './system/retry';
export { TaskError } from './tasks/errors';
export { TemplateError } from './template/errors';
export { VersionError } from './version/errors';

export type { ProjectInfo } from './api/project';
export type { ToolDefinition } from './bintool/definition';
export type { Finding } from './license/findings';
export type { App } from './tasks/apps';
export type { Command } from './tasks/sh';
export type { VersionInfo } from './version/describe';
