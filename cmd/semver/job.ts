import type { Invocation } from '../../lib/cli/command';
import type { DataPrinter } from '../../lib/cli/data-output';
import type { Selection } from '../../lib/project/resolve/choice';
import type { Unit } from '../../lib/project/unit';
import type { VersioningOptions } from '../../lib/project/versioning';
import type { flags } from './flags';

export interface Job extends Invocation<typeof flags> {
  selection: Selection;
  unit: () => Unit;
  options: VersioningOptions;
  /** Set by -json and -dotenv. */
  printData?: DataPrinter;
}
