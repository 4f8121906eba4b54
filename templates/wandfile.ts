// The tasks of this project.
import { clean, deps, loadProject, sh } from 'duat';

/** Prints the project's name and version. */
export async function info(): Promise<void> {
  const { module, version } = await loadProject('.');
  console.log(module, version?.version ?? '(no version yet)');
}

/** Builds the project. Put your own commands here. */
export async function build(): Promise<void> {
  await deps(info);
  console.log('building');
}

/** Shows what has changed since the last commit. */
export async function changes(): Promise<void> {
  await sh.run('git', 'status', '--short');
}

/** Greets someone, as in "wand greet you 2". */
export function greet(name: string, times = 1): void {
  for (let i = 0; i < times; i++) console.log(`Hello, ${name}`);
}

/** Removes what was built. */
export function tidy(): void {
  clean('out');
}

export default build;
