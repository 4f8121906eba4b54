// Runs a shell script in a root folder: enter-root.js ROOT SCRIPT. It is started in namespaces of its own, where only
// loopback exists. There it plays the name server, https://files.test with the certificate beside the root, and
// http://releases.test with the files of release/.
const { execFileSync, spawn } = require('node:child_process');
const { createSocket } = require('node:dgram');
const { readFileSync } = require('node:fs');
const http = require('node:http');
const https = require('node:https');
const { join } = require('node:path');

const [root, script] = process.argv.slice(2);

/** Says that every name has the address 127.0.0.1, and no other record. */
function dnsAnswer(query) {
  const HEADER_LENGTH = 12;
  const nameEnd = query.indexOf(0, HEADER_LENGTH) + 1;
  const wantsAddress = query.readUInt16BE(nameEnd) === 1;
  const header = [query[0], query[1], 0x81, 0x80, 0, 1, 0, Number(wantsAddress), 0, 0, 0, 0];
  const question = query.subarray(HEADER_LENGTH, nameEnd + 4);
  const record = wantsAddress ? [0xc0, HEADER_LENGTH, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4, 127, 0, 0, 1] : [];
  return Buffer.from([...header, ...question, ...record]);
}

execFileSync('busybox', ['ip', 'link', 'set', 'lo', 'up']);
const dns = createSocket('udp4', (query, { port, address }) => dns.send(dnsAnswer(query), port, address));
dns.bind(53, '127.0.0.1');
const certificates = JSON.parse(readFileSync(join(root, '../certificates.json'), 'utf8'));
https
  .createServer(certificates, (_, response) => response.end('#!/bin/sh\necho hello 1.0.0\n'))
  .listen(443, '127.0.0.1');
http
  .createServer(({ url }, response) => response.end(readFileSync(join(__dirname, '../../release', url))))
  .listen(80, '127.0.0.1');

if (process.env.MOUNTS) {
  for (const name of ['/dev', '/proc']) execFileSync('busybox', ['mount', '-o', 'rbind', name, join(root, name)]);
}
const env = { PATH: '/usr/local/bin:/bin', AWS_EC2_METADATA_DISABLED: 'true', SEMVER_OFFLINE: 'true' };
const shell = ['/bin/sh', '-ec', `cd /work\n${script}`];
spawn(join(root, 'bin/busybox'), ['chroot', root, ...shell], { env, stdio: 'inherit' }).on('exit', process.exit);
