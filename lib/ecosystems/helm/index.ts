// Helm's charts.
import type { VersionFileKind } from '../ecosystem';

const formats = (): typeof import('./formats') => require('./formats') as typeof import('./formats');

export const versionFiles: VersionFileKind[] = [
  {
    names: ['chart.yaml', 'chart.yml'],
    format: () => formats().helmChart,
    keys: ['version'],
    markers: 'beside',
    manifest: 'package',
  },
];
