// An ESLint rule: no file may lead back to itself through its imports. Imports of types count, and so do the lazy
// `import()` and `require()`. The `no-cycle` rule of eslint-plugin-import passes over types.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

/** The node that names a module, if this node imports one. */
function specifierOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node)) return node.argument.literal;
  if (!ts.isCallExpression(node)) return undefined;
  const isLoader = node.expression.kind === ts.SyntaxKind.ImportKeyword || node.expression.text === 'require';
  return isLoader ? node.arguments[0] : undefined;
}

/** The source files that a text imports, each with the place that names it. */
function findImports(file, text) {
  const imports = new Map();
  const visit = (node) => {
    const specifier = specifierOf(node);
    if (specifier && ts.isStringLiteral(specifier) && specifier.text.startsWith('.')) {
      const base = resolve(dirname(file), specifier.text);
      const target = [`${base}.ts`, resolve(base, 'index.ts')].find(existsSync);
      if (target) imports.set(target, specifier.end);
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest));
  return imports;
}

const cache = new Map();

/** An editor keeps ESLint running, so a file that has changed is read again. */
function importsOf(file) {
  const changed = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changed === undefined) return [];
  if (cache.get(file)?.changed !== changed)
    cache.set(file, { changed, imports: findImports(file, readFileSync(file, 'utf8')) });
  return cache.get(file).imports.keys();
}

/** The shortest chain of imports from `start` to `goal`. It skips the files in `seen`, and adds to them. */
function findChain(start, goal, seen) {
  const chains = [[start]];
  for (const chain of chains) {
    const file = chain.at(-1);
    if (file === goal) return chain;
    if (seen.has(file)) continue;
    seen.add(file);
    for (const next of importsOf(file)) chains.push([...chain, next]);
  }
  return undefined;
}

export default {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      const seen = new Set();
      for (const [target, place] of findImports(filename, sourceCode.text)) {
        const chain = findChain(target, filename, seen);
        if (!chain) continue;
        const names = [filename, ...chain].map((file) => relative(cwd, file)).join(' → ');
        const message = `These files import one another: ${names}. Move what they share to a file of its own.`;
        context.report({ loc: sourceCode.getLocFromIndex(place), message });
        // A search that stopped early has not ruled out the files that it saw.
        seen.clear();
      }
    },
  }),
};
