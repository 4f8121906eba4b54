// Records the public API in lib/public.d.ts, which the package ships: npm run declarations -- [FILE]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import ts from 'typescript';
import { ROOT } from './paths';

/** The interfaces that users fill in. What they get back keeps its exact types. */
const INPUT = /Options$|^(?:Policy|ReleaseTarget|ToolDefinition)$/;

/** Lets each option be `undefined`, as `process.env.NAME` may be, also under exactOptionalPropertyTypes. */
function allowUndefined(text: string): string {
  const types: ts.TypeNode[] = [];
  function visit(node: ts.Node, inInput: boolean): void {
    if (inInput && ts.isPropertySignature(node) && node.questionToken && node.type) return void types.push(node.type);
    const isInput = ts.isParameter(node) || (ts.isInterfaceDeclaration(node) && INPUT.test(node.name.text));
    ts.forEachChild(node, (child) => visit(child, inInput || isInput));
  }
  visit(ts.createSourceFile('public.d.ts', text, ts.ScriptTarget.Latest, true), false);
  return types.reduceRight((changed, type) => {
    const written = ts.isFunctionTypeNode(type) ? `(${type.getText()})` : type.getText();
    return `${changed.slice(0, type.getStart())}${written} | undefined${changed.slice(type.end)}`;
  }, text);
}

async function main(file = join(ROOT, 'lib', 'public.d.ts')): Promise<void> {
  // The package has no dependencies, so a type that is left imported would be missing for its users.
  const bundle = await rollup({
    input: join(ROOT, 'lib', 'index.ts'),
    plugins: [dts()],
    external: /^node:/,
    treeshake: { moduleSideEffects: false },
  });
  const { output } = await bundle.generate({ banner: '// Written by "npm run declarations".' });
  writeFileSync(file, allowUndefined(output[0].code));
}

void main(process.argv[2]);
