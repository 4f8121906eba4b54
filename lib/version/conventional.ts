import { bump, type Part, type Version } from './version';

const HEADER = /^(\w+)(?:\([^\r\n]*?\))?(!)?: /;
const BREAKING_FOOTER = /^BREAKING[ -]CHANGE: /m;
const RAISED_BY = new Map<string, Part>([
  ['feat', 'minor'],
  ['fix', 'patch'],
  ['perf', 'patch'],
]);

function partFor(message: string): Part | undefined {
  const [, type = '', bang] = HEADER.exec(message) ?? [];
  return bang || BREAKING_FOOTER.test(message) ? 'major' : RAISED_BY.get(type.toLowerCase());
}

/** The release that conventional commits call for after `released`. Before 1.0.0 a break raises only the minor. */
export function raiseFor(released: Version, messages: readonly string[]): Version {
  const asked = new Set(messages.map(partFor));
  const part = (['major', 'minor', 'patch'] as const).find((candidate) => asked.has(candidate));
  if (!part) return released;
  return bump(released, part === 'major' && released.major === 0 ? 'minor' : part);
}
