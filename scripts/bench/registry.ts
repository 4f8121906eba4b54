// Debian's docker-registry, with an image to copy.
import { spawn, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { sha256 } from '../../lib/system/files/digest';
import { quietContext, sleep } from '../../lib/system/host';
import { send } from '../../lib/system/network/http';

const running: ChildProcess[] = [];

export const stopRegistries = (): void => running.forEach((child) => child.kill());

/** Returns its host. */
export async function startRegistry(folder: string): Promise<string> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const host = `127.0.0.1:${(probe.address() as AddressInfo).port}`;
  await once(probe.close(), 'close');
  mkdirSync(folder);
  const config = join(folder, 'config.yml');
  writeFileSync(
    config,
    JSON.stringify({ version: '0.1', storage: { filesystem: { rootdirectory: folder } }, http: { addr: host } }),
  );
  const child = spawn('docker-registry', ['serve', config], { stdio: 'ignore' });
  running.push(child);
  await once(child, 'spawn');
  while (!(await fetch(`http://${host}/v2/`).catch(() => false))) await sleep(50);
  return host;
}

/** Pushes an image of one layer of random bytes. */
export async function pushLayer(host: string, name: string, tag: string, size: number): Promise<void> {
  const base = `http://${host}/v2/${name}`;
  async function blob(kind: string, body: Buffer): Promise<object> {
    const digest = `sha256:${sha256(body)}`;
    const { headers } = await fetch(`${base}/blobs/uploads/`, { method: 'POST' });
    await (
      await send(quietContext(), { url: `${headers.get('location')}&digest=${digest}`, method: 'PUT', body })
    ).bytes();
    return { mediaType: `application/vnd.oci.image.${kind}`, digest, size: body.length };
  }
  const config = await blob('config.v1+json', Buffer.from('{}'));
  const layer = await blob('layer.v1.tar', randomBytes(size));
  const headers = { 'content-type': 'application/vnd.oci.image.manifest.v1+json' };
  await fetch(`${base}/manifests/${tag}`, {
    method: 'PUT',
    headers,
    body: JSON.stringify({ schemaVersion: 2, config, layers: [layer] }),
  });
}
