// Syntax errors, with their likely cause. Most come from braces that were meant for another program.
import { errorAt, type Source, type TemplateError } from '../model/errors';

const FOREIGN = `if these braces are for another program, use -delims '[[,]]', or write {{"{{"}} for the opening two`;
const LONGEST_ACTION = 200;

/** `suggestion` is a name that comes close, as `didYouMean` words it. */
function hintFor({ text }: Source, at: number, message: string, suggestion: string): string {
  const open = text.lastIndexOf('{{', at);
  const action = text
    .slice(open + 2, open + LONGEST_ACTION)
    .split('}}', 1)
    .join();
  if (open < 0 || at > open + 2 + action.length) return suggestion;
  if (/^~?\s*(?:[#>^!]|\/\w|\{\w)/.test(action))
    return '; this looks like Handlebars, which needs -engine handlebars or a name that ends in .hbs';
  if (text[open - 1] === '$') return `${suggestion}\n  ${FOREIGN}`;
  if (!/^(?:function .* not defined|undefined variable)/.test(message)) return suggestion;
  const name = /^[-\s]*(?:(?:if|range|with|else if) +)?([A-Za-z_][\w.]*)\s*(?:-?$|\|)/.exec(action)?.[1];
  const isVariable = name !== undefined && message.startsWith(`function "${name.split('.', 1).join()}"`);
  return `${isVariable ? `; did you mean .${name}?` : suggestion}\n  ${FOREIGN}`;
}

/** Another tool's function may also stand in braces that are meant for that tool, as Docker's `json` does. */
export function foreignFunctionError(source: Source, at: number, message: string): TemplateError {
  const error = errorAt(source, at, message);
  error.message += `\n  ${FOREIGN}`;
  return error;
}

export function syntaxError(source: Source, at: number, message: string, suggestion = ''): TemplateError {
  const [remark = '', ...notes] = hintFor(source, at, message, suggestion).split('\n');
  const error = errorAt(source, at, message + remark);
  error.message = [error.message, ...notes].join('\n');
  return error;
}
