// Traces a function to its source, for its doc comment and its parameters.
import type { Node } from '@babel/types';
import type { Loaded } from '../loading/loader';
import { Declarations, isFunction, nameOf, type Declared } from './declarations';
import { ANY_WORD, parameterOf, type Parameter } from './parameters';

export type TaskFunction = (...args: never[]) => unknown;

export interface Signature {
  doc: string;
  parameters: Parameter[];
}

type Found = readonly [Declared, Declarations];

function offsetsOf(code: string, text: string): number[] {
  const offsets: number[] = [];
  for (let at = code.indexOf(text); at >= 0; at = code.indexOf(text, at + 1)) offsets.push(at);
  return offsets;
}

/** Compiling keeps each function on its line, and those of one line in their order. */
function functionsAt({ path, code }: Loaded, offset: number, file: Declarations): Declared[] {
  const line = code.slice(0, offset).split('\n').length;
  const onLine = ({ functions }: Declarations): Declared[] =>
    functions.filter(({ node }) => node.loc?.start.line === line);
  const written = onLine(file);
  const compiled = written.length > 1 ? onLine(new Declarations(path, code)) : [];
  return compiled.length === written.length ? written.filter((_, i) => compiled[i]?.node.start === offset) : written;
}

/** The function that a call such as `retrying(timed(build))` wraps. */
function wrappedBy(node: Node, file: Declarations): Found | undefined {
  if (node.type === 'CallExpression') return node.arguments.map((each) => wrappedBy(each, file)).find(Boolean);
  const [meant, declaredIn] = (node.type === 'Identifier' && file.meaning('value', node.name)) || [node, file];
  const declared = isFunction(meant) && declaredIn.functions.find((each) => each.node === meant);
  return declared ? [declared, declaredIn] : undefined;
}

function signatureOf([{ node, doc }, file]: Found, outerDoc?: string): Signature {
  const parameters = node.params.filter((each) => nameOf(each) !== 'this');
  return { doc: outerDoc || doc, parameters: parameters.map((each) => parameterOf(each, `${outerDoc} ${doc}`, file)) };
}

/** For a function whose file is unknown. Its text has no types, but still has the parameters' names. */
function fromOwnText(task: TaskFunction): Found | undefined {
  // A method's text is valid only inside an object.
  for (const text of [`(${String(task)})`, `({${String(task)}})`]) {
    try {
      const file = new Declarations('', text);
      if (file.functions[0]) return [file.functions[0], file];
    } catch {
      // A bound or built-in function has no source.
    }
  }
  return undefined;
}

/** A function is known by its own text, so it may have been exported in any way, through any file. */
export function signatureReader(files: ReadonlyMap<string, Loaded>): (task: TaskFunction, name: string) => Signature {
  const parsed = new Map<Loaded, Declarations>();
  function read(file: Loaded): Declarations {
    const declarations = parsed.get(file) ?? new Declarations(file.path, file.source);
    parsed.set(file, declarations);
    return declarations;
  }
  const madeAs = (name: string): readonly [Declared<Node>, Declarations] | undefined =>
    [...files.values()]
      .filter(({ source }) => source.includes(name))
      .map(read)
      .flatMap((file) => file.calls.filter((call) => call.name === name).map((call) => [call, file] as const))[0];
  return (task, name) => {
    const candidates = [...files.values()].flatMap((file) =>
      offsetsOf(file.code, String(task))
        .flatMap((offset) => functionsAt(file, offset, read(file)))
        .map((declared): Found => [declared, read(file)]),
    );
    const found = candidates.find(([declared]) => declared.name === task.name) ?? candidates[0];
    // For `const a = wrap(b)`, the comment stands above `a`. If the wrapper takes `...args`, the parameters are those
    // of `b`.
    const [call, file] = (found?.[0].name !== name && madeAs(name)) || [];
    const passesOn = !found || found[0].node.params[0]?.type === 'RestElement';
    const source = (passesOn && call && file && wrappedBy(call.node, file)) || found || fromOwnText(task);
    if (source) return signatureOf(source, call?.doc);
    const unknown = (_: unknown, i: number): Parameter => ({
      name: `arg${i + 1}`,
      takes: ANY_WORD,
      optional: false,
      rest: false,
    });
    return { doc: call?.doc ?? '', parameters: Array.from({ length: task.length }, unknown) };
  };
}
