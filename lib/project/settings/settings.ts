// duat.json: what a project would otherwise repeat on every command line.
import { DuatError } from '../../system/errors';
import type { RaiseRules } from '../../version/conventional';

export const SETTINGS_FILE = 'duat.json';
export const FORMAT_VERSION = 1;

/** duat.schema.json describes each of these. */
export interface Settings extends RaiseRules {
  name?: string;
  files?: readonly string[];
  tag?: string;
  commit?: string;
  changelog?: string;
  registry?: string;
  repository?: string;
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
