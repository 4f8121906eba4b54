// A repository in a registry that speaks the OCI distribution protocol.
import { isRecord, jsonOrNothing, listAt } from '../../system/data';
import { DuatError } from '../../system/errors';
import { nextPage, type HttpResponse } from '../../system/http';
import { inParallel } from '../../system/parallel';
import { retrying } from '../../system/retry';
import { ImageError } from '../errors';
import { isDigest, MANIFEST_TYPES, readManifest, type Manifest } from '../manifest';
import { buildOfTag, isCommitTag } from '../reference';
import { MAX_TAGS, type ImageStore, type TaggedImage } from '../store';
import { Blobs } from './blobs';
import type { Connection, RegistryRequest } from './connection';

const WIDTH = 8;
const PAGE = 1000;
const ACCEPT = { accept: MANIFEST_TYPES.join(', ') };

const digestIn = ({ headers }: HttpResponse): string => String(headers['docker-content-digest'] ?? '');

export class RegistryStore implements ImageStore {
  readonly name: string;

  constructor(
    private readonly connection: Connection,
    private readonly repository: string,
  ) {
    this.name = `${connection.access.host}/${repository}`;
  }

  async manifest(reference: string): Promise<Manifest | undefined> {
    const { response, body } = await this.ask({ to: this.path(reference), headers: ACCEPT, expect: [200, 404] });
    if (response.status === 404) return undefined;
    return readManifest(
      `${this.name}:${reference}`,
      body,
      response.headers['content-type'],
      isDigest(reference) ? reference : digestIn(response),
    );
  }

  async put({ bytes, digest, mediaType }: Manifest, tag = digest): Promise<void> {
    const { response } = await this.ask({
      method: 'PUT',
      to: this.path(tag),
      headers: { 'content-type': mediaType },
      body: bytes,
      expect: [200, 201],
    });
    const stored = isDigest(digestIn(response)) ? digestIn(response) : (await this.manifest(tag))?.digest;
    if (stored !== digest)
      throw new ImageError(`${this.name} stored ${tag} as ${stored ?? 'nothing'}, not as ${digest}`);
  }

  async tags(): Promise<string[]> {
    const tags = new Set<string>();
    const asked = new Set<string>();
    for (let to: string | URL | undefined = `${this.repository}/tags/list?n=${PAGE}`; to;) {
      if (asked.has(String(to)) || Math.max(tags.size, asked.size * 10) > MAX_TAGS)
        throw new ImageError(`the tags of ${this.name} go round in a circle or exceed the limit of ${MAX_TAGS}`);
      const { response, body } = await this.ask({ to, expect: asked.size === 0 ? [200, 404] : [200] });
      asked.add(String(to));
      if (response.status === 404) break;
      const page = jsonOrNothing(body);
      if (!isRecord(page) || !('tags' in page || 'name' in page))
        throw new ImageError(`the answer of ${this.name} is not a list of tags`);
      const [names, before] = [listAt(page, 'tags').map(String), tags.size];
      for (const name of names) tags.add(name);
      // The Link header is optional, so a full page may have a successor without one.
      const more: boolean = names.length === PAGE && tags.size > before;
      to =
        nextPage(response.headers.link, response.url) ??
        (more ? `${this.repository}/tags/list?n=${PAGE}&last=${encodeURIComponent(names.at(-1) ?? '')}` : undefined);
    }
    return [...tags];
  }

  /** Asking about every tag takes a while, so a second pass sees those that came meanwhile, and those that may have moved. */
  async images(): Promise<TaggedImage[]> {
    const images = new Map<string, TaggedImage>();
    const seen = new Set<string>();
    for (let pass = 0; pass < 2; pass++) {
      const tags = (await this.tags()).filter((tag) => !seen.has(tag) || !(buildOfTag(tag) || isCommitTag(tag)));
      const total = new Set([...seen, ...tags]).size;
      await inParallel(tags, WIDTH, async (tag) => {
        const found = await this.describe(tag);
        this.connection.context.progress(`reading tags: ${seen.add(tag).size} of ${total}`);
        if (!found) return;
        if (!images.has(found.digest))
          images.set(found.digest, { digest: found.digest, mediaType: found.mediaType, tags: [] });
        const held = images.get(found.digest)?.tags;
        if (!held?.includes(tag)) held?.push(tag);
      });
    }
    return [...images.values()];
  }

  /** By digest, which takes every tag with it: many registries refuse to delete a tag alone. */
  async remove(images: readonly TaggedImage[]): Promise<Map<string, string>> {
    const failures = new Map<string, string>();
    let [done, general] = [0, ''];
    await inParallel(images, WIDTH, async ({ digest }) => {
      try {
        if (general) return void failures.set(digest, general);
        const { response } = await this.ask({
          method: 'DELETE',
          to: this.path(digest),
          expect: [200, 202, 204, 404, 405],
        });
        if (response.status === 405) failures.set(digest, (general = 'the registry does not allow deleting'));
      } catch (error) {
        if (!(error instanceof DuatError)) throw error;
        failures.set(digest, error.message);
        // Where the registry is out of reach, trying thousands more would only take hours.
        if (!(error instanceof ImageError)) general = error.message;
      }
      this.connection.context.progress(`deleting: ${++done} of ${images.length}`);
    });
    return failures;
  }

  async blobs(): Promise<Blobs> {
    return new Blobs(this.connection, this.repository);
  }

  private async describe(tag: string): Promise<Omit<TaggedImage, 'tags'> | undefined> {
    const { response } = await this.ask({ method: 'HEAD', to: this.path(tag), headers: ACCEPT, expect: [200, 404] });
    if (response.status === 404) return undefined;
    return isDigest(digestIn(response))
      ? { digest: digestIn(response), mediaType: response.headers['content-type'] }
      : this.manifest(tag);
  }

  private path(reference: string): string {
    return `${this.repository}/manifests/${isDigest(reference) ? reference : encodeURIComponent(reference.toWellFormed())}`;
  }

  private ask(request: RegistryRequest): Promise<{ response: HttpResponse; body: Buffer }> {
    return retrying(this.connection.context, async () => {
      const response = await this.connection.request(request);
      return { response, body: await response.bytes() };
    });
  }
}
