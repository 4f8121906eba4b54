// The install.sh of a release.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, TOOLS } from '../paths';

/** Where GitHub will serve this version's files. Empty outside GitHub Actions, where the user must give it. */
function releaseUrl(): string {
  const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: repository } = process.env;
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as { version: string };
  return server && repository ? `${server}/${repository}/releases/download/${version}` : '';
}

export function installScript(): string {
  return readFileSync(join(__dirname, 'install.sh'), 'utf8')
    .replace('@TOOLS@', TOOLS.filter((tool) => tool !== 'duat').join(' '))
    .replace('@URL@', () => releaseUrl().replaceAll("'", '%27'));
}
