// The labels of an image: four of OCI's, and those of duat.json.
import { GitError } from '../../git/errors';
import type { Remote } from '../../git/remote';
import { buildTime } from '../../system/time';
import { formatVersion } from '../../version/version';
import { fillIfKnown, type BuildFacts } from './placeholders';

/** The address of a remote's web page. */
function sourceUrl({ scheme, host, path }: Remote): string | undefined {
  if (!host) return undefined;
  const origin = /^https?$/.test(scheme) ? `${scheme}://${host}` : `https://${host.replace(/:\d+$/, '')}`;
  return encodeURI((origin + path.replace(/(?:\/?\.git)?\/?$/i, '')).toWellFormed());
}

/** A build that is tagged `edge` needs no history for its tag, and so should need none for a label. */
async function versionLabel(facts: BuildFacts, tag: string): Promise<string> {
  try {
    return formatVersion(await facts.version());
  } catch (error) {
    if (!(error instanceof GitError) || !facts.unit.checkout.findRepository()?.isShallow()) throw error;
    facts.unit.context.warn(`the version's label holds the tag ${tag}, as ${error.message}`);
    return tag;
  }
}

/** `tag` is the image's first. A label without a value is left out. */
export async function labelsOf(facts: BuildFacts, tag: string): Promise<Record<string, string>> {
  const { unit } = facts;
  const repository = unit.checkout.findRepository();
  const remote = await repository?.remote();
  const usual = {
    version: await versionLabel(facts, tag),
    revision: (await repository?.head())?.commit,
    source: remote && sourceUrl(remote),
    created: buildTime(unit.context),
  };
  const labels = new Map(Object.entries(usual).map(([name, value]) => [`org.opencontainers.image.${name}`, value]));
  for (const [name, template] of Object.entries(unit.settings().image?.labels ?? {}))
    labels.set(name, await fillIfKnown(template, facts, formatVersion));
  return Object.fromEntries([...labels].flatMap(([name, value]) => (value ? [[name, value]] : [])));
}
