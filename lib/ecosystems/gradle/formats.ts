// Gradle's build scripts, and gradle.properties.
import { plain } from '../../version/formats/dialects';
import { refuseComputed } from '../../version/formats/elements';
import type { Format, Slot } from '../../version/formats/format';
import { LONG_STRINGS, ONE_LINE_STRINGS, Script, type Language } from '../../version/formats/script';
import { unlessMarked } from '../../version/formats/text';

/** A line after one that ends in a backslash continues that one's value. */
function propertyIn(text: string, key: string): Slot[] {
  const pattern = new RegExp(
    String.raw`(?<!\\\r?\n|\\\r)^([ \t]*${key}(?:[ \t]*[=:]|[ \t])[ \t]*)([^\s\\]*)[ \t]*$`,
    'gm',
  );
  return Array.from(text.matchAll(pattern), ({ 1: lead = '', 2: value = '', index }) => ({
    start: index + lead.length,
    text: value,
    dialect: plain,
  }));
}

export const gradleProperties: Format = {
  slots: unlessMarked((text, name) => {
    const slots = propertyIn(text, 'version');
    // The usual plugin for publishing reads this name. An Android app inside another project may have it too.
    const named = propertyIn(text, 'VERSION_NAME').map((slot) => ({ ...slot, isSecondChoice: true }));
    return refuseComputed(slots.length > 0 ? slots : named, name);
  }),
  remedy: 'name the build script if it sets one, else add this line: version={version}',
};

/** Groovy and Kotlin are alike in all that matters here. */
const GRADLE: Language = {
  commentsAndStrings: new RegExp(String.raw`(//.*|/\*[^]*?(?:\*/|$(?![^])))|${LONG_STRINGS}|${ONE_LINE_STRINGS}`, 'g'),
  assignmentsOf: (word) => new RegExp(String.raw`\b${word}(?::[ \t]*String)?[ \t]*\+?=(?!=)[ \t]*`, 'g'),
};

/** Groovy may leave out the equals sign. A plugin's version follows the plugin's id, and so starts no statement. */
const ASSIGNMENT = /(?<=^|[;{])[ \t]*(?:project\.)?version(?:[ \t]*=(?!=)[ \t]*|[ \t]+(?=["'\w]))/gm;

/** In any other block, such as a publication's, `version` is something else's. */
const BLOCK_OF_PROJECTS = /\b(?:allprojects|subprojects)\s*$/;

export const gradleScript: Format = {
  slots(text, name) {
    const script = new Script(GRADLE, text, name);
    const places = script.placesAfter(ASSIGNMENT);
    const blocks = script.bracketsAround(places);
    const isOfProjects = (start: number): boolean =>
      BLOCK_OF_PROJECTS.test(script.code.slice(Math.max(0, start - 40), start));
    const own = places.filter((_, index) => blocks[index]?.every(isOfProjects));
    return script.slotsAt(own, plain);
  },
  remedy: 'name gradle.properties if that has one, else add this line at the end: version = "{version}"',
};
