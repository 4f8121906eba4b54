// A job in a fresh checkout lacks the stamp that an earlier job wrote, so its version file names the last release.
// The registry can show that there is a newer build, which the job then probably means.
import { commitThatSets } from '../project/history/merged-release';
import type { Unit } from '../project/unit';
import { withStamp } from '../version/stamp';
import type { Version } from '../version/version';
import { unlessRefused } from './errors';
import type { Manifest } from './manifest';
import { buildOfTag, commitTag, isCommitTag, tagOf } from './reference';
import type { Image, ImageStore } from './store';

interface Head {
  id: string;
  time: number;
  /** As a tag spells it. */
  branch?: string;
}

/** The release's git tag decides. Without one, its commit is the one that wrote it to the version file. */
async function headUnlessReleased(unit: Unit, release: Version): Promise<Head | undefined> {
  const repository = unit.checkout.findRepository();
  if (!repository || !(await repository.head()).commit) return undefined;
  if (unit.series().find(release, await repository.tagsAtHead())) return undefined;
  const [commit] = await repository.withHistory((history) => history.newest(1));
  if (!commit) return undefined;
  // The only commit of a shallow clone seems to write every file.
  const goesByFile = commit.parents.length > 0 && !unit.series().find(release, unit.checkout.tagNames());
  if (goesByFile && (await commitThatSets(unit, release, [commit]))) return undefined;
  const branch = await repository.branch();
  const spelled = branch && buildOfTag(tagOf(withStamp(release, branch, 0)))?.branch;
  return { id: commit.id, time: commit.time, branch: spelled };
}

/** Whether a tag's build was stamped since HEAD was committed: on its branch or, where that is unknown, on any. */
function isStampedSince(tag: string, head: Head): boolean {
  const build = buildOfTag(tag);
  return build !== undefined && build.seconds >= head.time && (!head.branch || build.branch === head.branch);
}

/** An image's commit tags say whose build it is. Only without one does its stamp count. */
function isBuildOf(head: Head, { tags }: Image): boolean {
  const commits = tags.filter(isCommitTag).map((tag) => tag.slice('sha-'.length));
  if (commits.length > 0) return commits.some((commit) => head.id.startsWith(commit));
  return tags.some((tag) => isStampedSince(tag, head));
}

/** The tag of a build of HEAD, if the `released` image is another commit's. */
export async function findNewerBuild(
  unit: Unit,
  store: ImageStore,
  release: Version,
  released: Manifest,
): Promise<string | undefined> {
  const head = await headUnlessReleased(unit, release);
  if (!head) return undefined;
  const tagged = await store.manifest(commitTag(head.id)).catch(unlessRefused);
  if (tagged) return tagged.digest === released.digest ? undefined : commitTag(head.id);

  // Reading every tag is slow, so their names are looked at first.
  const names = (await store.tags().catch(unlessRefused)) ?? [];
  if (!names.some((tag) => isStampedSince(tag, head) || (isCommitTag(tag) && tag.startsWith(commitTag(head.id)))))
    return undefined;
  const builds = (await store.list()).images.filter((image) => isBuildOf(head, image));
  if (builds.some(({ digest }) => digest === released.digest)) return undefined;
  const tags = builds.flatMap((image) => image.tags).sort();
  return tags.findLast((tag) => buildOfTag(tag)) ?? tags.find(isCommitTag);
}
