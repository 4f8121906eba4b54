// Reaches a project's repository, in ECR or in another registry.
import type { Unit } from '../project/unit';
import { UsageError } from '../system/errors';
import { lazy } from '../system/lazy';
import { EcrAccount } from './ecr/account';
import { EcrStore } from './ecr/store';
import { ecrAddress, isDockerHub, isGitHubRegistry } from './hosts';
import { namedRegistry, placesOf } from './naming/places';
import { goesByOccasion, type Tagging } from './naming/tags';
import { findNewerBuild } from './newer-build';
import { Connection } from './oci/connection';
import { findCredentials } from './oci/credentials';
import { GitHubPackage } from './oci/github-package';
import { RegistryStore } from './oci/store';
import { tagOf, type Registry } from './reference';
import { repositoryName } from './naming/repository-name';
import type { ImageStore } from './store';
import type { ImageOptions, ImagePlace } from './options';

/** The account that `-ecr` means, or whose host `-registry` names. */
function accountOf(unit: Unit, options: ImagePlace): EcrAccount | undefined {
  const named = namedRegistry(unit, options);
  const address = named && ecrAddress(named.host);
  return options.ecr || address ? new EcrAccount(unit.context, address) : undefined;
}

/** As in Docker, a name of duat.json that has no host is on Docker Hub. */
export function registryToReach(unit: Unit, place: ImagePlace): Registry | undefined {
  const isOnHub = !place.ecr && unit.settings().image?.names;
  return namedRegistry(unit, place) ?? (isOnHub ? { host: 'docker.io', prefix: '' } : undefined);
}

export async function openStore(unit: Unit, options: ImagePlace, { willPush = false } = {}): Promise<ImageStore> {
  const { context } = unit;
  const registry = registryToReach(unit, options);
  const account = accountOf(unit, options);
  if (!registry && !account) throw new UsageError('name the registry with -registry HOST, or use -ecr');
  const name = await repositoryName(unit, registry, options.repository);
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

/** The digest under the main name and the first tag. Undefined when no image is there. */
export async function findDigest(unit: Unit, options: ImageOptions, tagging: Tagging): Promise<string | undefined> {
  const store = await openStore(unit, placesOf(unit, options)[0]);
  return (await store.manifest(await tagging.first()))?.digest;
}

/** The same, for a digest that is going to be deployed. It warns where that is an earlier release's. */
export async function findDigestToPin(
  unit: Unit,
  options: ImageOptions,
  tagging: Tagging,
): Promise<string | undefined> {
  if (goesByOccasion(unit, options) || options.tag || options.variant) return findDigest(unit, options, tagging);
  const store = await openStore(unit, options);
  const version = await tagging.facts.version();
  const image = await store.manifest(tagOf(version));
  const newer = image && !version.prerelease && (await findNewerBuild(unit, store, version, image));
  if (newer) unit.context.warn(`${tagOf(version)} is an earlier release; the build of HEAD is ${newer}`);
  return image?.digest;
}

/** The image's places that are in ECR. */
export function requireAccounts(
  unit: Unit,
  options: ImagePlace,
  flag: string,
): { place: ImagePlace; account: EcrAccount }[] {
  const found = placesOf(unit, options).flatMap((place) => {
    const account = accountOf(unit, place);
    return account ? { place, account } : [];
  });
  if (found.length === 0) throw new UsageError(`${flag} needs -ecr`);
  return found;
}

/** Makes the image's repositories in ECR unless they exist, and says whether one was missing. */
export async function createRepository(unit: Unit, options: ImagePlace & { dryRun?: boolean }): Promise<boolean> {
  let wasMissing = false;
  for (const { place, account } of requireAccounts(unit, options, '-create')) {
    const name = await repositoryName(unit, namedRegistry(unit, place), place.repository);
    if (!(await account.ensureRepository(name, options.dryRun))) continue;
    unit.context.tell(`${options.dryRun ? 'would create' : 'created'} the repository ${name}`);
    wasMissing = true;
  }
  return wasMissing;
}
