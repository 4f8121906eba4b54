// .NET.
import type { VersionFileKind } from '../ecosystem';

const formats = (): typeof import('./formats') => require('./formats') as typeof import('./formats');

export const versionFiles: VersionFileKind[] = [
  {
    names: ['directory.build.props', '*.csproj', '*.fsproj', '*.vbproj'],
    format: () => formats().dotnetProject,
    markers: 'beside',
    manifest: 'part',
  },
];

export const manifestsBelow = ['src/Directory.Build.props'];
