// Compares the engine with Go's answers.
const { decodeLossy, encode, fromBuffer } = require('../../lib/template/model/bytes');
const { readJson } = require('../../lib/template/codecs/json');
const { TemplateError } = require('../../lib/template/model/errors');
const { Evaluator } = require('../../lib/template/go/evaluator');
const { DEFAULT_DELIMITERS } = require('../../lib/template/go/lexer');
const { parseInto } = require('../../lib/template/go/parser');
const { Lookups, Session } = require('../../lib/template/session');
const { exactNumber } = require('../../lib/template/model/numbers');

/** Renders with the values alone, as the oracle does. Its answers travel as JSON, which has no stray bytes. */
function answerTo({ template, values = '{}', zone = 'UTC' }) {
  const context = { env: { TZ: zone, HOME: '/home/user' }, now: Date.now };
  const session = new Session({ context, strict: false, delimiters: DEFAULT_DELIMITERS, lookups: new Lookups() });
  const templates = new Map();
  try {
    parseInto(
      templates,
      'template',
      { name: 'template', text: encode(template) },
      { delimiters: DEFAULT_DELIMITERS, warnAt() {} },
    );
    const output = new Evaluator(session, templates).render('template', readJson(values, 'values', exactNumber));
    return { output: decodeLossy(fromBuffer(output)) };
  } catch (error) {
    return error instanceof TemplateError ? { fails: error.message.split('\n')[0] } : { crashes: error.stack };
  }
}

/** The cases that the engine answers differently, each with what it `got`. */
exports.differences = (cases) =>
  cases
    .map((item) => ({ ...item, got: answerTo(item) }))
    .filter(({ output, fails, got }) => (fails ? !got.fails : got.output !== output));
