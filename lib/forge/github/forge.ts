// GitHub and GitHub Enterprise.
import { textAt } from '../../system/formats/data';
import { httpUrl } from '../../system/network/http';
import type { ForgeClient } from '../client';
import { unexpectedAnswer, unlessMissing } from '../errors';
import type { Forge } from '../forge';
import { bodyOf, releaseRoutes } from '../release-routes';

/** A tag may point to another tag. */
const MAX_TAG_DEPTH = 10;

/** The same for a file's name and for what GitHub makes of it: accents go, and other special characters become dots. */
export function assetKey(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^\w+@-]+/g, '.')
    .replace(/^(?:default)?\.|\.$/g, '');
}

export function gitHubForge(client: ForgeClient, root: string): Forge {
  return {
    ...releaseRoutes(client, root, {
      uploadUrl: ({ uploadUrl }) => httpUrl(uploadUrl.replace(/[{?].*/, '')).href,
      route: (_release, { id }) => `${root}/releases/assets/${id}`,
      describe: (data, id, name) => ({
        complete: textAt(data, 'state') === 'uploaded',
        sha256: /^sha256:(\w+)$/.exec(textAt(data, 'digest') ?? '')?.[1],
        isNamed: (other) => assetKey(other) === assetKey(name),
        // Only this address serves the files of drafts and private repositories.
        read: () => client.download(`${client.address}${root}/releases/assets/${id}`),
      }),
    }),
    marksLatest: true,
    async requireCommit() {},
    async commitOfTag(tag) {
      let answer = await client.call(`GET ${root}/git/ref/tags/{+tag}`, { tag }).catch(unlessMissing);
      if (!answer) return undefined;
      for (let depth = 0; depth < MAX_TAG_DEPTH; depth++) {
        const id = textAt(answer.data, 'object', 'sha');
        if (!id) break;
        if (textAt(answer.data, 'object', 'type') !== 'tag') return id;
        answer = await client.call(`GET ${root}/git/tags/{id}`, { id });
      }
      throw unexpectedAnswer('a tag');
    },
    async generateNotes(fields, previousTag) {
      const body = { ...bodyOf(fields), previous_tag_name: previousTag };
      const notes = textAt((await client.call(`POST ${root}/releases/generate-notes`, body)).data, 'body');
      if (notes === undefined) throw unexpectedAnswer('release notes');
      return notes;
    },
  };
}
