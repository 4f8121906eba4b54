import { readAsset } from '../assets';
import { FileError } from '../errors';
import { statOf } from './read';
import { writeFiles } from './write';

export const readTemplate = (name: string): Buffer => readAsset(`templates/${name}`);

/** Copies a file of `templates/` to `path`, after any `heading`, unless something is there already. */
export function writeStarter(name: string, path: string, heading = ''): void {
  if (statOf(path)) throw new FileError(`${path} exists already; move it away first`);
  writeFiles([{ path, bytes: Buffer.concat([Buffer.from(heading), readTemplate(name)]) }]);
}
