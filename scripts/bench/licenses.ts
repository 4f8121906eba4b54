// The tables of license-detector.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LICENSES } from '../licenses/catalog';
import { HOST, runtime } from '../packaging/runtimes';
import { ROOT } from '../paths';
import type { Case, Table } from './measure';
import { EMPTY, executable, freshCopy, installPeer, isInstalled, scratch } from './programs';
import { licenseTexts, linkedCopy } from './workloads';

const scanOf = (path: string): Case => ({
  name: '`license-detector`',
  command: [executable('license-detector'), '-i', path, '-o', '-'],
  cwd: scratch,
});

export function oneLicense(): Table {
  return {
    title: 'One licence file',
    rounds: 41,
    cases: [
      { name: 'empty executable', command: [freshCopy(EMPTY)], cwd: ROOT },
      ...['MIT', 'BSD-3-Clause', 'Apache-2.0', 'GPL-3.0-only'].map((id) => {
        const path = join(scratch, `${id}.txt`);
        writeFileSync(path, LICENSES.find((license) => license.id === id)?.text ?? '');
        return { ...scanOf(path), name: id, target: 2.5 };
      }),
    ],
  };
}

export function differentTexts(): Table {
  const path = licenseTexts(join(scratch, 'texts'), 300);
  const command = ['licensecheck', '--recursive', '--machine', '--check=LICENSE', path] as const;
  const cases = [
    { name: "Debian's `licensecheck`", command, cwd: scratch },
    { ...scanOf(path), target: 0.33 },
  ];
  return { title: 'Scanning 300 different licence texts', rounds: 3, cases };
}

/** Both peers read little more than the manifests. Syft is timed where it is installed. */
export function installedPackages(): Table {
  const path = join(ROOT, 'node_modules');
  const checker = join(installPeer('license-checker', '25.0.1'), 'bin/license-checker');
  const offline = ['env', 'SYFT_CHECK_FOR_APP_UPDATE=false', `XDG_CACHE_HOME=${scratch}`, `HOME=${scratch}`] as const;
  const syft = [
    ...offline,
    'syft',
    `dir:${path}`,
    '--override-default-catalogers=javascript-package-cataloger',
    '-o',
    'spdx-json',
  ] as const;
  const cases: Case[] = [
    scanOf(path),
    { name: 'license-checker', command: [runtime(HOST), checker, '--json'], cwd: ROOT },
  ];
  if (isInstalled('syft')) cases.push({ name: 'Syft', command: syft, cwd: scratch });
  return { title: 'Scanning node_modules', rounds: 7, cases };
}

export function tenTrees(): Table {
  const copies = join(scratch, 'trees');
  for (let i = 0; i < 10; i++) linkedCopy(join(ROOT, 'node_modules'), join(copies, String(i)));
  return {
    title: 'Scanning ten times the tree',
    rounds: 3,
    cases: [
      { ...scanOf(join(copies, '0')), name: 'node_modules' },
      { ...scanOf(copies), name: 'ten copies of it', target: 10 },
    ],
  };
}
