// Cargo.toml, which may hold a package's version and the one that its workspace shares.
import { dirname } from 'node:path';
import { TOML_SYNTAX, versionFields } from '../../version/formats/fields';
import type { Format, Slot } from '../../version/formats/format';
import { parseVersion } from '../../version/version';
import { cargoVersion, referencesTo } from './references';
import { findWorkspace, readManifest, SHARED_KEY } from './workspace';

const ownVersion = versionFields(TOML_SYNTAX, cargoVersion, ['package', 'version']);
const sharedVersion = versionFields(TOML_SYNTAX, cargoVersion, ['workspace', 'package', 'version']);

/** `slots` says which of a manifest's two versions are meant. */
function cargoManifest(slots: Format['slots']): Format {
  return {
    slots,
    remedy: `name the workspace's Cargo.toml if it inherits one, else add this line under [package]: version = "{version}"`,
    relatives(path, files) {
      if (!readManifest(path, files).inheritsVersion) return [];
      const { root } = findWorkspace(path, files);
      return root === path ? [] : [{ path: root, format: cargoToml(SHARED_KEY), folder: dirname(root) }];
    },
    companions(path, files) {
      const text = files.text(path) ?? '';
      const meant = slots(text, path);
      const isMeant = (field: Format['slots']): boolean =>
        field(text, path).some(({ start }) => meant.some((slot) => slot.start === start));
      const workspace = findWorkspace(path, files);
      const heirs =
        path === workspace.root && isMeant(sharedVersion) ? workspace.members.filter((each) => each.inheritsKey) : [];
      const crates = [...(isMeant(ownVersion) ? [path] : []), ...heirs.map(({ manifest }) => manifest)];
      return referencesTo(crates, workspace, parseVersion(meant[0]?.text ?? ''), files);
    },
  };
}

/** Where a package's version differs from that which its workspace shares, the package's is meant. */
function eitherVersion(text: string, name: string): Slot[] {
  const [own] = ownVersion(text, name);
  const shared = sharedVersion(text, name);
  return own ? [own, ...shared.filter((slot) => slot.text === own.text)] : shared;
}

export function cargoToml(key?: string): Format {
  if (key === undefined) return cargoManifest(eitherVersion);
  return cargoManifest(key === SHARED_KEY ? sharedVersion : ownVersion);
}
