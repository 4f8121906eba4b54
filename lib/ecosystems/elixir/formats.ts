// Elixir's mix.exs.
import { strictFor } from '../../version/formats/dialects';
import type { Format } from '../../version/formats/format';
import { LONG_STRINGS, ONE_LINE_STRINGS, Script, type Language } from '../../version/formats/script';

const ELIXIR: Language = {
  commentsAndStrings: new RegExp(`(#.*)|${LONG_STRINGS}|${ONE_LINE_STRINGS}`, 'g'),
  assignmentsOf: (word) => (word.startsWith('@') ? new RegExp(String.raw`^[ \t]*${word}[ \t]+`, 'gm') : undefined),
};

export const mixExs: Format = {
  slots(text, name) {
    const script = new Script(ELIXIR, text, name);
    const [project = Infinity] = script.placesAfter(/\bdef[ \t]+project\b/g);
    const places = script.placesAfter(/\bversion:\s+/g).filter((place) => place > project);
    const brackets = script.bracketsAround(places);
    // A list inside the project's own, such as a release's, may have a version too.
    const own = places.filter((_, index) => brackets[index]?.length === 1);
    return script.slotsAt(own.slice(0, 1), strictFor('Mix'));
  },
  remedy: 'add this to the list in "def project": version: "{version}"',
};
