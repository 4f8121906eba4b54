// The layers and configurations of one repository.
import { buffer } from 'node:stream/consumers';
import { httpUrl, type HttpResponse } from '../../system/network/http';
import { retrying, TransientError } from '../../system/network/retry';
import type { Transfers } from '../../system/network/transfer';
import { ImageError, RegistryRefusal, TokenRefusal } from '../errors';
import type { Blob } from '../manifest';
import type { Connection } from './connection';

export class Blobs {
  private refusesMounts = false;

  constructor(
    private readonly connection: Connection,
    private readonly repository: string,
  ) {}

  /** Makes sure that this repository holds a blob of another, which is streamed and never held whole. */
  copyFrom(source: Blobs, blob: Blob, transfers: Transfers): Promise<void> {
    return retrying(this.connection.context, async () => {
      if (await this.has(blob)) return transfers.add(blob.size);
      if (blob.foreign && !(await source.has(blob))) return transfers.add(blob.size);
      const started = await this.startUpload(source, blob);
      if (started.status === 201) return transfers.add(blob.size);
      if (!started.headers.location)
        throw new ImageError(`${this.connection.access.host} gave no address to upload to`);
      const to = httpUrl(started.headers.location, started.url);
      // The query is the registry's own state, and must keep its spelling.
      to.search += `${to.search && '&'}digest=${encodeURIComponent(blob.digest)}`;
      const headers = { 'content-type': 'application/octet-stream', 'content-length': String(blob.size) };
      const body = (): AsyncIterable<Buffer> => transfers.watch(source.read(blob));
      (await this.connection.request({ method: 'PUT', to, headers, body, expect: [200, 201, 204] })).discard();
    });
  }

  /** The whole of a small blob. */
  bytes(blob: Blob): Promise<Buffer> {
    return retrying(this.connection.context, () => buffer(this.read(blob)));
  }

  private async has({ digest }: Blob): Promise<boolean> {
    const response = await this.connection.request({
      method: 'HEAD',
      to: `${this.repository}/blobs/${digest}`,
      expect: [200, 404],
    });
    response.discard();
    return response.status === 200;
  }

  /**
   * Within one registry a blob is mounted (201), unless the registry would rather have it uploaded (202) or refuses.
   */
  private async startUpload(source: Blobs, { digest }: Blob): Promise<HttpResponse> {
    const isSameRegistry = source.connection.access.host === this.connection.access.host;
    if (isSameRegistry && !this.refusesMounts) {
      const query = new URLSearchParams({ mount: digest, from: source.repository });
      try {
        return await this.postUpload(`?${query.toString()}`, [201, 202]);
      } catch (error) {
        if (!(error instanceof RegistryRefusal || error instanceof TokenRefusal)) throw error;
        this.refusesMounts = true;
        this.connection.forget(source.repository);
      }
    }
    return this.postUpload('', [202]);
  }

  private async postUpload(query: string, expect: readonly number[]): Promise<HttpResponse> {
    const to = `${this.repository}/blobs/uploads/${query}`;
    const response = await this.connection.request({ method: 'POST', to, body: Buffer.alloc(0), expect });
    response.discard();
    return response;
  }

  /** The receiving registry checks the digest. A wrong length would leave it waiting, so that is checked here. */
  private async *read({ digest, size }: Blob): AsyncGenerator<Buffer> {
    const response = await this.connection.request({ to: `${this.repository}/blobs/${digest}`, expect: [200] });
    let length = 0;
    for await (const chunk of response.chunks()) {
      if ((length += chunk.length) > size) break;
      yield chunk;
    }
    if (length !== size)
      throw new TransientError(
        `${this.connection.access.host} sent ${digest} with another size than its manifest states`,
      );
  }
}
