// Gradle's build scripts, and gradle.properties.
import { plain } from '../../version/formats/dialects';
import { refuseComputed } from '../../version/formats/elements';
import type { Format } from '../../version/formats/format';
import { LONG_STRINGS, ONE_LINE_STRINGS, Script, type Language } from '../../version/formats/script';
import { unlessMarked } from '../../version/formats/text';

/** A line after one that ends in a backslash continues that one's value. */
const VERSION_PROPERTY = /(?<!\\\r?\n|\\\r)^([ \t]*version(?:[ \t]*[=:]|[ \t])[ \t]*)([^\s\\]*)[ \t]*$/gm;

export const gradleProperties: Format = {
  slots: unlessMarked((text, name) => {
    const slots = Array.from(text.matchAll(VERSION_PROPERTY), ({ 1: lead = '', 2: value = '', index }) => ({
      start: index + lead.length,
      text: value,
      dialect: plain,
    }));
    return refuseComputed(slots, name);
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
