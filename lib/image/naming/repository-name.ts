// The name of a project's repository in a registry. Some registries accept only names of their own shape.
import { ownerAndName, type Remote } from '../../git/remote';
import type { Unit } from '../../project/unit';
import type { Environment } from '../../system/context';
import { excerpt } from '../../system/errors';
import { realTarget } from '../../system/files/write';
import { ImageError } from '../errors';
import { ecrAddress, hostOf, isDockerHub, isGitHubRegistry, isGitLabRegistry } from '../hosts';
import { legalPart, requireName, type Registry } from '../reference';

/** One run may name its image several times, and gives each warning once. */
const warnings = new WeakMap<Unit, string[]>();

function warnOnce(project: Unit, message: string): void {
  const given = warnings.get(project) ?? [];
  if (!given.includes(message)) project.context.warn(message);
  warnings.set(project, [...given, message]);
}

/** `source` is what an error shows, when the text was derived from it. */
function requirePart(text: string, source = text): string {
  const part = legalPart(text);
  if (part) return part;
  throw new ImageError(
    `"${excerpt(source, 200)}" has no letter or digit that an image's name may hold; give the name with -repository`,
  );
}

/** An account or a project as registries spell it: `BigCorp` is `bigcorp`, and `big-corp` is someone else. */
const lowerCasePart = (text: string): string => requirePart(text.toLowerCase(), text);

const modulePart = (project: Unit): string => requirePart(project.module().name, project.start);

/** The groups and the project, in lower case. */
function gitLabPath(remote: Remote, env: Environment): string {
  const parts = remote.path.replace(/\.git\/?$/i, '').split('/');
  const path = parts.filter(Boolean).map(lowerCasePart).join('/');
  // A GitLab that is served below a folder has that folder in its remotes, but not in its images' names.
  const projectPath = env.CI_PROJECT_PATH?.toLowerCase();
  return projectPath && path.endsWith(`/${projectPath}`) ? projectPath : path;
}

/** Docker Hub has no room for the module, so a component's name is joined to the repository's. */
function dockerHubName(project: Unit, repository: string): string {
  const name = lowerCasePart(repository);
  return isRootModule(project) ? name : `${name}-${modulePart(project)}`;
}

const isRootModule = (project: Unit): boolean =>
  realTarget(project.module().folder) === realTarget(project.checkout.repository().root);

/** A checkout's folder is anyone's choice: Jenkins calls it "workspace". */
function warnOfFolderName(project: Unit, repository: string): void {
  const expected = legalPart(repository.toLowerCase());
  if (!isRootModule(project) || project.module().isNamed || modulePart(project) === expected) return;
  warnOnce(
    project,
    `the image is named after the folder "${project.module().name}", and not after the repository "${excerpt(repository)}"; ` +
      'set "name" in duat.json, or give -repository',
  );
}

/** Gitea and Forgejo serve their registry at their own address. An SSH remote does not tell that address's port. */
function isOnRemoteHost(host: string, remote: Remote): boolean {
  const withoutPort = (address: string): string => hostOf(address).replace(/:\d+$/, '');
  if (!host) return false;
  return /^https?:/i.test(remote.secretUrl)
    ? hostOf(host) === hostOf(remote.host)
    : withoutPort(host) === withoutPort(remote.host);
}

async function nameFromRemote(project: Unit, { host, prefix }: Registry): Promise<string> {
  const { env } = project.context;
  const remote = await project.checkout.findRepository()?.remote();
  const { owner, name } = remote ? ownerAndName(remote) : {};
  if (!remote || !name)
    throw new ImageError('there is no git remote to name the image after; give the name with -repository');

  const belowOwner = `${requirePart(name)}/${modulePart(project)}`;
  const usual = prefix + (owner ? `${requirePart(owner)}/${belowOwner}` : belowOwner);
  if (owner === '_git')
    warnOnce(
      project,
      `the "git" in ${usual} comes from Azure DevOps' /_git/ and names no owner; choose a name with -repository`,
    );

  if (isDockerHub(host)) {
    const account = prefix || (owner && `${lowerCasePart(owner)}/`);
    return account ? account + dockerHubName(project, name) : usual;
  }
  warnOfFolderName(project, name);
  if (isGitLabRegistry(host, env) && !ecrAddress(host)) {
    const projectPath = `${gitLabPath(remote, env)}/`;
    // A path after the host may lead to another project, and is then the user's own choice.
    if (projectPath.startsWith(prefix) && !usual.startsWith(projectPath)) return projectPath + modulePart(project);
  }
  const hasAccounts = isGitHubRegistry(host) || isOnRemoteHost(host, remote);
  return hasAccounts && owner && !prefix ? `${lowerCasePart(owner)}/${belowOwner}` : usual;
}

/** What decides a component's image name, whatever the registry. */
const identityOf = (project: Unit): string =>
  `${project.settings().registry} ${project.settings().repository ?? legalPart(project.module().name)}`;

/** Two components with one image would overwrite each other's tags, and prune each other's builds. */
function requireOwnName(project: Unit): void {
  if (!project.isComponent() || realTarget(project.module().folder) !== project.folder()) return;
  const twin = project.siblings().find((sibling) => identityOf(sibling) === identityOf(project));
  if (twin)
    throw new ImageError(
      `the components ${project.name()} and ${twin.name()} would have one image name; give one a "name" or a "repository" in duat.json`,
    );
}

/** The whole name below the registry's host. `flag` is the value of `-repository`. */
export async function repositoryName(
  project: Unit,
  registry: Registry = { host: '', prefix: '' },
  flag?: string,
): Promise<string> {
  if (!flag) requireOwnName(project);
  const given = flag ?? project.settings().repository;
  const name = given ? registry.prefix + requireName(given) : await nameFromRemote(project, registry);
  if (isDockerHub(registry.host) && name.split('/').length > 2)
    throw new ImageError(
      `Docker Hub allows two parts in a name, and ${name} has more; use -registry docker.io -repository ACCOUNT/NAME`,
    );
  return name;
}
