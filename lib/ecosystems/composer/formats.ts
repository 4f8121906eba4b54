// composer.json.
import { keepingPrefix } from '../../version/formats/dialects';
import { JSON_SYNTAX, versionFields } from '../../version/formats/fields';
import { Unfit, type Dialect, type Format } from '../../version/formats/format';
import { parseVersion } from '../../version/version';

const COMPOSER_PRERELEASE = /^(?:(?:alpha|a|beta|b|rc)(?:[.-]?\d+)*)?(?:[.-]?dev)?$/i;

const composerVersion: Dialect = {
  read: parseVersion,
  write(version, spelling, old) {
    if (COMPOSER_PRERELEASE.test(version.prerelease)) return keepingPrefix.write(version, spelling, old);
    throw new Unfit('Composer has no such pre-release; use alpha.N, beta.N, rc.N or dev');
  },
};

export const composerJson: Format = {
  slots: versionFields(JSON_SYNTAX, composerVersion, ['version']),
  remedy: 'go by tags with -g, as Composer does, or add this field: "version": "{version}"',
};
