// Where a unit's image lives: under each name of duat.json, or else under the one that is derived.
import type { Unit } from '../../project/unit';
import { UsageError } from '../../system/errors';
import { ImageError } from '../errors';
import { ecrAddress, isDockerHub } from '../hosts';
import { MAX_NAME_LENGTH, parseRegistry, tooLong, type Registry } from '../reference';
import { repositoryName, requireOwnName } from './repository-name';
import type { ImagePlace } from '../options';

/** The registry that `-registry` names, or else duat.json. That of `-ecr` is known only once AWS is asked. */
export function namedRegistry(unit: Unit, { registry, ecr }: ImagePlace): Registry | undefined {
  if (registry && ecr) throw new UsageError('give either -registry or -ecr, not both');
  const named = ecr ? undefined : (registry ?? unit.settings().registry);
  return named ? parseRegistry(named) : undefined;
}

/** As in Docker, a name's first part is a host if it has a dot or a port, or is localhost. */
function splitName(name: string): { registry?: string; repository: string } {
  const [, registry, repository] = /^(localhost|[^/]*[.:][^/]*)\/(.+)$/.exec(name.toLowerCase()) ?? [];
  return repository ? { registry, repository } : { repository: name };
}

/** Whether a name of duat.json is in the registry that a flag asks for. Without a `flagged` one, that is ECR. */
function isIn(unit: Unit, name: ReturnType<typeof splitName>, flagged: Registry | undefined): boolean {
  const { host, prefix } = parseRegistry(name.registry ?? unit.settings().registry ?? 'docker.io');
  if (!flagged) return ecrAddress(host) !== undefined;
  const isSameHost = host === flagged.host || (isDockerHub(host) && isDockerHub(flagged.host));
  return isSameHost && `${prefix}${name.repository}/`.startsWith(flagged.prefix);
}

/** The names of duat.json that are in a registry. */
export function listedPlacesIn(unit: Unit, { registry, ecr, insecure }: ImagePlace): ImagePlace[] {
  const flagged = namedRegistry(unit, { registry, ecr });
  const names = unit.settings().image?.names?.map(splitName) ?? [];
  const usual = unit.settings().registry ?? flagged?.host;
  return names
    .filter((name) => isIn(unit, name, flagged))
    .map((name) => ({ ...name, registry: name.registry ?? usual, insecure }));
}

/** The main place first. A flag for the registry picks the names that are there, or else moves the first name there. */
export function placesOf(
  unit: Unit,
  { repository, registry, ecr, insecure }: ImagePlace,
): [ImagePlace, ...ImagePlace[]] {
  const asked = { repository, registry, ecr, insecure };
  const [first, ...others] = unit.settings().image?.names?.map(splitName) ?? [];
  if (!first) return [asked];
  if (repository) return [{ ...asked, registry: ecr ? registry : (registry ?? first.registry) }];
  requireOwnName(unit);
  if (!registry && !ecr) return [{ ...first, insecure }, ...others.map((name) => ({ ...name, insecure }))];

  const [main, ...more] = listedPlacesIn(unit, asked);
  return main ? [main, ...more] : [{ ...asked, repository: first.repository }];
}

export interface PlaceName {
  /** With the registry's host, if there is one. */
  name: string;
  registry?: string;
  repository: string;
}

export async function nameOfPlace(unit: Unit, place: ImagePlace): Promise<PlaceName> {
  const named = namedRegistry(unit, place);
  const repository = await repositoryName(unit, named, place.repository);
  const registry = place.ecr ? await new (await import('../ecr/account')).EcrAccount(unit.context).host() : named?.host;
  const name = registry ? `${registry}/${repository}` : repository;
  if (name.length > MAX_NAME_LENGTH) throw new ImageError(tooLong(name));
  return { name, registry, repository };
}
