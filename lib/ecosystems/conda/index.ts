// Conda.
import type { PackageRules } from '../ecosystem';

export const packages = (): PackageRules => (require('./packages') as typeof import('./packages')).rules;
