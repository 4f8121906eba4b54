// What a unit's image is called.
import type { Unit } from '../../project/unit';
import { labelsOf } from './labels';
import { nameOfPlace, placesOf } from './places';
import { taggingOf, type Tagging } from './tags';
import type { ImageOptions } from '../options';

export interface ImageName {
  /** The first name with the first tag. */
  reference: string;
  /** The registry's host, when one was asked for. */
  registry?: string;
  repository: string;
  tag: string;
  /** Every tag of every name, `reference` first. */
  references: string[];
  /** The labels, by their full names. */
  labels: Record<string, string>;
}

/** The main name of an image. The rest costs more, and is worked out when asked for. */
export interface NamedImage extends Omit<ImageName, 'references' | 'labels'> {
  tagging: Tagging;
  references(): Promise<string[]>;
  labels(): Promise<Record<string, string>>;
}

export async function findName(unit: Unit, options: ImageOptions): Promise<NamedImage> {
  const [main, ...others] = placesOf(unit, options);
  const tagging = await taggingOf(unit, options);
  const tag = await tagging.first();
  const { name, registry, repository } = await nameOfPlace(unit, main);
  async function references(): Promise<string[]> {
    const names = new Set([name]);
    for (const place of others) names.add((await nameOfPlace(unit, place)).name);
    const tags = await tagging.all();
    return [...names].flatMap((each) => tags.map((eachTag) => `${each}:${eachTag}`));
  }
  const labels = (): Promise<Record<string, string>> => labelsOf(tagging.facts, tag);
  return { reference: `${name}:${tag}`, registry, repository, tag, tagging, references, labels };
}

export async function describeName(image: NamedImage): Promise<ImageName> {
  const { reference, registry, repository, tag } = image;
  return { reference, registry, repository, tag, references: await image.references(), labels: await image.labels() };
}
