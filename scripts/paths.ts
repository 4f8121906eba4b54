import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';

export const ROOT = join(__dirname, '..');
export const DIST = join(ROOT, 'dist');
export const ASSETS = join(DIST, 'assets');
export const RELEASE = join(ROOT, 'release');
export const CACHE = join(ROOT, '.cache');

/** For editors. The npm package and each release hold a copy. */
export const SCHEMA = join(ROOT, 'lib', 'project', 'settings', 'duat.schema.json');

/** Where the build lists the assets that a tool needs. */
export const assetListOf = (tool: string): string => join(ASSETS, 'lists', `${tool}.json`);

/** Every executable: one for each file or folder in cmd/. */
export const TOOLS = readdirSync(join(ROOT, 'cmd')).map((file) => basename(file, '.ts'));

/** The executables of a release. The other tools are reached through `duat`, or built by name. */
export const SHIPPED = ['semver', 'stencil', 'license-detector', 'image-name', 'duat'];
