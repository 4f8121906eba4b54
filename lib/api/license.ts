import type { Finding } from '../license/findings';
import type { Policy, Violation } from '../license/gate/rules';
import type { PackageLicense } from '../license/gate/summary';
import type { ScanOptions } from '../license/scan';
import { contextOf, type Options } from './options';

export interface LicenseReport {
  /** In the order of their files and lines. */
  findings: Finding[];
  /** What `allow` and `deny` do not let through. */
  violations: Violation[];
  /** In the order of their paths. */
  packages: PackageLicense[];
  /** A message for each thing that could not be read. */
  unreadable: string[];
}

export interface LicenseOptions extends Options, ScanOptions, Policy {
  /** A policy file, whose rules are added to the others. The default is the `licensePolicy` of duat.json. */
  policyFile?: string;
}

/** Finds the licences in a folder or in one file. */
export async function detectLicenses(path: string, options: LicenseOptions = {}): Promise<LicenseReport> {
  const { checkLicenses } = await import('../license/gate/check');
  const { PolicyFile } = await import('../license/gate/policy-file');
  const { policyOfProject } = await import('../license/gate/project-policy');
  const { summaryOf } = await import('../license/gate/summary');
  const { recurse, exclude, allow, deny, dependencies } = options;
  const context = contextOf('.', options);
  const policyFile = options.policyFile ?? policyOfProject(context, path);
  const policy = policyFile === undefined ? undefined : new PolicyFile(context, policyFile);
  const { scan, verdicts, violations } = await checkLicenses(context, [path], {
    recurse,
    exclude,
    allow,
    deny,
    dependencies,
    policy,
  });
  return { findings: scan.findings, violations, packages: verdicts.map(summaryOf), unreadable: scan.unreadable };
}
