// Lets Jest load TypeScript, and the packages that come only as ES modules.
const { transformSync } = require('esbuild');

exports.process = (source, path) =>
  transformSync(source, {
    loader: path.endsWith('.ts') ? 'ts' : 'js',
    format: 'cjs',
    target: 'node20.19',
    supported: { 'dynamic-import': false },
    sourcefile: path,
    sourcemap: true,
    banner: '"use strict";',
  });
