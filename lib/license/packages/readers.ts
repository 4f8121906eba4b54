// Which reader takes which manifest.
import { readCargoToml } from './cargo';
import { readComposerJson, readInstalledJson } from './composer';
import { readGemspec } from './gems';
import { readGoMod, readModulesTxt } from './go';
import type { Manifest } from './manifest';
import { readPom } from './maven';
import { readPackageJson } from './npm';
import { readPyproject, readPythonMetadata } from './python';

type Reader = (text: string, path: string) => Manifest[];

/** By the end of the path. */
const READERS: [RegExp, Reader][] = [
  [/\/package\.json$/i, readPackageJson],
  [/\/Cargo\.toml$/i, readCargoToml],
  [/\/pyproject\.toml$/i, readPyproject],
  [/(?:\.dist-info\/METADATA|\/PKG-INFO|\.egg-info)$/, readPythonMetadata],
  [/\/go\.mod$/, readGoMod],
  [/\/vendor\/modules\.txt$/, readModulesTxt],
  [/(?:\/pom\.xml|\.pom)$/, readPom],
  [/\/composer\.json$/, readComposerJson],
  [/\/composer\/installed\.json$/, readInstalledJson],
  [/\.gemspec$/, readGemspec],
];

/** Undefined unless the file is a manifest. */
export function manifestReader(path: string): Reader | undefined {
  if (!/(?:json|toml|metadata|info|mod|txt|xml|pom|gemspec)$/i.test(path.slice(-8))) return undefined;
  const end = path.slice(-40).replaceAll('\\', '/');
  return READERS.find(([pattern]) => pattern.test(end))?.[1];
}
