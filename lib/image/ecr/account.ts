// An AWS account's registry: its host, its password and its repositories.
import type { Context } from '../../system/context';
import { lazy } from '../../system/lazy';
import { ImageError } from '../errors';
import type { EcrAddress } from '../hosts';
import { decodeBasic } from '../oci/credentials';
import { EcrClient, isRefusal, unless } from './client';

/** What `docker login` needs. The password lasts 12 hours. */
export interface EcrLogin {
  host: string;
  user: string;
  password: string;
}

/** The domain of each of AWS's partitions. */
const DOMAINS: Record<string, string> = {
  aws: 'amazonaws.com',
  'aws-us-gov': 'amazonaws.com',
  'aws-cn': 'amazonaws.com.cn',
  'aws-eusc': 'amazonaws.eu',
};

const hostIn = (address = ''): string => /^(?:https?:\/\/)?([\w.:[\]-]+)(?:\/|$)/.exec(address)?.[1] ?? '';

export class EcrAccount {
  readonly client: EcrClient;

  /** Without an address, it is the account and region of the standard AWS settings. */
  constructor(
    readonly context: Context,
    readonly address?: EcrAddress,
    signal?: AbortSignal,
  ) {
    this.client = new EcrClient(context, address?.region, signal);
  }

  readonly login = lazy(async (): Promise<EcrLogin> => {
    const { authorizationData } = await this.client.call('GetAuthorizationToken', (sdk) =>
      sdk.getAuthorizationToken({}),
    );
    const { user, password } = decodeBasic(authorizationData?.[0]?.authorizationToken ?? '');
    const host = this.address?.host ?? hostIn(authorizationData?.[0]?.proxyEndpoint);
    if (!host || !user || !password) throw new ImageError("ECR's GetAuthorizationToken gave no host and password");
    return { host, user, password };
  });

  /** A role needs only one of GetAuthorizationToken and DescribeRepositories. */
  async host(): Promise<string> {
    try {
      return (await this.login()).host;
    } catch (error) {
      if (!isRefusal(error, 'AccessDenied')) throw error;
      const listed = await this.client
        .call('DescribeRepositories', (sdk) => sdk.describeRepositories({ maxResults: 1 }))
        .catch(unless('AccessDenied'));
      const host =
        listed && (hostIn(listed.repositories?.[0]?.repositoryUri) || (await this.hostOfCaller(error.message)));
      if (!host) throw error;
      return host;
    }
  }

  /** Makes the repository unless it exists, and says whether it was missing. */
  async ensureRepository(repositoryName: string, dryRun = false): Promise<boolean> {
    const registryId = this.address?.registryId;
    // An IAM role may have CreateRepository without DescribeRepositories, or the other way round.
    const ignored = dryRun ? ['RepositoryNotFound'] : ['RepositoryNotFound', 'AccessDenied'];
    const found = await this.client
      .call('DescribeRepositories', (sdk) =>
        sdk.describeRepositories({ registryId, repositoryNames: [repositoryName] }),
      )
      .catch(unless(...ignored));
    if (found?.repositories?.some((repository) => repository.repositoryName === repositoryName)) return false;
    if (dryRun) return true;
    const created = await this.client
      .call('CreateRepository', (sdk) => sdk.createRepository({ registryId, repositoryName }))
      .catch(unless('RepositoryAlreadyExists'));
    return created !== undefined;
  }

  /** With no repository to take the host from, the account id is read from the access-denied message. */
  private async hostOfCaller(denial: string): Promise<string | undefined> {
    const [, partition = '', account] = /\barn:(aws[a-z-]*):(?:iam|sts)::(\d{12}):/.exec(denial) ?? [];
    const domain = DOMAINS[partition];
    return account && domain && `${account}.dkr.ecr.${await this.client.regionInUse()}.${domain}`;
  }
}
