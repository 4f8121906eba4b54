// .NET's project files, and Directory.Build.props.
import { parseVersion } from '../../version/version';
import { strictly } from '../../version/formats/dialects';
import { openXml, refuseComputed } from '../../version/formats/elements';
import { Unfit, type Dialect, type Format, type Slot } from '../../version/formats/format';
import { unlessMarked } from '../../version/formats/text';

const MAX_PART = 65_534;

const dotnetVersion: Dialect = {
  read: parseVersion,
  write(version) {
    if (Math.max(version.major, version.minor, version.patch) > MAX_PART)
      throw new Unfit(`an assembly's version takes no number above ${MAX_PART}`);
    return strictly(version, 'NuGet');
  },
};

const dotnetPrefix: Dialect = {
  read: parseVersion,
  write(version, spelling, old) {
    if (version.prerelease || version.build)
      throw new Unfit('<VersionPrefix> takes only the three numbers; use <Version> in its place');
    return dotnetVersion.write(version, spelling, old);
  },
};

/** A property that is made of those below it follows them by itself. */
const isOwn = ({ text }: Slot): boolean => !/\$\(Version(?:Prefix)?\)/.test(text);

export const dotnetProject: Format = {
  slots: unlessMarked((text, name) => {
    const slotsAt = openXml(text, name);
    const property = (dialect: Dialect, key: string): Slot[] => slotsAt(dialect, 'Project', 'PropertyGroup', key);
    const whole = property(dotnetVersion, 'Version').filter(isOwn);
    const assembly = refuseComputed(whole.length > 0 ? whole : property(dotnetPrefix, 'VersionPrefix'), name);
    // The package gets this one, whatever <Version> says.
    const packaged = refuseComputed(property(dotnetVersion, 'PackageVersion').filter(isOwn), name);
    return [...packaged, ...assembly.map((slot) => ({ ...slot, isOverridden: packaged.length > 0 }))];
  }),
  remedy:
    'name Directory.Build.props if it inherits one, else add this to a <PropertyGroup>: <Version>{version}</Version>',
};
