// Ruby's gemspecs and version.rb, and the Gemfile.lock that repeats their version.
import { basename, dirname, join } from 'node:path';
import { statOf } from '../../system/files/read';
import { entriesOf } from '../../system/files/walk';
import { escapeRegExp } from '../../system/regexp';
import { formatVersion, parseVersion, type Version } from '../../version/version';
import { Unfit, type Companion, type Dialect, type Format } from '../../version/formats/format';
import { ONE_LINE_STRINGS, Script, type Language } from '../../version/formats/script';
import { foldersAbove } from '../siblings';

const RUBY: Language = {
  commentsAndStrings: new RegExp(String.raw`(#.*|^=begin[^]*?(?:^=end|$(?![^])))|${ONE_LINE_STRINGS}`, 'gm'),
  assignmentsOf: (word) => new RegExp(String.raw`(?<![\w.:])${word}[ \t]*(?:\|\|)?=(?![=~>])[ \t]*`, 'g'),
};

/** A gem's pre-release follows a dot, as in 1.2.3.rc.1. RubyGems also takes a dash, which a stamp needs. */
function spell(version: Version): string {
  if (version.build) throw new Unfit('RubyGems takes no build metadata');
  const text = formatVersion(version);
  return /^[a-z][^-]*$/i.test(version.prerelease) ? text.replace('-', '.') : text;
}

const gemVersion: Dialect = {
  read: (text) => parseVersion(text.replace(/^([\d.]*\d)\.(?=[a-z])/i, '$1-')),
  write: spell,
};

/** Bundler writes each dash as RubyGems reads it. */
const lockedVersion: Dialect = {
  read: gemVersion.read,
  write: (version) => spell(version).replaceAll('-', '.pre.'),
  holds: (text, version) => text === spell({ ...version, build: '' }).replaceAll('-', '.pre.'),
};

/** The gem's entry, and its line among the checksums. What other gems ask of it is indented further. */
function gemInLock(gem: string): Format {
  const entry = new RegExp(String.raw`^((?: {2}| {4})${escapeRegExp(gem)} \()(\d[\w.]*)[-)]`, 'gm');
  const ownEntry = new RegExp(String.raw`^ {2}remote: \.\s+(?:glob:.*\s+)?specs:\s+${escapeRegExp(gem)} \(`, 'm');
  return {
    slots: (text) =>
      Array.from(ownEntry.test(text) ? text.matchAll(entry) : [], ({ 1: lead = '', 2: value = '', index }) => ({
        start: index + lead.length,
        text: value,
        dialect: lockedVersion,
      })),
    remedy: '',
  };
}

const lockBeside = (spec: string): Companion => ({
  path: join(dirname(spec), 'Gemfile.lock'),
  format: gemInLock(basename(spec, '.gemspec')),
});

/** Where a gem keeps its constant by convention. A dash in its name stands for a folder. */
function versionFilesOf(spec: string): string[] {
  const gem = basename(spec, '.gemspec');
  const folders = new Set([gem, gem.replaceAll('-', '/'), gem.replaceAll('-', '_')]);
  return [...folders].map((folder) => join(dirname(spec), 'lib', folder, 'version.rb'));
}

/** The nearest gemspec above a version.rb. Of several in one folder, that whose name leads to the file. */
function gemspecOf(path: string): string | undefined {
  for (const folder of foldersAbove(path)) {
    const specs = entriesOf(folder).flatMap(({ name }) => (name.endsWith('.gemspec') ? join(folder, name) : []));
    if (specs.length > 0)
      return specs.length === 1 ? specs[0] : specs.find((spec) => versionFilesOf(spec).includes(path));
  }
  return undefined;
}

export const versionRb: Format = {
  slots(text, name) {
    const script = new Script(RUBY, text, name);
    return script.slotsAt(script.placesAfter(/(?<![\w.])VERSION[ \t]*(?:\|\|)?=(?!=)[ \t]*/g), gemVersion);
  },
  remedy: 'add this inside its module: VERSION = "{version}"',
  companions(path) {
    const spec = gemspecOf(path);
    return spec ? [lockBeside(spec)] : [];
  },
};

export const gemspec: Format = {
  slots(text, name) {
    const script = new Script(RUBY, text, name);
    return script.slotsAt(script.placesAfter(/\b\w+\.version[ \t]*=(?!=)[ \t]*/g), gemVersion);
  },
  remedy: 'give the specification a version, as in: spec.version = "{version}"',
  companions: (path) => [lockBeside(path)],
  relatives(path, files) {
    const required =
      files.text(path)?.match(/(?<=["'](?:\.\.?\/)*(?:lib\/)?)[\w-][\w/-]*\/version(?=(?:\.rb)?["'])/g) ?? [];
    const named = required.map((file) => join(dirname(path), 'lib', `${file.replace(/^lib\//, '')}.rb`));
    const found = [...named, ...versionFilesOf(path)].find((file) => statOf(file));
    return found ? [{ path: found, format: versionRb }] : [];
  },
};
