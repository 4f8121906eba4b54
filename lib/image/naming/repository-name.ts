// The name of a project's repository in a registry. Some registries accept only names of their own shape.
import { ownerAndName, type Remote } from '../../git/remote';
import type { Unit } from '../../project/unit';
import type { Environment } from '../../system/context';
import { excerpt } from '../../system/errors';
import { realTarget } from '../../system/files/write';
import { ImageError } from '../errors';
import { ecrAddress, hostOf, isDockerHub, isGitHubRegistry, isGitLabRegistry } from '../hosts';
import { legalPart, requireName, type Registry } from '../reference';
import { warnOnce } from './warn-once';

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

const modulePart = (unit: Unit): string => requirePart(unit.module().name, unit.start);

/** The groups and the project, in lower case. */
function gitLabPath(remote: Remote, env: Environment): string {
  const parts = remote.path.replace(/\.git\/?$/i, '').split('/');
  const path = parts.filter(Boolean).map(lowerCasePart).join('/');
  // A GitLab that is served below a folder has that folder in its remotes, but not in its images' names.
  const projectPath = env.CI_PROJECT_PATH?.toLowerCase();
  return projectPath && path.endsWith(`/${projectPath}`) ? projectPath : path;
}

/** Docker Hub has no room for the module, so a component's name is joined to the repository's. */
function dockerHubName(unit: Unit, repository: string): string {
  const name = lowerCasePart(repository);
  return isRootModule(unit) ? name : `${name}-${modulePart(unit)}`;
}

const isRootModule = (unit: Unit): boolean =>
  realTarget(unit.module().folder) === realTarget(unit.checkout.repository().root);

/** A checkout's folder is anyone's choice: Jenkins calls it "workspace". */
function warnOfFolderName(unit: Unit, repository: string): void {
  const expected = legalPart(repository.toLowerCase());
  if (!isRootModule(unit) || unit.module().isNamed || modulePart(unit) === expected) return;
  warnOnce(
    unit,
    `the image is named after the folder "${unit.module().name}", and not after the repository "${excerpt(repository)}"; ` +
      'set "name" in duat.json, or give -repository',
  );
}

/** GitLab's CI_REGISTRY_IMAGE is a whole name, and so is a host with GitHub's GITHUB_REPOSITORY. */
function warnOfDoubledPath(unit: Unit, { host, prefix }: Registry, ownPath: string): void {
  if (!`/${prefix}`.endsWith(`/${ownPath}/`)) return;
  const path = prefix.slice(0, -1);
  warnOnce(
    unit,
    `the registry's path has ${ownPath} already, so the name has it twice; for ${host}/${path}, give -registry ${host} -repository ${path}`,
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

async function nameFromRemote(unit: Unit, { host, prefix }: Registry): Promise<string> {
  const { env } = unit.context;
  const remote = await unit.checkout.findRepository()?.remote();
  const { owner, name } = remote ? ownerAndName(remote) : {};
  if (!remote || !name)
    throw new ImageError('there is no git remote to name the image after; give the name with -repository');

  const belowOwner = `${requirePart(name)}/${modulePart(unit)}`;
  const usual = prefix + (owner ? `${requirePart(owner)}/${belowOwner}` : belowOwner);
  if (owner === '_git')
    warnOnce(
      unit,
      `the "git" in ${usual} comes from Azure DevOps' /_git/ and names no owner; choose a name with -repository`,
    );

  if (isDockerHub(host)) {
    const account = prefix || (owner && `${lowerCasePart(owner)}/`);
    return account ? account + dockerHubName(unit, name) : usual;
  }
  warnOfFolderName(unit, name);
  warnOfDoubledPath(unit, { host, prefix }, `${owner}/${name}`.toLowerCase());
  if (isGitLabRegistry(host, env) && !ecrAddress(host)) {
    const projectPath = `${gitLabPath(remote, env)}/`;
    // A path after the host may lead to another project, and is then the user's own choice.
    if (projectPath.startsWith(prefix) && !usual.startsWith(projectPath)) return projectPath + modulePart(unit);
  }
  const hasAccounts = isGitHubRegistry(host) || isOnRemoteHost(host, remote);
  return hasAccounts && owner && !prefix ? `${lowerCasePart(owner)}/${belowOwner}` : usual;
}

/** What decides a component's image name, whatever the registry. */
function identityOf(unit: Unit): string {
  const { registry, repository, image } = unit.settings();
  return image?.names?.[0] ?? `${registry} ${repository ?? legalPart(unit.module().name)}`;
}

/** Two components with one image would overwrite each other's tags, and prune each other's builds. */
export function requireOwnName(unit: Unit): void {
  if (!unit.isComponent() || realTarget(unit.module().folder) !== unit.folder()) return;
  const twin = unit.siblings().find((sibling) => identityOf(sibling) === identityOf(unit));
  if (twin)
    throw new ImageError(
      `the components ${unit.name()} and ${twin.name()} would have one image name; give one a "name" or a "repository" in duat.json`,
    );
}

/** The whole name below the registry's host. `flag` is the value of `-repository`. */
export async function repositoryName(
  unit: Unit,
  registry: Registry = { host: '', prefix: '' },
  flag?: string,
): Promise<string> {
  if (!flag) requireOwnName(unit);
  const given = flag ?? unit.settings().repository;
  // A name of one part may well repeat its folder, as in team/app/app.
  if (given?.includes('/')) warnOfDoubledPath(unit, registry, given.toLowerCase());
  const name = given ? registry.prefix + requireName(given) : await nameFromRemote(unit, registry);
  if (isDockerHub(registry.host) && name.split('/').length > 2)
    throw new ImageError(
      `Docker Hub allows two parts in a name, and ${name} has more; use -registry docker.io -repository ACCOUNT/NAME`,
    );
  return name;
}
