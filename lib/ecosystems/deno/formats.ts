// deno.json, which may hold comments.
import { parseJsonWithComments } from '../../system/formats/json-comments';
import { strictFor } from '../../version/formats/dialects';
import { JSON_SYNTAX, versionFields } from '../../version/formats/fields';
import type { Format } from '../../version/formats/format';

export const denoJson: Format = {
  slots: versionFields({ ...JSON_SYNTAX, parse: parseJsonWithComments }, strictFor('Deno'), ['version']),
  remedy: 'add this field: "version": "{version}"',
};
