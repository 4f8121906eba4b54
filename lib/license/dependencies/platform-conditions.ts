// Whether a dependency's condition holds on this machine. A part that cannot be told counts as false, so that a
// package which its own tool had no reason to fetch is not missed.
import { excerpt } from '../../system/errors';
import { LimitError } from '../../system/files/read';
import { arch, platform } from '../../system/host';

const processor = (): string => ({ x64: 'x86_64', arm64: 'aarch64', ia32: 'x86' })[arch as string] ?? arch;

const MAX_DEPTH = 100;

/** Replaces the innermost brackets until none is left. */
function reduce(text: string, brackets: RegExp, value: (...groups: string[]) => boolean): string {
  for (let before = '', depth = 0; before !== text; depth++) {
    if (depth > MAX_DEPTH)
      throw new LimitError(`the condition ${excerpt(text)} is nested beyond the limit of ${MAX_DEPTH} levels`);
    before = text;
    text = text.replace(brackets, (_, ...groups: string[]) => ` ${value(...groups)} `);
  }
  return text;
}

/** For the key of a `[target]` table in Cargo.toml, such as `cfg(all(unix, not(target_os = "macos")))`. */
export function cargoTargetApplies(target: string): boolean {
  const system = ({ darwin: 'macos', win32: 'windows' } as Record<string, string>)[platform] ?? platform;
  const family = platform === 'win32' ? 'windows' : 'unix';
  const facts = [
    family,
    `target_family="${family}"`,
    `target_os="${system}"`,
    `target_arch="${processor()}"`,
    'target_pointer_width="64"',
    'target_endian="little"',
  ];
  if (platform === 'darwin') facts.push('target_vendor="apple"');
  const result = reduce(target, /\b(\w+)\s*\(([^()]*)\)/g, (operator = '', list = '') => {
    const parts = list.replace(/\s/g, '').split(',').filter(Boolean);
    const values = parts.map((part) => part === 'true' || facts.includes(part));
    if (operator === 'not') return !values[0];
    return operator === 'any' ? values.includes(true) : !values.includes(false);
  });
  return result.trim() === 'true';
}

/** Only the major and the minor are compared. */
function comparesTrue(python: string, operator: string, wanted: string): boolean {
  const order = python.localeCompare(wanted.split('.').slice(0, 2).join('.'), 'en', { numeric: true });
  if (order === 0) return operator !== '!=' && operator.includes('=');
  return operator === '!=' || operator.startsWith(order < 0 ? '<' : '>');
}

/** For an environment marker, such as `sys_platform == 'linux' or os_name == 'nt'`. `python` is like `3.12`. */
export function markerApplies(marker: string, python: string): boolean {
  const facts: Record<string, string | undefined> = {
    sys_platform: platform,
    implementation_name: 'cpython',
    platform_python_implementation: 'CPython',
    os_name: platform === 'win32' ? 'nt' : 'posix',
    platform_system: ({ linux: 'Linux', darwin: 'Darwin', win32: 'Windows' } as Record<string, string>)[platform],
    platform_machine: platform === 'linux' ? processor() : undefined,
  };
  const byVersion = marker.replace(
    /python(?:_full)?_version *([<>=!]=?) *["']([^"']*)["']/g,
    (_, operator: string, wanted: string) => String(comparesTrue(python, operator, wanted)),
  );
  const compared = byVersion.replace(
    /\b(\w+) *([=!]=) *["']([^"']*)["']/g,
    (_, name: string, operator: string, value: string) =>
      String(facts[name] !== undefined && (facts[name] === value) === (operator === '==')),
  );
  const holds = (text = ''): boolean =>
    text.split(/\bor\b/).some((all) => all.split(/\band\b/).every((part) => part.trim() === 'true'));
  return holds(reduce(compared, /\(([^()]*)\)/g, holds));
}
