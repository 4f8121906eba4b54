import { expressionOf } from '../packages/package';
import type { Verdict } from './check';

/** A package, or a folder with a licence of its own. */
export interface PackageLicense {
  name: string;
  version?: string;
  /** Its package URL, where a manifest names it. */
  purl?: string;
  /** Absolute: its folder, or its manifest where it has no folder. */
  path: string;
  /** False for the scanned project and its own parts. */
  isDependency: boolean;
  /** All that applies to it, as one SPDX expression, or `NOASSERTION`. */
  expression: string;
  /** True if it is not on disk, so that `expression` is only what the lock file says. */
  fromLock?: boolean;
  passes: boolean;
  /** The reason of the reviewed exception that lets it pass. */
  accepted?: string;
}

export function summaryOf({ package: found, violations, accepted }: Verdict): PackageLicense {
  const { name, version, home, isDependency, findings } = found;
  const expression = expressionOf(findings);
  return {
    name,
    version,
    purl: found.purl(),
    path: home,
    isDependency,
    expression,
    ...(found.absence && { fromLock: true }),
    passes: violations.length === 0,
    accepted,
  };
}
