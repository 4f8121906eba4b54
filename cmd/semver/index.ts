import { chooseCommand, defineCommand, refuseExtra } from '../../lib/cli/command';
import { dataPrinter } from '../../lib/cli/data-output';
import { selectionOf } from '../../lib/cli/project-flags';
import { resolveUnit } from '../../lib/project/resolve/resolve';
import { UsageError } from '../../lib/system/errors';
import { lazy } from '../../lib/system/lazy';
import { requireRange } from '../../lib/version/range';
import { parseStampTime } from '../../lib/version/stamp';
import { ACTIONS, ARGUMENTS } from './actions';
import { commands, idleFlags } from './commands';
import { flags } from './flags';

const DEFAULT_COMMAND = 'extract';

export default defineCommand({
  name: 'semver',
  summary: "keeps a project's version, in its README, its manifests or its tags",
  usage: '[flags] [command]',
  commands,
  defaultCommand: DEFAULT_COMMAND,
  flags,
  idleFlags,
  examples: [
    ['semver patch', 'go from 1.2.3 to 1.2.4'],
    ['semver pre', 'give this build a version of its own'],
    ['semver -t package.json,Chart.yaml apply', 'copy the version into manifests'],
    ['semver -push cut', 'release what the commits since the last tag call for'],
    ['semver help cut', "see one command's flags"],
  ],
  run(invocation) {
    const { flags, args, context } = invocation;
    const [name = DEFAULT_COMMAND] = args;
    const action = chooseCommand(ACTIONS, name);
    refuseExtra(args.slice(1 + (ARGUMENTS[name] ?? 0)));
    if (flags.workspaces && invocation.timesGiven('workspaces') > 0 && name !== 'cut' && name !== 'status')
      throw new UsageError(`-workspaces goes with cut; for ${name}, name one component with -component`);
    // A job may export SEMVER_CHANNEL for all its commands.
    const makesCandidate = args.some((word) => word === 'rc' || word === 'releasecandidate');
    const options = {
      channel: makesCandidate || invocation.timesGiven('channel') > 0 ? flags.channel : undefined,
      prefix: flags.p,
      time: flags.time === undefined ? undefined : parseStampTime(flags.time),
      range: flags.range === undefined ? undefined : requireRange(flags.range),
      offline: flags.offline,
      dryRun: flags['dry-run'],
    };
    const selection = { ...selectionOf({ ...flags, module: flags.git }), nearestFirst: true, paths: flags.path };
    const unit = lazy(() => resolveUnit(context, selection));
    return action({ ...invocation, selection, unit, options, printData: dataPrinter(invocation) });
  },
});
