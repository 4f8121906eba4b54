import { resolve } from 'node:path';
import { resolveUnit } from '../../project/resolve/resolve';
import type { Context } from '../../system/context';
import { statOf } from '../../system/files/read';

/** The `licensePolicy` of the project that the scan is started in or, failing that, of the folder that is scanned. */
export function policyOfProject(context: Context, input: string): string | undefined {
  const own = resolveUnit(context).pathSetting('licensePolicy');
  const scanned = resolve(context.cwd, input);
  if (own || scanned === context.cwd || !statOf(scanned)?.isDirectory()) return own;
  return resolveUnit({ ...context, cwd: scanned }).pathSetting('licensePolicy');
}
