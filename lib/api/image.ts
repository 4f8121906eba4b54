import type { EcrLogin } from '../image/ecr/account';
import type { ImageName } from '../image/naming/name';
import type { Promotion } from '../image/promote/promote';
import type { PruneOptions, Pruning } from '../image/prune/prune';
import { contextOf, open, type BuildOptions, type Options } from './options';
import type { ImageOptions, PromoteOptions } from '../image/options';

export async function nameImage(folder: string, options: BuildOptions & ImageOptions = {}): Promise<ImageName> {
  const { describeName, findName } = await import('../image/naming/name');
  return describeName(await findName(open(folder, options), options));
}

/** Asks the registry whether it has the image that `nameImage` names. */
export async function imageExists(folder: string, options: BuildOptions & ImageOptions = {}): Promise<boolean> {
  const unit = open(folder, options);
  const tagging = await (await import('../image/naming/tags')).taggingOf(unit, options);
  return (await (await import('../image/open')).findDigest(unit, options, tagging)) !== undefined;
}

/** The digest of the image that `nameImage` names. Undefined when the registry does not have it. */
export async function imageDigest(
  folder: string,
  options: BuildOptions & ImageOptions = {},
): Promise<string | undefined> {
  const unit = open(folder, options);
  const tagging = await (await import('../image/naming/tags')).taggingOf(unit, options);
  return (await import('../image/open')).findDigestToPin(unit, options, tagging);
}

/** Gives the current pre-release's image the release tag, then writes the release version. */
export async function promoteImage(folder: string, options: BuildOptions & PromoteOptions = {}): Promise<Promotion> {
  return (await import('../image/promote/promote')).promoteImage(open(folder, options), options);
}

/** Finds the old development builds, and with `delete` removes them. Those that the registry keeps are in `failed`. */
export async function pruneImages(folder: string, options: BuildOptions & PruneOptions = {}): Promise<Pruning> {
  return (await import('../image/prune/prune')).pruneImages(open(folder, options), options);
}

/** The host of the AWS account's registry. */
export async function ecrHost(folder = '.', options: Options = {}): Promise<string> {
  return new (await import('../image/ecr/account')).EcrAccount(contextOf(folder, options)).host();
}

export async function ecrLogin(folder = '.', options: Options = {}): Promise<EcrLogin> {
  return new (await import('../image/ecr/account')).EcrAccount(contextOf(folder, options)).login();
}

/** Makes the image's repository in ECR unless it exists, and says whether it was missing. */
export async function createEcrRepository(
  folder: string,
  options: Options & Pick<ImageOptions, 'repository' | 'registry'> & { dryRun?: boolean } = {},
): Promise<boolean> {
  const unit = open(folder, options);
  const ecr = !options.registry && !unit.settings().registry;
  return (await import('../image/open')).createRepository(unit, { ...options, ecr });
}
