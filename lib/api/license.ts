import type { Finding } from '../license/findings';
import type { Policy, Violation } from '../license/policy';
import type { ScanOptions } from '../license/scan';
import { contextOf, type Options } from './options';

export interface LicenseReport {
  /** In the order of their files and lines. */
  findings: Finding[];
  /** What `allow` and `deny` do not let through. */
  violations: Violation[];
  /** A message for each thing that could not be read. */
  unreadable: string[];
}

/** Finds the licences in a folder or in one file. */
export async function detectLicenses(
  path: string,
  options: Options & ScanOptions & Policy = {},
): Promise<LicenseReport> {
  const gate = (await import('../license/policy')).gateOf(options);
  const { findings, unreadable } = (await import('../license/scan')).scanLicenses(
    contextOf('.', options),
    path,
    options,
  );
  return { findings, violations: gate(findings), unreadable };
}
