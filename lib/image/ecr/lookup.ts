import type { Context } from '../../system/context';
import { withDeadline } from '../../system/deadline';
import { DuatError } from '../../system/errors';
import { ImageError } from '../errors';
import { EcrAccount } from './account';

/** Short enough for a whole run to end within 3 s. */
const DEFAULT_SECONDS = 2.3;

/** The account's registry host, for a template. Without AWS, it warns after a short deadline. */
export async function lookUpRegistry(context: Context): Promise<string | undefined> {
  const asked = Number(context.env.DUAT_AWS_TIMEOUT);
  const seconds = asked > 0 ? Math.min(asked, 3600) : DEFAULT_SECONDS;
  const late = (): Error =>
    new ImageError(`AWS did not answer within ${seconds} s; DUAT_AWS_TIMEOUT allows it more seconds`);
  try {
    return await withDeadline(seconds * 1000, late, (signal) => new EcrAccount(context, undefined, signal).host());
  } catch (error) {
    if (!(error instanceof DuatError)) throw error;
    context.warn(`.duat.awsecr has no value: ${error.message.replaceAll('\n', ' ')}`);
    return undefined;
  }
}
