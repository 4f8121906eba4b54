import type { Context } from '../../system/context';
import { within } from '../../system/deadline';
import { DuatError } from '../../system/errors';
import { ImageError } from '../errors';
import { EcrAccount } from './account';

/** Short enough for a whole run to end within 3 s. */
const DEFAULT_SECONDS = 2.3;

/** The account's registry for a template. A machine without AWS gets a warning, and soon. */
export async function lookUpRegistry(context: Context): Promise<string | undefined> {
  const asked = Number(context.env.DUAT_AWS_TIMEOUT);
  const seconds = asked > 0 ? Math.min(asked, 3600) : DEFAULT_SECONDS;
  const late = (): Error =>
    new ImageError(`AWS did not answer within ${seconds} s; DUAT_AWS_TIMEOUT allows it more seconds`);
  try {
    return await within(seconds * 1000, late, (signal) => new EcrAccount(context, undefined, signal).host());
  } catch (error) {
    if (!(error instanceof DuatError)) throw error;
    context.warn(`.duat.awsecr has no value: ${error.message.replaceAll('\n', ' ')}`);
    return undefined;
  }
}
