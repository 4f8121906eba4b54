// Development versions, such as 1.3.1-SNAPSHOT, which a version file holds between two releases.
import { bump, type Version } from './version';

export const isDevelopment = ({ prerelease }: Version): boolean => /^(?:snapshot|dev(?:\.?\d+)?)$/i.test(prerelease);

/** The next patch. After a candidate, work goes on towards that candidate's release. */
export const developmentAfter = (released: Version, word: string): Version => ({
  ...bump(released, 'patch'),
  prerelease: word,
});
