// Written by "npm run declarations".
/** A failure whose message is written for the user. Any other error is a bug. */
declare class DuatError extends Error {
    name: string;
}
/** The flags or arguments make no sense. */
declare class UsageError extends DuatError {
    name: string;
}
/** A file could not be read or written. */
declare class FileError extends DuatError {
    name: string;
}

/** A version is missing or malformed, or a version file cannot hold it. */
declare class VersionError extends DuatError {
    name: string;
}

interface ChangelogOptions {
    /** Every release in the history, and not only the latest entry. */
    all?: boolean | undefined;
    /** A Handlebars file that lays out one release, in place of the usual layout. */
    template?: string | undefined;
    /** The file whose entry is given for a release at HEAD. The default is the one that `cut` writes. */
    changelog?: string | undefined;
}

interface CutOptions {
    /** The files that get the version, beside the version file. */
    targets?: readonly string[] | undefined;
    /** The file that gets the notes. The default is a CHANGELOG.md that exists beside the version file. */
    changelog?: string | undefined;
    /** A Handlebars file that lays out the notes. */
    template?: string | undefined;
    /** The commit's message, in which `{version}` and `{tag}` are filled in. The default is `Release {version}`. */
    message?: string | undefined;
    /** Send the branch and the tag to the remote, in one atomic push. */
    push?: boolean | undefined;
    /** Refuse a version outside this npm range. */
    range?: string | undefined;
    /** Go by the tags of this branch; a version file is then optional. */
    fromTags?: boolean | undefined;
    /** `v` goes before the version, in the tag too. */
    prefix?: string | undefined;
    /** For `rc`: count only local tags. */
    offline?: boolean | undefined;
    /** For `rc`: another word for the candidate, such as `beta`, with a count of its own. */
    channel?: string | undefined;
    dryRun?: boolean | undefined;
}
type WorkspaceCutOptions = Pick<CutOptions, 'template' | 'message' | 'push' | 'dryRun'>;

/** What every function takes. Relative paths are resolved against its folder. */
interface Options {
    /** In place of the process's environment. The AWS SDK still reads its credentials from the process's. */
    env?: Readonly<Record<string, string | undefined>> | undefined;
    /** Without it, warnings are dropped; under wand, they are printed. */
    onWarning?: ((message: string) => void) | undefined;
}
interface ProjectOptions extends Options {
    /** The name of a component of duat.json, or of a workspace's member. */
    component?: string | undefined;
    /** The version file is the first of these that exists, in place of the `files` of duat.json, a marker or a manifest. */
    versionFiles?: readonly string[] | undefined;
}
interface BuildOptions extends ProjectOptions {
    /** Use the version of `semver build`, which comes from the tags, in place of the version file's. */
    fromTags?: boolean | undefined;
}
/** For one component of a monorepo. */
interface ComponentOptions extends ProjectOptions {
    /** What its tags start with, such as `api/`. */
    tagPrefix?: string | undefined;
    /** Only commits that touch one of these count. With a `tagPrefix`, the default is the version file's folder. */
    paths?: readonly string[] | undefined;
}

type Step = 'major' | 'minor' | 'patch' | 'pre' | 'rc' | 'release' | 'next';

/** A version and its parts, as plain data. */
interface VersionInfo {
    version: string;
    major: number;
    minor: number;
    patch: number;
    /** Empty for a release. */
    prerelease: string;
    build: string;
    /** Of a stamped pre-release: its branch, as the version spells it. */
    branch?: string;
    /** Of a stamped pre-release: its time, in RFC 3339. */
    time?: string;
}

interface ProjectInfo {
    /** Absolute. */
    folder: string;
    /** The folder's name, made fit for an image's. */
    module: string;
    /** Absent when no file holds one. */
    version?: VersionInfo;
    /** Absent outside a repository. `url` is the remote's, without credentials. */
    git?: {
        root: string;
        branch?: string;
        commit?: string;
        tag?: string;
        url?: string;
    };
}
interface VersionOptions extends ComponentOptions {
    /** Start from the highest git tag, not from the version file. */
    fromTags?: boolean | undefined;
    /** Goes before the version that is written, usually `v`. */
    prefix?: string | undefined;
    dryRun?: boolean | undefined;
}
interface BumpOptions extends VersionOptions {
    /** For `pre`: the stamp's time, in Unix seconds. */
    time?: number | undefined;
    /** For `rc`: count only local tags. SEMVER_OFFLINE=true does the same. */
    offline?: boolean | undefined;
    /** For `rc`: another word for the candidate, such as `beta`, with a count of its own. */
    channel?: string | undefined;
    /** Refuse a version outside this npm range. */
    range?: string | undefined;
}
interface VersionChange extends VersionInfo {
    previous?: string;
    /** The files that were written or, in a dry run, would be. */
    changed: string[];
}
/** What the tools know of a folder. As they do, it looks for the version file at the repository's root first. */
declare function loadProject(folder: string, options?: ProjectOptions): Promise<ProjectInfo>;
/** As `semver` does, the functions for versions look in the folder first, then at the repository's root. */
declare function readVersion(folder: string, options?: ProjectOptions & Pick<VersionOptions, 'fromTags' | 'tagPrefix'>): Promise<VersionInfo>;
/** Does what the `semver` command of that name does. */
declare function bumpVersion(folder: string, step: Step, options?: BumpOptions): Promise<VersionChange>;
declare function setVersion(folder: string, version: string, options?: Omit<VersionOptions, 'fromTags'>): Promise<VersionChange>;
/** Copies the version into the `files` of duat.json and all the targets, or into none. */
declare function applyVersion(folder: string, targets: readonly string[], options?: VersionOptions): Promise<VersionChange>;

interface CutResult extends VersionChange {
    tag: string;
    /** The tagged commit. Absent in a dry run that would make one. */
    commit?: string;
    /** In Markdown. */
    notes: string;
}
/**
 * Does what `semver cut` does. `step` is `next`, `major`, `minor`, `patch`, `rc`, `release` or a version.
 * Undefined when there is nothing to release.
 */
declare function cutRelease(folder: string, step?: string, options?: ComponentOptions & CutOptions): Promise<CutResult | undefined>;
/** The Markdown that `semver changelog` prints. */
declare function renderChangelog(folder: string, options?: ComponentOptions & ChangelogOptions): Promise<string>;

/** An image cannot be named, found or changed as asked. */
declare class ImageError extends DuatError {
    name: string;
}

/** What `docker login` needs. The password lasts 12 hours. */
interface EcrLogin {
    host: string;
    user: string;
    password: string;
}

/** Where an image lives, and which tags it gets. */
interface ImageOptions {
    /** The repository's whole name, in place of `<owner>/<repository>/<module>`. */
    repository?: string | undefined;
    /** The registry's host, which a path may follow. */
    registry?: string | undefined;
    /** Use the AWS account's ECR as the registry. */
    ecr?: boolean | undefined;
    /** Allow plain HTTP to hosts other than loopback. */
    insecure?: boolean | undefined;
    /** `release`, `prerelease`, `pullRequest`, `schedule`, `branch` or `branch:NAME`, in place of what CI or HEAD says. */
    occasion?: string | undefined;
    /** Each tag ends in a dash and this. */
    variant?: string | undefined;
    /** The only tag. It may have placeholders. */
    tag?: string | undefined;
}
type ImagePlace = Omit<ImageOptions, 'occasion' | 'variant' | 'tag'>;
interface PromoteOptions extends ImagePlace {
    /** The build's tag or digest. The default is the build of what is checked out. */
    from?: string | undefined;
    /** `release` or `prerelease` gives the build the version of HEAD's tag. Any other occasion leaves it its own numbers. */
    occasion?: string | undefined;
    /** Give it all the release's tags, such as `X.Y`, `X` and `latest`, where no higher release holds them. */
    all?: boolean | undefined;
    /** Another registry to put the release in. */
    to?: string | undefined;
    dryRun?: boolean | undefined;
}

interface ImageName {
    /** The first name with the first tag. */
    reference: string;
    /** The registry's host, when one was asked for. */
    registry?: string;
    repository: string;
    tag: string;
    /** Every tag of every name, `reference` first. */
    references: string[];
    /** The labels, by their full names. */
    labels: Record<string, string>;
}

interface Promotion {
    /** The release's version. */
    version: string;
    digest: string;
    /** The tags that the plain image has in the end, under every name. */
    tags: string[];
    /** `NAME:TAG@sha256:…`, with the first name and tag. Only with `image` in duat.json, or an `occasion`. */
    reference?: string;
}

interface PruneOptions extends ImagePlace {
    /** How many of each branch's newest builds stay. The default is 3. */
    keep?: number | undefined;
    /** Only builds stamped more than this long ago go. */
    olderThanMs?: number | undefined;
    /** All builds of a branch go when its newest is stamped more than this long ago. */
    idleMs?: number | undefined;
    /** Also clear signatures whose image is gone, and old manifests without a tag that nothing uses. */
    orphans?: boolean | undefined;
    /** References, tags or digests, such as the images that a cluster runs. Those builds stay. */
    spare?: readonly string[] | undefined;
    /** Without it, nothing is removed. */
    delete?: boolean | undefined;
}
interface Pruning {
    /** The builds that went or, without `delete`, would go; oldest first. */
    tags: string[];
    /** The builds that are due, but whose image is still needed. */
    spared: {
        tag: string;
        reason: string;
    }[];
    /**
     * What the registry did not delete, and what stays because something could not be read. A manifest without a tag is
     * named by its digest.
     */
    failed: {
        tag: string;
        reason: string;
    }[];
    /** With `orphans`: those that went or would go, by their tags or digests. */
    orphans?: string[];
}

declare function nameImage(folder: string, options?: BuildOptions & ImageOptions): Promise<ImageName>;
/** Asks the registry whether it has the image that `nameImage` names. */
declare function imageExists(folder: string, options?: BuildOptions & ImageOptions): Promise<boolean>;
/** The digest of the image that `nameImage` names. Undefined when the registry does not have it. */
declare function imageDigest(folder: string, options?: BuildOptions & ImageOptions): Promise<string | undefined>;
/** Gives the current pre-release's image the release tag, then writes the release version. */
declare function promoteImage(folder: string, options?: BuildOptions & PromoteOptions): Promise<Promotion>;
/** Finds the old development builds, and with `delete` removes them. Those that the registry keeps are in `failed`. */
declare function pruneImages(folder: string, options?: BuildOptions & PruneOptions): Promise<Pruning>;
/** The host of the AWS account's registry. */
declare function ecrHost(folder?: string, options?: Options): Promise<string>;
declare function ecrLogin(folder?: string, options?: Options): Promise<EcrLogin>;
/** Makes the image's repository in ECR unless it exists, and says whether it was missing. */
declare function createEcrRepository(folder: string, options?: Options & Pick<ImageOptions, 'repository' | 'registry'> & {
    dryRun?: boolean | undefined;
}): Promise<boolean>;

/** Words that make a text's conditions differ from its licence's. */
interface Change {
    line: number;
    added: string;
    /** In lower case, without punctuation. */
    removed: string;
}
/** One statement of a licence, in one file. */
interface Finding {
    /** Absolute. */
    file: string;
    /** An SPDX expression, or `NOASSERTION` for a text or declaration that is not known. */
    expression: string;
    /** The licences that the expression names, each with its exception. */
    licenses: string[];
    /** A whole text, a notice that names the licence, an SPDX-License-Identifier tag, or a manifest's field. */
    kind: 'text' | 'notice' | 'tag' | 'declaration';
    /** From 0 to 1. */
    confidence: number;
    startLine: number;
    endLine: number;
    /** Conditions were added to the text or removed from it; `changes` has the words. */
    modified: boolean;
    changes: Change[];
}

/**
 * SPDX ids and globs in any letter case, and kinds such as `@permissive`. Each may be followed by `WITH` and an
 * exception.
 */
interface Policy {
    /** When given, only these pass. */
    allow?: readonly string[] | undefined;
    deny?: readonly string[] | undefined;
}
interface Violation {
    finding: Finding;
    reason: 'denied' | 'not allowed' | 'modified' | 'unknown';
}

type DependencyScope = 'all' | 'production';

interface ScanOptions {
    /** False stays in the folder itself. */
    recurse?: boolean | undefined;
    /** Globs for paths to skip, relative to the input. One without a slash matches a name at any depth. */
    exclude?: readonly string[] | undefined;
    /** Take the dependencies from the project's lock files: all of them, or those that production needs. */
    dependencies?: DependencyScope | undefined;
}

/** A package, or a folder with a licence of its own. */
interface PackageLicense {
    name: string;
    version?: string;
    /** Its package URL, where a manifest names it. */
    purl?: string;
    /** Absolute: its folder, or its manifest where it has no folder. */
    path: string;
    /** False for the scanned project and its own parts. */
    isDependency: boolean;
    /** All that applies to it, as one SPDX expression, or `NOASSERTION`. */
    expression: string;
    /** True if it is not on disk, so that `expression` is only what the lock file says. */
    fromLock?: boolean;
    passes: boolean;
    /** The reason of the reviewed exception that lets it pass. */
    accepted?: string;
}

interface LicenseReport {
    /** In the order of their files and lines. */
    findings: Finding[];
    /** What `allow` and `deny` do not let through. */
    violations: Violation[];
    /** In the order of their paths. */
    packages: PackageLicense[];
    /** A message for each thing that could not be read. */
    unreadable: string[];
}
interface LicenseOptions extends Options, ScanOptions, Policy {
    /** A policy file, whose rules are added to the others. The default is the `licensePolicy` of duat.json. */
    policyFile?: string | undefined;
}
/** Finds the licences in a folder or in one file. */
declare function detectLicenses(path: string, options?: LicenseOptions): Promise<LicenseReport>;

interface ReleaseTarget {
    /** The default is GITHUB_TOKEN, then GH_TOKEN. */
    token?: string | undefined;
    /** The default is GITHUB_API_URL, then github.com's. */
    apiUrl?: string | undefined;
    /** Goes before the version in the tag and the title, usually `v`. */
    prefix?: string | undefined;
    /** What the tags of a monorepo's component start with, such as `api/`. It goes before `prefix`. */
    tagPrefix?: string | undefined;
}
interface ReleaseOptions extends ReleaseTarget {
    /** The default is the tag. */
    title?: string | undefined;
    notes?: string | undefined;
    /** Let GitHub write notes from the pull requests, after any `notes`. */
    generateNotes?: boolean | undefined;
    /** Whether it becomes the repository's latest release. By default the highest version of the main product is. */
    latest?: boolean | undefined;
    /** Leave the release unpublished. */
    draft?: boolean | undefined;
    /** Replace released files that differ from the local ones. */
    replace?: boolean | undefined;
    /** Add a SHA256SUMS file. */
    checksums?: boolean | undefined;
    dryRun?: boolean | undefined;
}

interface ReleaseStatus {
    tag: string;
    /** Absent when there is no release yet. */
    url?: string;
    draft: boolean;
    /** The names of all that the release holds. */
    assets: string[];
    /** The files that were asked about. Nothing in a draft counts as released. */
    files: {
        name: string;
        state: 'released' | 'different' | 'unpublished' | 'missing';
    }[];
}

interface ReleaseResult {
    tag: string;
    /** Absent in a dry run, when there is no release yet. */
    url?: string;
    /** The files that were uploaded or, in a dry run, would be. */
    uploaded: string[];
}

/** Releases the project's version on GitHub, with these files and globs. An existing release gets the missing ones. */
declare function createRelease(folder: string, files: readonly string[], options?: BuildOptions & ReleaseOptions): Promise<ReleaseResult>;
/** What the current version's release holds, and which of these files are in it. */
declare function checkRelease(folder: string, files?: readonly string[], options?: BuildOptions & ReleaseTarget): Promise<ReleaseStatus>;

interface TemplateOptions extends BuildOptions {
    /** JSON, YAML, TOML or .env files, merged in order. */
    valueFiles?: readonly string[] | undefined;
    /** Merged last. */
    values?: object | undefined;
    /** Globs for files of definitions. */
    partials?: readonly string[] | undefined;
    /** The default is `go`. */
    engine?: 'go' | 'handlebars' | undefined;
    delimiters?: readonly [left: string, right: string] | undefined;
    /** A missing key is an error wherever it becomes output. */
    strict?: boolean | undefined;
}
/** Renders a template's text as `stencil` does, with the folder's `.duat` variables. */
declare function renderTemplate(folder: string, template: string, options?: TemplateOptions): Promise<string>;

/** `url`, `checksums`, `member`, `versionCommand` and the tool's name are Go templates. */
interface ToolDefinition {
    version: string;
    /** Where to download it. Either this or `go` is given. */
    url?: string | undefined;
    /** The Go package to build with `go install`. */
    go?: string | undefined;
    /** The address of the publisher's list of SHA-256 checksums. */
    checksums?: string | undefined;
    /** Keep the whole archive, for a program that needs the files beside it. */
    whole?: boolean | undefined;
    /** The file to take from an archive, when it is not named like the tool. */
    member?: string | undefined;
    /** Must print the version. The default for a download is `{{.FullCmd}} --version`; empty skips the check. */
    versionCommand?: string | undefined;
    /** Where it is installed, relative to bintool.json. The default is `bin`. */
    folder?: string | undefined;
    archiveExt?: string | undefined;
    binExt?: string | undefined;
    /**
     * How the URL spells a platform's parts, such as `{ "amd64": "x86_64" }`. A key like `darwin/arm64` is for one
     * system.
     */
    spellings?: Record<string, string> | undefined;
    /** Of the download, by platform. */
    sha256?: Record<string, string> | undefined;
}

/**
 * Installs a tool and pins it in bintool.json. Calling it again with the same definition costs nothing. Gives its path.
 */
declare function addTool(folder: string, name: string, definition: ToolDefinition, options?: Options): Promise<string>;
/** Installs a pinned tool if it is missing or stale, and gives its path. */
declare function ensureTool(folder: string, name: string, options?: Options): Promise<string>;
/** Ensures a pinned tool, and runs it in the folder as `sh.run` would. */
declare function runTool(folder: string, name: string, args?: readonly string[], options?: Options): Promise<void>;

interface ComponentStatus {
    name: string;
    /** From the repository's root, which is itself `.`. */
    folder: string;
    /** Null before the first release of a component that has no version file. */
    version: string | null;
    /** Null when there is nothing to release. */
    next: string | null;
    reason: string;
}

interface WorkspaceRelease {
    /** Each after those that it depends on. `notes` are in Markdown. */
    releases: {
        name: string;
        version: string;
        previous?: string;
        tag: string;
        notes: string;
    }[];
    /** The tagged commit. Absent in a dry run that would make one. */
    commit?: string;
    /** The files that were written or, in a dry run, would be. */
    changed: string[];
}
/** What `semver status` shows. */
declare function workspaceStatus(folder: string, options?: Options): Promise<ComponentStatus[]>;
/** Does what `semver -workspaces cut` does. Undefined when there is nothing to release. */
declare function cutWorkspace(folder: string, options?: Options & WorkspaceCutOptions): Promise<WorkspaceRelease | undefined>;

interface App {
    readonly name: string;
    /** Absolute. */
    readonly folder: string;
    /** As `.duat.module` gives it. */
    readonly module: string;
    /** The absolute folder for what is built of it: `out/<name>`, unless another than `out` is given. */
    readonly output: string;
    /** Its image's reference, as `image-name -module` prints it. */
    image(options?: ImageOptions): Promise<string>;
}
/** Registers applications by name and by their path from the folder that wand runs in. */
declare function defineApps<Name extends string>(paths: Record<Name, string>, { output }?: {
    output?: string | undefined;
}): Record<Name, App>;

/** A function that needs no arguments, or one that `withArgs` has given some. */
type Dependency = (() => unknown) | {
    readonly task: (...args: never[]) => unknown;
    readonly args: readonly unknown[];
};
/** A dependency on a function with these arguments. It runs once for equal arguments. */
declare function withArgs<Args extends unknown[]>(task: (...args: Args) => unknown, ...args: Args): Dependency;
/** Runs functions in parallel, each at most once in a run. It waits for all, then fails if any has, now or earlier. */
declare function deps(...dependencies: Dependency[]): Promise<void>;
/** Like `deps`, but in order, and none starts after one has failed. */
declare function serialDeps(...dependencies: Dependency[]): Promise<void>;
/**
 * The signal that wand aborts at its deadline and on Ctrl-C. A target then has time to clean up: 5 s, or what `-grace`
 * gives.
 */
declare function abortSignal(): AbortSignal;

/** Files, folders and globs. One that starts with `!` leaves out what it matches. */
type Paths = string | readonly string[];
/** Whether an output is missing, or older than a source. Times cannot show that a file was deleted; `cached` can. */
declare function isOutdated(outputs: Paths, sources: Paths): boolean;

interface CachedOptions {
    sources: Paths;
    outputs?: Paths | undefined;
    /** Anything else that the result depends on, such as a platform or a compiler's version. */
    key?: string | undefined;
}
/** Runs `work` unless nothing has changed since it last succeeded. Says whether it ran. */
declare function cached(options: CachedOptions, work: () => unknown): Promise<boolean>;

/**
 * Removes files, folders and what globs match, except what a pattern with `!` matches, and gives what it removed.
 * It refuses all if one is not inside the folder that wand runs in.
 */
declare function clean(...paths: string[]): string[];

interface CommandOptions {
    /** Added to the environment; undefined removes a variable. */
    env?: Record<string, string | undefined> | undefined;
    cwd?: string | undefined;
    /** The program's standard input. */
    input?: string | Uint8Array | undefined;
    /** Show what the program prints only if it fails. */
    quiet?: boolean | undefined;
    /** Look in node_modules/.bin before PATH, and not after it. */
    preferLocal?: boolean | undefined;
}
/** A command as plain data, to inspect and change before it runs. */
interface Command extends CommandOptions {
    command: string;
    args: string[];
}
/** Arguments and lists of them, and last of all perhaps options. */
type CommandPart = string | readonly string[] | CommandOptions;

interface GoOptions extends CommandOptions {
    /** Build tags. */
    tags?: readonly string[] | undefined;
    /** More flags for the go command. */
    flags?: readonly string[] | undefined;
}
interface GoBuildOptions extends GoOptions {
    /** The main package. The default is `.`. */
    package?: string | undefined;
    /** The default is the name of the package's folder. */
    name?: string | undefined;
    /** The folder to write to. The default is `bin`. */
    output?: string | undefined;
    /** Such as `linux-arm64`. With these, each output is named `<name>-<os>-<arch>`. */
    platforms?: readonly string[] | undefined;
    race?: boolean | undefined;
    trimpath?: boolean | undefined;
    /** Leave out symbols and debugging information. */
    strip?: boolean | undefined;
    /** Turn off optimising and inlining, for a debugger. */
    debug?: boolean | undefined;
    /** Print the compiler's escape analysis. */
    escapeAnalysis?: boolean | undefined;
    /** The variable that gets the project's version, such as `main.version`. */
    versionVariable?: string | undefined;
    /** What that variable gets in place of the version file's version, such as `await go.gitVersion()`. */
    version?: string | undefined;
    /** More variables to set with `-X`. */
    variables?: Readonly<Record<string, string>> | undefined;
    ldflags?: readonly string[] | undefined;
}
interface GoTestOptions extends GoOptions {
    /** The default is `./...`. */
    packages?: readonly string[] | undefined;
    race?: boolean | undefined;
    /** True prints the coverage; a path also writes its profile there. */
    coverage?: boolean | string | undefined;
    /** Go writes these for one package at a time. */
    cpuProfile?: string | undefined;
    memoryProfile?: string | undefined;
    blockProfile?: string | undefined;
    mutexProfile?: string | undefined;
    trace?: string | undefined;
}

interface GoTasks {
    /** A command for each platform. */
    build(options?: GoBuildOptions): Command[];
    test(options?: GoTestOptions): Command;
    generate(options?: GoOptions & {
        packages?: readonly string[] | undefined;
    }): Command;
    /** The version that the git tags give, as `semver describe` does. */
    gitVersion(options?: {
        cwd?: string | undefined;
    }): Promise<string>;
    /** The folders, such as `./cmd/app`, whose package declares this function, or a method such as `Server.Run`. */
    findFunction(name: string, options?: GoOptions): Promise<string[]>;
    /** The folders that have `go:generate` lines. */
    findGenerate(options?: GoOptions): Promise<string[]>;
    /** Installs goimports as bintool.json pins it. The default arguments are `-w .`. */
    imports(args?: readonly string[]): Promise<Command>;
    /** Installs golangci-lint as bintool.json pins it. The default argument is `run`. */
    lint(args?: readonly string[]): Promise<Command>;
}
/** Ready-made commands for Go projects, to pass to `sh.run`. */
declare const go: GoTasks;

interface ParallelOptions extends CommandOptions {
    /** How many run at once. The default is the number of processors. */
    limit?: number | undefined;
}
/** Runs programs without a shell. One that fails throws a CommandError, whose status becomes wand's. */
declare const sh: {
    /** Shares this process's streams with the program. Several commands run in order. */
    run(command: string | Command | readonly Command[], ...parts: CommandPart[]): Promise<void>;
    /** Gives the program's standard output, without its last line break. */
    output(command: string | Command, ...parts: CommandPart[]): Promise<string>;
    /** Runs commands side by side. After a failure no more start, and those under way are waited for. */
    parallel(commands: readonly Command[], { limit, ...options }?: ParallelOptions): Promise<void>;
};

/** A pinned tool is wrongly defined, or cannot be installed as it is pinned. */
declare class ToolError extends DuatError {
    name: string;
}

/** There is no repository, or it cannot answer. */
declare class GitError extends DuatError {
    name: string;
}

/** A release cannot be made or read as asked. */
declare class ReleaseError extends DuatError {
    name: string;
}

/** A program could not be started, or it failed. */
declare class CommandError extends DuatError {
    readonly exitCode: number;
    name: string;
    /** The end of what the program printed, if that was captured and not shown. */
    output: string;
    /** `exitCode` is as a shell gives it: 127 for a program that is not there, and 128 plus a signal's number. */
    constructor(message: string, exitCode: number, options?: ErrorOptions);
}

/** A server could not be reached, or its answer was cut off or was a refusal. */
declare class NetworkError extends DuatError {
    name: string;
}

/** Tasks are wrongly defined or used: a cycle, a collision of names, a path outside the project. */
declare class TaskError extends DuatError {
    name: string;
}

/** A template could not be parsed or rendered. */
declare class TemplateError extends DuatError {
    name: string;
}

export { CommandError, DuatError, FileError, GitError, ImageError, NetworkError, ReleaseError, TaskError, TemplateError, ToolError, UsageError, VersionError, abortSignal, addTool, applyVersion, bumpVersion, cached, checkRelease, clean, createEcrRepository, createRelease, cutRelease, cutWorkspace, defineApps, deps, detectLicenses, ecrHost, ecrLogin, ensureTool, go, imageDigest, imageExists, isOutdated, loadProject, nameImage, promoteImage, pruneImages, readVersion, renderChangelog, renderTemplate, runTool, serialDeps, setVersion, sh, withArgs, workspaceStatus };
export type { App, BuildOptions, BumpOptions, CachedOptions, ChangelogOptions, Command, CommandOptions, CommandPart, ComponentOptions, CutOptions, Dependency, Finding, GoBuildOptions, GoOptions, GoTestOptions, ImageName, ImageOptions, LicenseOptions, Options, ParallelOptions, Paths, Policy, ProjectInfo, ProjectOptions, PromoteOptions, Promotion, PruneOptions, Pruning, ReleaseOptions, ReleaseTarget, ScanOptions, TemplateOptions, ToolDefinition, VersionInfo, VersionOptions, WorkspaceCutOptions };
