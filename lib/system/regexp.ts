/** A pattern that matches just this text, outside a character class. It is valid with the `u` flag too. */
export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
