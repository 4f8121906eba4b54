// duat.json: what a project would otherwise repeat on every command line.
import { DuatError } from '../../system/errors';
import type { FindEntry } from '../../version-files/found';
import type { RaiseRules } from '../../version/conventional';

export const SETTINGS_FILE = 'duat.json';
export const FORMAT_VERSION = 1;

export interface ImageSettings {
  names?: readonly string[];
  /** The templates of each occasion. */
  tags?: Readonly<Record<string, readonly string[]>>;
  variants?: readonly string[];
  labels?: Readonly<Record<string, string>>;
}

/** duat.schema.json describes each of these. */
export interface Settings extends RaiseRules {
  name?: string;
  files?: readonly (string | FindEntry)[];
  tag?: string;
  commit?: string;
  beforeCommit?: string;
  development?: 'SNAPSHOT' | 'dev';
  changelog?: string;
  registry?: string;
  repository?: string;
  image?: ImageSettings;
  licensePolicy?: string;
}

export interface DeclaredComponent extends Settings {
  folder?: string;
  paths?: readonly string[];
}

export interface StoredSettings extends Settings {
  components?: Readonly<Record<string, DeclaredComponent>>;
}

export class SettingsError extends DuatError {
  override name = 'SettingsError';
}

/** What another part of the repository takes over of the project's image. Its names would clash. */
export const withoutNames = (image: ImageSettings | undefined): ImageSettings | undefined =>
  image && { ...image, names: undefined };
