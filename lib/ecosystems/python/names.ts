/** Python takes a package's name to be the same in any letter case and punctuation. */
export const normalName = (name: string): string => name.toLowerCase().replace(/[-_.]+/g, '-');

/** The package that a requirement such as `Flask[async]>=2` asks for. */
export const requiredName = (requirement: string): string => /[\w.-]+/.exec(requirement)?.[0] ?? '';
