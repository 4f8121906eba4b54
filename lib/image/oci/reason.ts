import { quoteServer } from '../../system/errors';
import { jsonOrNothing, listAt, textAt } from '../../system/formats/data';

/** The fields in which token servers explain themselves: Docker's, OAuth's, and others'. */
const REASON_FIELDS = ['details', 'error_description', 'message', 'error'];

/** Why a registry or its token server refuses, in its own words. It is empty for a web page. */
export function reasonIn(body: Buffer, secrets: Iterable<string | undefined>): string {
  const answer = jsonOrNothing(body);
  if (answer === undefined) {
    const text = body.toString();
    return text.includes('<') ? '' : quoteServer(text, secrets);
  }
  const errors = listAt(answer, 'errors').map((error) => textAt(error, 'message') ?? textAt(error, 'code'));
  const field = REASON_FIELDS.map((name) => textAt(answer, name)).find(Boolean);
  return quoteServer(errors.join('; ') || (field ?? ''), secrets);
}
