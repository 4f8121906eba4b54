// Cargo.toml, and what repeats a crate's version: Cargo.lock, and the pins of the other crates in its workspace.
import { dirname } from 'node:path';
import { isRecord, listAt, textAt, valueAt } from '../../../system/formats/data';
import { satisfies } from '../../range';
import { formatVersion, parseVersion } from '../../version';
import { strictFor } from '../dialects';
import { escapeRegExp, probe, TOML_SYNTAX, versionFields } from '../fields';
import type { Dialect, Format, Slot } from '../format';
import { findWorkspace } from './workspace';

const cargoVersion = strictFor('Cargo');
const ownVersion = versionFields(TOML_SYNTAX, cargoVersion, ['package', 'version']);
const sharedVersion = versionFields(TOML_SYNTAX, cargoVersion, ['workspace', 'package', 'version']);

const DEPENDENCY_TABLES = ['dependencies', 'dev-dependencies', 'build-dependencies'];

/** A requirement that names one whole version, such as `1.2.3` or `=1.2.3`. */
const WHOLE_PIN = /^\s*(?<operator>[=^~]?\s*)(?<pinned>\d+\.\d+\.\d+\S*)\s*$/;

/** A pin on one version follows it. A looser one, such as `1.2`, stays for as long as it fits. */
const requirement: Dialect = {
  read: parseVersion,
  holds(text, version) {
    const pinned = WHOLE_PIN.exec(text)?.groups?.pinned;
    if (pinned !== undefined) return pinned === formatVersion({ ...version, build: '' });
    // Cargo parts comparisons with commas, and reads a bare version as npm reads one with a caret.
    const comparisons = text.split(',').map((each) => each.trim().replace(/^(?=[\d.]+$)/, '^'));
    return satisfies(version, comparisons.join(' '));
  },
  write(version, spelling, old) {
    if (requirement.holds?.(old, version)) return old;
    const operator = /^\s*[=^~]\s*/.exec(old)?.[0] ?? '';
    return operator + cargoVersion.write({ ...version, build: '' }, spelling, old);
  },
};

const probeVersions = (text: string, name: string): ReturnType<typeof probe> =>
  probe(TOML_SYNTAX, TOML_SYNTAX.valuesOf('version'), text, name);

const valuesIn = (table: unknown): unknown[] => (isRecord(table) ? Object.values(table) : []);

/** The path dependencies on these crates. */
function pinsOn(crates: ReadonlySet<string>): Format {
  return {
    slots(text, name) {
      const { document, slotsOf } = probeVersions(text, name);
      const owners = [document, valueAt(document, 'workspace'), ...valuesIn(valueAt(document, 'target'))];
      const tables = owners.flatMap((owner) => DEPENDENCY_TABLES.map((table) => valueAt(owner, table)));
      const pins = tables
        .filter(isRecord)
        .flatMap((table) => Object.entries(table))
        .filter(([key, entry]) => textAt(entry, 'path') && crates.has(textAt(entry, 'package') ?? key))
        .map(([, entry]) => valueAt(entry, 'version'));
      return slotsOf(pins, requirement);
    },
    remedy: '',
  };
}

/** Where two crates share a name, Cargo.lock lists a dependency as "name version". */
function mentionsOf(crate: string, { text: version, dialect }: Slot, text: string): Slot[] {
  const mention = new RegExp(`(?<="${escapeRegExp(crate)} )${escapeRegExp(version)}(?=")`, 'g');
  return Array.from(text.matchAll(mention), ({ index }) => ({ start: index, text: version, dialect }));
}

/** The entries of these crates. Those with a source are namesakes from a registry. */
function lockEntriesOf(crates: ReadonlySet<string>): Format {
  return {
    slots(text, name) {
      const { document, slotsOf } = probeVersions(text, name);
      return listAt(document, 'package').flatMap((entry) => {
        const crate = textAt(entry, 'name') ?? '';
        if (!crates.has(crate) || textAt(entry, 'source')) return [];
        const slots = slotsOf([valueAt(entry, 'version')], cargoVersion);
        return slots.flatMap((slot) => [slot, ...mentionsOf(crate, slot, text)]);
      });
    },
    remedy: '',
  };
}

/** `slots` says which of a manifest's two versions are meant. */
function cargoManifest(slots: Format['slots']): Format {
  return {
    slots,
    remedy: `name the workspace's Cargo.toml if it inherits one, else add this line under [package]: version = "{version}"`,
    relatives(path, read) {
      const { root, members } = findWorkspace(path, read);
      const inherits = members.some((member) => member.path === path && member.inheritsVersion);
      return inherits && root !== path ? [{ path: root, format: cargoWorkspace, folder: dirname(root) }] : [];
    },
    companions(path, read) {
      const text = read(path) ?? '';
      const meant = new Set(slots(text, path).map(({ start }) => start));
      const isMeant = (field: Format['slots']): boolean => field(text, path).some(({ start }) => meant.has(start));
      const workspace = findWorkspace(path, read);
      const changing = workspace.members.filter((member) =>
        member.inheritsVersion ? isMeant(sharedVersion) : member.path === path && isMeant(ownVersion),
      );
      const crates = new Set(changing.map(({ name }) => name));
      const manifests = new Set([workspace.root, ...workspace.members.map((member) => member.path)]);
      return [
        { path: workspace.lockFile, format: lockEntriesOf(crates) },
        ...[...manifests].map((manifest) => ({ path: manifest, format: pinsOn(crates) })),
      ];
    },
  };
}

/** Where a package's version differs from that which its workspace shares, the package's is meant. */
export const cargoToml = cargoManifest((text, name) => {
  const [own] = ownVersion(text, name);
  const shared = sharedVersion(text, name);
  return own ? [own, ...shared.filter((slot) => slot.text === own.text)] : shared;
});

export const cargoPackage = cargoManifest(ownVersion);
export const cargoWorkspace: Format = cargoManifest(sharedVersion);
