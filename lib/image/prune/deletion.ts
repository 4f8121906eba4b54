// Deletes one build after another, so that a run which is cut short leaves at most one unfinished.
import { addTo } from '../../system/collections';
import { DuatError } from '../../system/errors';
import { inParallel } from '../../system/parallel';
import { concernsOneImage } from '../errors';
import type { Manifest } from '../manifest';
import { type Image, type ImageStore, type Survivor, survivorFor } from '../store';
import { PARALLEL_REQUESTS, type ImageGraph } from './graph';

const IN_USE: Survivor = { reason: 'it is part of an image that was not deleted', isInUse: true };

export class Deletion {
  private readonly survivors = new Map<Image, Survivor>();
  private readonly gone = new Set<Image>();
  private readonly parents = new Map<Image, Image[]>();
  /** Why nothing more is tried. */
  private interruption?: Survivor;

  /** The builds among the `doomed` go in the order that they have there. */
  constructor(
    private readonly store: ImageStore,
    private readonly graph: ImageGraph,
    private readonly doomed: ReadonlySet<Image>,
  ) {
    for (const image of doomed) for (const part of this.partsOf(image)) addTo(this.parents, part, image);
  }

  /** Returns the images that are still there. */
  async run(): Promise<Map<Image, Survivor>> {
    const roots = [...this.doomed].filter((image) => !this.parents.has(image));
    // An image without parts goes in one step, so any number of those can go together.
    await this.remove(roots.filter((root) => this.partsOf(root).length === 0));
    for (const root of roots.filter((root) => this.partsOf(root).length > 0)) {
      if (this.interruption) this.survivors.set(root, this.interruption);
      else if (this.store.guardsPlatforms) await this.removeFromTop(this.levelsOf(root));
      else await this.removeFromBottom(root, this.levelsOf(root));
    }
    for (const image of this.doomed) {
      if (!this.gone.has(image) && !this.survivors.has(image)) this.survivors.set(image, IN_USE);
    }
    return this.survivors;
  }

  private partsOf(image: Image): Image[] {
    return this.graph.partsOf(image).filter((part) => this.doomed.has(part));
  }

  /** The root, then its parts, and then theirs. A part that several builds share goes with the last of them. */
  private levelsOf(root: Image): Image[][] {
    const levels: Image[][] = [];
    const above = new Set<Image>();
    const isFree = (part: Image): boolean =>
      !above.has(part) && (this.parents.get(part) ?? []).every((each) => above.has(each) || this.gone.has(each));
    for (let level = [root]; level.length > 0;) {
      levels.push(level);
      for (const image of level) above.add(image);
      level = [...new Set(level.flatMap((image) => this.partsOf(image)))].filter(isFree);
    }
    return levels;
  }

  /** Each manifest goes only once all that lead to it have gone. */
  private async removeFromTop(levels: readonly Image[][]): Promise<void> {
    const isFree = (image: Image): boolean => (this.parents.get(image) ?? []).every((each) => this.gone.has(each));
    for (const level of levels) await this.remove(level.filter((image) => isFree(image) && !this.gone.has(image)));
  }

  /** Only the build's tag leads to its parts, so it goes last. Until then, a second run finds what is left. */
  private async removeFromBottom(root: Image, levels: readonly Image[][]): Promise<void> {
    const partLevels = levels.slice(1).toReversed();
    let copies: Map<Image, Manifest>;
    try {
      copies = await this.copiesOf(root, partLevels.flat());
    } catch (error) {
      // A part that cannot be read could not be put back either.
      if (concernsOneImage(error)) return this.removeFromTop(levels);
      return this.record(root, survivorFor(error));
    }
    let refused: Survivor[] = [];
    for (const level of partLevels) if (refused.length === 0) refused = await this.remove(level);
    const obstacle = refused.find(({ mayBeListed }) => !mayBeListed);
    if (obstacle) this.survivors.set(root, obstacle);
    // Some registries delete nothing that an index lists.
    else await this.removeFromTop(levels);

    if (this.gone.has(root)) return;
    // The failure is reported once, for the build.
    for (const part of partLevels.flat()) this.survivors.delete(part);
    if (!this.interruption) await this.putBack(root, copies);
  }

  /** The manifests of the parts that are there. */
  private async copiesOf(root: Image, parts: readonly Image[]): Promise<Map<Image, Manifest>> {
    for (const image of [root, ...parts]) await this.store.requireUnchanged(image);
    const manifests = await inParallel(parts, PARALLEL_REQUESTS, ({ digest }) => this.store.manifest(digest));
    return new Map(parts.flatMap((part, i) => (manifests[i] ? [[part, manifests[i]]] : [])));
  }

  /** A build that the registry protects, as by an immutable tag, must stay whole. Its layers are still there. */
  private async putBack(root: Image, copies: ReadonlyMap<Image, Manifest>): Promise<void> {
    try {
      for (const [part, manifest] of copies) {
        if (!this.gone.has(part)) continue;
        for (const tag of part.tags.length > 0 ? part.tags : [undefined]) await this.store.put(manifest, tag);
        this.gone.delete(part);
      }
      // An index can be tagged again only now that its parts are back.
      const lostTags = this.survivors.get(root)?.lostTags;
      const index = lostTags && (await this.store.manifest(root.digest));
      if (!index) return;
      for (const tag of root.tags) await this.store.put(index, tag);
      this.survivors.set(root, { reason: lostTags.refusal });
    } catch (error) {
      if (!(error instanceof DuatError)) throw error;
      const reason = `${this.survivors.get(root)?.reason}; some of its parts are deleted, and cannot be put back: ${error.message}`;
      this.survivors.set(root, { reason });
    }
  }

  /** Returns why some of them stay. */
  private async remove(images: readonly Image[]): Promise<Survivor[]> {
    if (images.length === 0) return [];
    const refused = this.interruption ? undefined : await this.store.remove(images);
    return images.flatMap((image) => {
      const survivor = refused ? refused.get(image.digest) : this.interruption;
      this.record(image, survivor);
      return survivor ?? [];
    });
  }

  private record(image: Image, survivor: Survivor | undefined): void {
    if (survivor?.endsRun) this.interruption ??= survivor;
    if (survivor) this.survivors.set(image, survivor);
    else {
      this.survivors.delete(image);
      this.gone.add(image);
    }
  }
}
