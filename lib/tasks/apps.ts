// The applications of a monorepo.
import { isAbsolute, join, resolve } from 'node:path';
import { resolveUnit } from '../project/resolve/resolve';
import type { Unit } from '../project/unit';
import { isInside } from '../system/files/read';
import { TaskError } from './errors';
import { currentRun } from './run';
import type { ImageOptions } from '../image/options';

export interface App {
  readonly name: string;
  /** Absolute. */
  readonly folder: string;
  /** As `.duat.module` gives it. */
  readonly module: string;
  /** The absolute folder for what is built of it: `out/<name>`, unless another than `out` is given. */
  readonly output: string;
  /** Its image's reference, as `image-name -module` prints it. */
  image(options?: ImageOptions): Promise<string>;
}

/** Registers applications by name and by their path from the folder that wand runs in. */
export function defineApps<Name extends string>(
  paths: Record<Name, string>,
  { output = 'out' }: { output?: string } = {},
): Record<Name, App> {
  const { context, root } = currentRun();
  const owners = new Map<string, string>();
  const apps = Object.entries<string>(paths).map(([name, path]): [string, App] => {
    if (!/^\w[\w.-]*$/.test(name))
      throw new TaskError(`"${name}" cannot be an application's name; use letters, digits and . _ -`);
    if (isAbsolute(path) || !isInside(root, resolve(root, path)))
      throw new TaskError(`the path of ${name} must be relative, and inside the project`);
    const open = (): Unit => resolveUnit({ ...context, cwd: root }, { module: path });
    const unit = open();
    const folder = unit.start;
    const module = unit.module().name;
    if (owners.has(module))
      throw new TaskError(`${owners.get(module)} and ${name} are both the module ${module}, and would share an image`);
    owners.set(module, name);
    const image = async (options: ImageOptions = {}): Promise<string> =>
      (await (await import('../image/naming/name')).findName(open(), options)).reference;
    // Not enumerable, so that exporting the applications does not make it a target.
    return [
      name,
      Object.defineProperty({ name, folder, module, output: join(resolve(root, output), name), image }, 'image', {
        enumerable: false,
      }),
    ];
  });
  return Object.fromEntries(apps) as Record<Name, App>;
}
