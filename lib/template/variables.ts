// The variables that every template gets: `.Env` and `.duat`.
import { anyTagAtHead } from '../project/history/tags';
import { buildVersion, versionInFile } from '../project/current';
import type { Unit } from '../project/unit';
import { currentUser } from '../system/host';
import { formatVersion, type Version } from '../version/version';
import { encode } from './model/bytes';
import { LazyDict, type Fact } from './model/lazy-dict';
import { Url } from './model/url';
import { isDict, type Dict, type Value } from './model/value';
import type { Lookups } from './session';

/** Finds the host of the account's registry, or warns and gives undefined. */
export type RegistryFinder = () => Promise<string | undefined>;

/** The facts that may need the git command. */
export const GIT_FACTS: Record<string, (unit: Unit) => Promise<Value | undefined>> = {
  gitBranch: async (unit) => encode((await unit.checkout.repository().branch()) ?? ''),
  gitHash: async (unit) => (await unit.checkout.repository().head()).commit ?? '',
  gitTag: async (unit) => encode((await anyTagAtHead(unit.checkout)) ?? ''),
  async gitURL(unit) {
    const remote = await unit.checkout.repository().remote();
    return remote && new Url({ scheme: remote.scheme, host: encode(remote.host), path: encode(remote.path) });
  },
};

const PLAIN_FACTS: Record<string, (unit: Unit) => string> = {
  module: (unit) => unit.module().name,
  gitDir: (unit) => unit.checkout.repository().root,
  userID: ({ context }) => currentUser(context).id,
  userName: ({ context }) => currentUser(context).name,
  userGroupID: ({ context }) => currentUser(context).groupId,
};

interface Facts {
  unit: Unit;
  lookups: Lookups;
  /** AWS is asked only for a template that has `awsecr` in it, or reaches that name in another way. */
  namesRegistry: boolean;
  findRegistry?: RegistryFinder;
  /** Gives the reference that `image-name` prints. */
  findImage?: () => Promise<string>;
  warn(message: string): void;
}

/** A version file is read at once, while the tags need the git command. */
function versionOf(unit: Unit, lookups: Lookups): string {
  const byTags = (): Promise<Version> => buildVersion(unit);
  return formatVersion(unit.goesByTags() ? lookups.get('version', byTags) : versionInFile(unit));
}

function duat({ unit, lookups, namesRegistry, findRegistry, findImage, warn }: Facts): Dict {
  const facts = new Map<string, Fact>([['version', { find: () => versionOf(unit, lookups) }]]);
  for (const [name, find] of Object.entries(PLAIN_FACTS)) facts.set(name, { find: () => encode(find(unit)) });
  for (const [name, find] of Object.entries(GIT_FACTS))
    facts.set(name, { find: () => lookups.get(name, () => find(unit)) });
  if (findRegistry) facts.set('awsecr', { find: () => lookups.get('awsecr', findRegistry), unlisted: !namesRegistry });
  // A project need not have an image, so a listing of all the variables does not ask for one.
  if (findImage) facts.set('image', { find: () => lookups.get('image', findImage), unlisted: true });
  return new LazyDict(facts, (reason) => warn(`some of .duat is left out: ${reason}`));
}

function environment({ unit }: Facts): Dict {
  return new Map(
    Object.entries(unit.context.env).flatMap(([name, value]) =>
      value === undefined ? [] : [[encode(name), encode(value)]],
    ),
  );
}

/**
 * Adds `.duat` and `.Env` to the user's values. What those already hold under these names wins, and is not looked up.
 */
export function addVariables(values: Dict, facts: Facts): Dict {
  for (const [name, builtIn] of [
    ['duat', duat(facts)],
    ['Env', environment(facts)],
  ] as const) {
    const given = values.get(name);
    if (isDict(given)) for (const [key, value] of given) builtIn.set(key, value);
    if (isDict(given) || given === undefined || given === null) values.set(name, builtIn);
  }
  return values;
}
