// Deleting from ghcr.io, which has no DELETE. To GitHub's Packages API, each manifest is a version of a package.
import { ForgeClient, PUBLIC_API } from '../../forge/client';
import { ForgeRefusal, unlessMissing } from '../../forge/errors';
import type { Context } from '../../system/context';
import { listAt, textAt, valueAt } from '../../system/formats/data';
import { lazy } from '../../system/lazy';
import { nextPage } from '../../system/network/http';
import { isLoopback } from '../../system/network/proxy';
import { parseTime } from '../../system/time';
import { ImageError } from '../errors';
import { isDigest } from '../manifest';
import { MAX_TAGS, type Image } from '../store';
import type { Credentials } from './credentials';
import type { Deleter } from './store';

const PERMISSION =
  'the token needs read:packages and delete:packages; in Actions, "packages: write" and the admin role on the package';
const REMEDIES = { 401: 'check the token', 403: PERMISSION, 404: PERMISSION };

const ORGANIZATION_VERSIONS = '/orgs/{org}/packages/{package_type}/{package_name}/versions';
const USER_VERSIONS = '/users/{username}/packages/{package_type}/{package_name}/versions';
const PER_PAGE = 100;
const MAX_PAGES = MAX_TAGS / PER_PAGE;

/** The address of a package's versions, which differs between an organization's and a user's. */
interface Place {
  route: string;
  parameters: Record<string, string>;
}

interface Versions {
  place: Place;
  byDigest: Map<string, Image & { id: number }>;
}

export class GitHubPackage implements Deleter {
  constructor(
    private readonly context: Context,
    private readonly repository: string,
    private readonly credentials: () => Promise<Credentials | undefined>,
  ) {}

  async prepare(): Promise<void> {
    await this.versions();
  }

  async inventory(): Promise<Image[]> {
    return [...(await this.versions()).byDigest.values()];
  }

  async requireUnchanged({ digest, tags }: Image): Promise<void> {
    const version = (await this.versions()).byDigest.get(digest);
    const newTag = version?.tags.find((tag) => !tags.includes(tag));
    if (newTag) throw new ImageError(`it has been tagged ${newTag} since the listing`);
  }

  async delete(image: Image): Promise<void> {
    await this.requireUnchanged(image);
    const { place, byDigest } = await this.versions();
    const version = byDigest.get(image.digest);
    if (!version) return;
    const api = await this.api();
    const parameters = { ...place.parameters, package_version_id: version.id };
    const ask = (method: string): Promise<unknown> =>
      api.call(`${method} ${place.route}/{package_version_id}`, parameters);
    try {
      await ask('DELETE');
    } catch (error) {
      unlessMissing(error);
      // GitHub answers 404 both for a version that is gone already, and to a token that may not delete it.
      if (await ask('GET').catch(unlessMissing)) throw error;
    }
  }

  /** In a job on GitHub Enterprise, the API and the token are that server's, and have no say over ghcr.io. */
  private readonly api = lazy(async (): Promise<ForgeClient> => {
    const { env } = this.context;
    const apiUrl = env.GITHUB_API_URL || PUBLIC_API;
    const hostname = URL.canParse(apiUrl) ? new URL(apiUrl).hostname : '';
    const isOtherServer = hostname !== new URL(PUBLIC_API).hostname && !isLoopback(hostname);
    const jobToken = isOtherServer ? undefined : (env.GITHUB_TOKEN || env.GH_TOKEN)?.trim();
    const token = jobToken || (await this.credentials())?.password;
    if (!token)
      throw new ImageError(
        `ghcr.io deletes only through GitHub's API; set GITHUB_TOKEN, or run "docker login ghcr.io"`,
      );
    return new ForgeClient(this.context, isOtherServer ? PUBLIC_API : apiUrl, token, REMEDIES);
  });

  private readonly versions = lazy(async (): Promise<Versions> => {
    const [owner = '', ...path] = this.repository.split('/');
    const named = { package_type: 'container', package_name: path.join('/') };
    const ofOrganization = { route: ORGANIZATION_VERSIONS, parameters: { ...named, org: owner } };
    const ofUser = { route: USER_VERSIONS, parameters: { ...named, username: owner } };
    try {
      const found = await this.readVersions(ofOrganization, { per_page: PER_PAGE }).catch(unlessMissing);
      return found ?? (await this.readVersions(ofUser, {}));
    } catch (error) {
      throw error instanceof ForgeRefusal ? new ImageError(error.message, { cause: error }) : error;
    }
  });

  private async readVersions(place: Place, firstQuery: object): Promise<Versions> {
    const api = await this.api();
    const byDigest: Versions['byDigest'] = new Map();
    let query = firstQuery;
    for (let pages = 0; pages < MAX_PAGES; pages++) {
      const parameters = { ...query, ...place.parameters };
      const { data, headers } = await api.call(`GET ${place.route}`, parameters);
      if (!Array.isArray(data))
        throw new ImageError(`GitHub's answer is not a list of the versions of ghcr.io/${this.repository}`);
      for (const version of listAt(data)) {
        const id = valueAt(version, 'id');
        const listedTags = valueAt(version, 'metadata', 'container', 'tags');
        const tags = listAt(listedTags).map(String);
        const digest = textAt(version, 'name') ?? '';
        const seconds = parseTime(textAt(version, 'updated_at') ?? textAt(version, 'created_at') ?? '');
        // The API may leave the tags out. Such a version gets no age, and so is never taken for an old orphan.
        const pushedAt = seconds && Array.isArray(listedTags) ? seconds * 1000 : undefined;
        if (typeof id === 'number' && isDigest(digest)) byDigest.set(digest, { id, digest, tags, pushedAt });
      }
      const page = nextPage(headers.link, api.base)?.searchParams.get('page');
      if (!page) return { place, byDigest };
      query = { ...firstQuery, page };
    }
    throw new ImageError(`the versions of ghcr.io/${this.repository} exceed the limit of ${MAX_PAGES} pages`);
  }
}
