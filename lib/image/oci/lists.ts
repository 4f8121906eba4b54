// The two lists that a registry gives in pages: a repository's tags, and a manifest's referrers.
import { isRecord, jsonOrNothing, listAt, textAt, valueAt } from '../../system/formats/data';
import { nextPage } from '../../system/network/http';
import { ImageError, isRefused } from '../errors';
import { isDigest, OCI_INDEX } from '../manifest';
import { MAX_TAGS, type Descriptor } from '../store';
import type { Answer, Connection } from './connection';

const TAGS_PER_PAGE = 1000;
const MAX_TAG_PAGES = MAX_TAGS / 10;
const MAX_REFERRER_PAGES = 1000;

/** How registries without the referrers API answer. The specification asks for 404. */
const NO_REFERRERS_API = [400, 401, 403, 404, 405, 406, 501];

/** Whether the body of a 404 is the registry's own word that a thing is unknown. A gateway's page is not. */
export const saysUnknown = (body: Buffer, code: string): boolean =>
  listAt(jsonOrNothing(body), 'errors').some((error) => [code, 'NOT_FOUND'].includes(textAt(error, 'code') ?? ''));

/** Undefined when the registry answers 404 without saying that the repository is unknown: it may just have no list. */
export async function listTags(connection: Connection, repository: string): Promise<string[] | undefined> {
  const name = `${connection.access.host}/${repository}`;
  const firstPage = `${repository}/tags/list?n=${TAGS_PER_PAGE}`;
  const tags = new Set<string>();
  const asked = new Set<string>();
  let to: string | URL | undefined = firstPage;
  while (to) {
    if (asked.has(String(to)) || tags.size > MAX_TAGS || asked.size > MAX_TAG_PAGES)
      throw new ImageError(`the tags of ${name} go round in a circle or exceed the limit of ${MAX_TAGS}`);
    asked.add(String(to));
    const { response, body } = await connection.ask({ to, expect: to === firstPage ? [200, 404] : [200] });
    if (response.status === 404) return saysUnknown(body, 'NAME_UNKNOWN') ? [] : undefined;
    const page = jsonOrNothing(body);
    // An empty list may be null, or be left out.
    if (!isRecord(page) || !('tags' in page || 'name' in page) || !Array.isArray(page.tags ?? []))
      throw new ImageError(`the answer of ${name} is not a list of tags`);

    const countBefore = tags.size;
    const names = listAt(page, 'tags').map(String);
    for (const tag of names) tags.add(tag);
    to = nextPage(response.headers.link, response.url);
    // The Link header is optional, so a full page may have a successor without one.
    if (!to && names.length === TAGS_PER_PAGE && tags.size > countBefore)
      to = `${firstPage}&last=${encodeURIComponent(names.at(-1) ?? '')}`;
  }
  return [...tags];
}

/** The entries of an index, with all their fields. */
export const descriptorsIn = (index: unknown): Descriptor[] =>
  listAt(index, 'manifests').filter((entry): entry is Descriptor => isDigest(textAt(entry, 'digest') ?? ''));

/** Undefined when the registry has no referrers API. */
export async function listReferrers(
  connection: Connection,
  repository: string,
  digest: string,
): Promise<Descriptor[] | undefined> {
  const referrers: Descriptor[] = [];
  let to: string | URL | undefined = `${repository}/referrers/${digest}`;
  for (let pages = 0; to; pages++) {
    if (pages === MAX_REFERRER_PAGES)
      throw new ImageError(`the referrers of ${digest} exceed the limit of ${MAX_REFERRER_PAGES} pages`);
    const request = { to, headers: { accept: OCI_INDEX }, expect: [200] };
    const answer: Answer | undefined = await connection.ask(request).catch((error: unknown) => {
      if (pages === 0 && isRefused(error, ...NO_REFERRERS_API)) return undefined;
      throw error;
    });
    const page = answer && jsonOrNothing(answer.body);
    if (!answer || valueAt(page, 'manifests') === undefined) {
      if (pages === 0) return undefined;
      throw new ImageError(`the list of the referrers of ${digest} breaks off after page ${pages}`);
    }
    referrers.push(...descriptorsIn(page));
    to = nextPage(answer.response.headers.link, answer.response.url);
  }
  return referrers;
}
