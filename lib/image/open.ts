// Reaches a project's repository, in ECR or in another registry.
import { buildVersion } from '../project/current';
import type { Unit } from '../project/unit';
import { UsageError } from '../system/errors';
import { lazy } from '../system/lazy';
import { EcrAccount } from './ecr/account';
import { EcrStore } from './ecr/store';
import { ecrAddress, isDockerHub, isGitHubRegistry } from './hosts';
import { namedRegistry, type ImageOptions } from './naming/name';
import { findNewerBuild } from './newer-build';
import { Connection } from './oci/connection';
import { findCredentials } from './oci/credentials';
import { GitHubPackage } from './oci/github-package';
import { RegistryStore } from './oci/store';
import { tagOf } from './reference';
import { repositoryName } from './naming/repository-name';
import type { ImageStore } from './store';

/** The account that `-ecr` means, or whose host `-registry` names. */
function accountOf(project: Unit, options: ImageOptions): EcrAccount | undefined {
  const named = namedRegistry(project, options);
  const address = named && ecrAddress(named.host);
  return options.ecr || address ? new EcrAccount(project.context, address) : undefined;
}

export async function openStore(project: Unit, options: ImageOptions, { willPush = false } = {}): Promise<ImageStore> {
  const { context } = project;
  const registry = namedRegistry(project, options);
  const account = accountOf(project, options);
  if (!registry && !account) throw new UsageError('name the registry with -registry HOST, or use -ecr');
  const name = await repositoryName(project, registry, options.repository);
  const host = registry?.host ?? '';
  const repository = isDockerHub(host) && !name.includes('/') ? `library/${name}` : name;
  const credentials = lazy(() => findCredentials(context, host, repository));

  if (account) {
    const hasOnlyLogin = registry && !(await account.client.hasCredentials()) && (await credentials());
    if (!hasOnlyLogin) return new EcrStore(account, name);
  }
  const connection = new Connection(context, {
    host: isDockerHub(host) ? 'registry-1.docker.io' : host,
    insecure: options.insecure,
    credentials,
    remedy: `run "docker login ${host}" as a user who may do this`,
  });
  if (willPush) connection.willPushTo(repository);
  const deleter = isGitHubRegistry(host) ? new GitHubPackage(context, repository, credentials) : undefined;
  return new RegistryStore(connection, repository, deleter);
}

export async function imageExists(project: Unit, options: ImageOptions): Promise<boolean> {
  const store = await openStore(project, options);
  return (await store.manifest(tagOf(await buildVersion(project)))) !== undefined;
}

/** The digest of the image that `nameImage` names. Undefined when it is not there. */
export async function imageDigest(project: Unit, options: ImageOptions): Promise<string | undefined> {
  const store = await openStore(project, options);
  const version = await buildVersion(project);
  const image = await store.manifest(tagOf(version));
  const newer = image && !version.prerelease && (await findNewerBuild(project, store, version, image));
  if (newer) project.context.warn(`${tagOf(version)} is an earlier release; the build of HEAD is ${newer}`);
  return image?.digest;
}

export function requireAccount(project: Unit, options: ImageOptions, flag: string): EcrAccount {
  const account = accountOf(project, options);
  if (!account) throw new UsageError(`${flag} needs -ecr`);
  return account;
}

/** Makes the image's repository in ECR unless it exists, and says whether it was missing. */
export async function createRepository(project: Unit, options: ImageOptions & { dryRun?: boolean }): Promise<boolean> {
  const account = requireAccount(project, options, '-create');
  const name = await repositoryName(project, namedRegistry(project, options), options.repository);
  const missing = await account.ensureRepository(name, options.dryRun);
  if (missing) project.context.tell(`${options.dryRun ? 'would create' : 'created'} the repository ${name}`);
  return missing;
}
