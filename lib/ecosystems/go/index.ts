// Go. A module has no version file, as its tags are its versions.
import type { PackageRules } from '../ecosystem';

export const packages = (): PackageRules => (require('./packages') as typeof import('./packages')).rules;
