// Records the public API in lib/public.d.ts, which the package ships: npm run declarations -- [FILE]
import { join } from 'node:path';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import { ROOT } from './paths';

async function main(file = join(ROOT, 'lib', 'public.d.ts')): Promise<void> {
  // The package has no dependencies, so a type that is left imported would be missing for its users.
  const bundle = await rollup({
    input: join(ROOT, 'lib', 'index.ts'),
    plugins: [dts()],
    external: /^node:/,
    treeshake: { moduleSideEffects: false },
  });
  await bundle.write({ file, banner: '// Written by "npm run declarations".' });
}

void main(process.argv[2]);
