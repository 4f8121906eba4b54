// What a project's image is called.
import type { Remote } from '../../git/remote';
import { buildVersion } from '../../project/current';
import type { Unit } from '../../project/unit';
import { UsageError } from '../../system/errors';
import { buildTime } from '../../system/time';
import { formatVersion } from '../../version/version';
import { ImageError } from '../errors';
import { commitTag, floatingTags, MAX_NAME_LENGTH, parseRegistry, type Registry, tagOf, tooLong } from '../reference';
import { repositoryName } from './repository-name';

/** Where an image lives. */
export interface ImageOptions {
  /** The repository's whole name, in place of `<owner>/<repository>/<module>`. */
  repository?: string;
  /** The registry's host, which a path may follow. */
  registry?: string;
  /** Use the AWS account's ECR as the registry. */
  ecr?: boolean;
  /** Allow plain HTTP to hosts other than loopback. */
  insecure?: boolean;
}

export interface ImageName {
  /** The whole reference, with the version as its tag. */
  reference: string;
  /** The registry's host, when one was asked for. */
  registry?: string;
  repository: string;
  tag: string;
  /** Every reference for this build, `reference` first. */
  references: string[];
  /** The OCI labels, by their full names. */
  labels: Record<string, string>;
}

/** The registry that `-registry` names, or else duat.json. That of `-ecr` is known only once AWS is asked. */
export function namedRegistry(project: Unit, { registry, ecr }: ImageOptions): Registry | undefined {
  if (registry && ecr) throw new UsageError('give either -registry or -ecr, not both');
  const named = ecr ? undefined : (registry ?? project.settings().registry);
  return named ? parseRegistry(named) : undefined;
}

/** The address of a remote's web page. */
function sourceUrl({ scheme, host, path }: Remote): string | undefined {
  if (!host) return undefined;
  const origin = /^https?$/.test(scheme) ? `${scheme}://${host}` : `https://${host.replace(/:\d+$/, '')}`;
  return encodeURI((origin + path.replace(/(?:\/?\.git)?\/?$/i, '')).toWellFormed());
}

async function labelsOf(project: Unit, revision?: string): Promise<Record<string, string>> {
  const remote = await project.checkout.findRepository()?.remote();
  const created = buildTime(project.context);
  const labels = {
    version: formatVersion(await buildVersion(project)),
    revision,
    source: remote && sourceUrl(remote),
    created,
  };
  return Object.fromEntries(
    Object.entries(labels).flatMap(([name, value]) => (value ? [[`org.opencontainers.image.${name}`, value]] : [])),
  );
}

export async function nameImage(project: Unit, options: ImageOptions): Promise<ImageName> {
  const named = namedRegistry(project, options);
  const repository = await repositoryName(project, named, options.repository);
  const version = await buildVersion(project);
  const registry = options.ecr
    ? await new (await import('../ecr/account')).EcrAccount(project.context).host()
    : named?.host;
  const name = registry ? `${registry}/${repository}` : repository;
  if (name.length > MAX_NAME_LENGTH) throw new ImageError(tooLong(name));
  const commit = (await project.checkout.findRepository()?.head())?.commit;
  const tag = tagOf(version);
  const tags = [tag, ...floatingTags(version).map(([floating]) => floating), ...(commit ? [commitTag(commit)] : [])];
  return {
    reference: `${name}:${tag}`,
    registry,
    repository,
    tag,
    references: tags.map((each) => `${name}:${each}`),
    labels: await labelsOf(project, commit),
  };
}
