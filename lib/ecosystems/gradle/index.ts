// Gradle.
import type { VersionFileKind } from '../ecosystem';

const formats = (): typeof import('./formats') => require('./formats') as typeof import('./formats');

export const versionFiles: VersionFileKind[] = [
  { names: ['build.gradle', 'build.gradle.kts'], format: () => formats().gradleScript, manifest: 'part' },
  { names: ['gradle.properties'], format: () => formats().gradleProperties, markers: 'beside', manifest: 'part' },
];
