// The registries that must be known by their host, because the protocol does not tell what is special about them.
import type { Environment } from '../system/context';

export interface EcrAddress {
  host: string;
  registryId: string;
  region: string;
}

const ECR_HOST =
  /^(\d{12})\.dkr[.-]ecr(?:-fips)?\.([a-z\d-]+)\.(?:amazonaws\.(?:com|com\.cn|eu)|on\.aws|on\.amazonwebservices\.com\.cn)$/;

/** The account and region in one of ECR's own hosts, be it a usual, China, European, FIPS or dual-stack one. */
export function ecrAddress(host: string): EcrAddress | undefined {
  const [, registryId, region] = ECR_HOST.exec(host) ?? [];
  return registryId && region ? { host, registryId, region } : undefined;
}

/** The host of `host/path` or of a URL, in lower case and without HTTPS's own port. */
export function hostOf(address: string): string {
  return address
    .replace(/^https?:\/\//i, '')
    .replace(/\/.*/, '')
    .replace(/:443$/, '')
    .toLowerCase();
}

export const isDockerHub = (host: string): boolean => /^(?:(?:index|registry-1)\.)?docker\.io$/.test(hostOf(host));

export const isGitHubRegistry = (host: string): boolean => hostOf(host) === 'ghcr.io';

export function isGitLabRegistry(host: string, { CI_REGISTRY, CI_REGISTRY_IMAGE }: Environment): boolean {
  if (hostOf(host) === 'registry.gitlab.com') return true;
  if (!CI_REGISTRY || hostOf(CI_REGISTRY) !== hostOf(host)) return false;
  // Pipelines often point CI_REGISTRY at another registry. The image that GitLab names then shows it.
  return !CI_REGISTRY_IMAGE || hostOf(CI_REGISTRY_IMAGE) === hostOf(host);
}
