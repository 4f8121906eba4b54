// pubspec.yaml.
import { strictly } from '../../version/formats/dialects';
import { versionFields, YAML_SYNTAX } from '../../version/formats/fields';
import type { Dialect, Format } from '../../version/formats/format';
import { formatVersion, parseVersion } from '../../version/version';

/** Flutter counts its builds after the plus sign. That count is no part of the version, and stays. */
const pubspecVersion: Dialect = {
  read: (text) => parseVersion(text.replace(/\+.*/, '')),
  write: (version, _, old) => strictly(version, 'pub') + (version.build ? '' : (/\+.*/.exec(old)?.[0] ?? '')),
  holds: (text, version) => (version.build ? text : text.replace(/\+.*/, '')) === formatVersion(version),
};

export const pubspec: Format = {
  slots: versionFields(YAML_SYNTAX, pubspecVersion, ['version']),
  remedy: 'add this line: version: {version}',
};
