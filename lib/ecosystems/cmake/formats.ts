// CMake's project(NAME VERSION 1.2.3).
import { formatVersion, parseVersion } from '../../version/version';
import { refuseComputed } from '../../version/formats/elements';
import { Unfit, type Dialect, type Format } from '../../version/formats/format';
import { Script, type Language } from '../../version/formats/script';

const CMAKE: Language = {
  commentsAndStrings: /(#\[=*\[[^]*?(?:\]=*\]|$)|#.*)|(?<!\\)"(?:[^"\\]|\\[^])*"/g,
  assignmentsOf: () => undefined,
};

/** A command may be written in any letter case, and its keywords only in capitals. */
const PROJECT = /^[ \t]*project[ \t]*\([^()]*/gim;
const VERSION = /(\sVERSION\s+"?)([^\s"]+)/;

const cmakeVersion: Dialect = {
  read: parseVersion,
  write(version) {
    if (version.prerelease || version.build) throw new Unfit("CMake's project() takes only numbers");
    return formatVersion(version);
  },
};

export const cmakeLists: Format = {
  slots(text, name) {
    const commands = new Script(CMAKE, text, name).code.matchAll(PROJECT);
    const slots = [...commands].flatMap(({ 0: command, index }) => {
      const found = VERSION.exec(command);
      if (!found) return [];
      const [, lead = '', value = ''] = found;
      const start = index + found.index + lead.length;
      return { start, text: text.slice(start, start + value.length), dialect: cmakeVersion };
    });
    return refuseComputed(slots, name);
  },
  remedy: 'add this to project(), after the name and before LANGUAGES: VERSION {version}',
};
