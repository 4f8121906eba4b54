// Whatever our own parsers are given, only our own errors come out.
const fc = require('fast-check');
const { ownerAndName, parseRemoteUrl } = require('../../lib/git/remote');
const { parseConfig } = require('../../lib/git/config');
const { readManifest } = require('../../lib/image/manifest');
const { parseChallenge } = require('../../lib/image/oci/challenge');
const { buildOfTag, parseRegistry } = require('../../lib/image/reference');
const { declarationsOf } = require('../../lib/license/packages/declared');
const { manifestReader } = require('../../lib/license/packages/ecosystems');
const { headComments } = require('../../lib/license/sources/comments');
const { licenseSections } = require('../../lib/license/sources/readme');
const { resolveUnit } = require('../../lib/project/resolve/resolve');
const { DuatError } = require('../../lib/system/errors');
const { renderBytes } = require('../../lib/template/files/single');
const { amount } = require('../support/sample');
const { folder } = require('../support/sandbox');

const place = folder();
const render = (text, options = {}) =>
  renderBytes(resolveUnit(place.context()), 'page', Buffer.from(text, 'latin1'), {
    values: { a: [1, { b: 'c' }] },
    ...options,
  });
const soup = (pieces) =>
  fc
    .array(
      fc.oneof(
        { arbitrary: fc.constantFrom(...pieces.split('¦')), weight: 12 },
        { arbitrary: fc.string({ unit: 'binary', maxLength: 2 }), weight: 1 },
      ),
      { maxLength: 14 },
    )
    .map((parts) => parts.join(''));

const ACTION = soup(
  '{{¦}}¦{{- ¦ -}}¦ ¦ ¦if ¦else¦end¦range ¦with ¦define ¦block ¦template ¦break¦.¦.a¦.b¦$¦$x¦:=¦=¦,¦|¦(¦)¦"¦"a"¦`¦\'¦\\¦0x¦1¦1e¦-¦_¦i¦nil¦/*¦*/¦index ¦len ¦\n',
);

const readPackages = (text, path) => manifestReader(path)(text, path).flatMap(declarationsOf);

test.each([
  ['Go templates', ACTION, (text) => render(`{{${text}}}`)],
  [
    'Handlebars templates',
    soup('{{¦}}¦{{{¦#each ¦#if ¦/each¦/if¦else¦> ¦a¦this¦../¦@¦[¦]¦(¦)¦ ¦=¦"¦as |¦|¦~¦!¦*¦upper ¦constructor'),
    (text) => render(`{{${text}}}`, { engine: 'handlebars' }),
  ],
  [
    'printf formats',
    soup('%¦%¦%¦[¦]¦*¦.¦0¦1¦3¦99¦999999999999¦-¦+¦#¦ ¦d¦s¦v¦q¦x¦e¦g¦c¦U¦T¦t¦p'),
    (text) => render('{{printf .f 1 "é" 2.5 .a nil -7}}', { values: { f: text, a: [1] } }),
  ],
  [
    '.env files',
    soup('A¦=¦"¦\'¦\\¦\n¦#¦export ¦ ¦$¦\r'),
    (text) => {
      place.write({ 'a.env': text });
      return render('{{.}}', { valueFiles: ['a.env'] });
    },
  ],
  [
    'remotes',
    soup('https://¦ssh://¦git@¦@¦:¦/¦//¦[¦]¦%¦%2¦.git¦a¦C:\\¦::¦?¦#'),
    (text) => ownerAndName(parseRemoteUrl(text)),
  ],
  ["git's configuration", soup('[¦]¦remote ¦"¦\\¦\n¦=¦url¦;¦#¦ ¦.'), parseConfig],
  [
    'image references',
    soup('a¦1.2.3¦-¦_¦.¦:¦/¦@¦[¦]¦::1¦5000¦99999¦https://¦aaaagjecpnf'),
    (text) => [buildOfTag(text), parseChallenge(text), parseRegistry(text)],
  ],
  [
    'image manifests',
    fc.dictionary(fc.constantFrom('config', 'layers', 'manifests', 'mediaType'), fc.jsonValue()),
    (data) => readManifest('a', Buffer.from(JSON.stringify({ ...data, schemaVersion: 2 }))),
  ],
  [
    'package manifests',
    fc.dictionary(
      fc.constantFrom('license', 'licenses', 'name'),
      fc.oneof(fc.jsonValue(), soup('MIT¦ OR ¦(¦)¦ WITH ¦+¦GPL¦/¦constructor')),
    ),
    (data) =>
      ['/a/package.json', '/a/composer.json', '/composer/installed.json'].map((path) =>
        readPackages(JSON.stringify(data), path),
      ),
  ],
  [
    'manifests in plain text',
    soup('License: ¦Name: ¦\n¦ ¦MIT¦# a v1¦ => ¦s.licenses = ¦%w[¦"¦[¦module ¦<project>¦</project>¦<parent>¦${a}'),
    (text) =>
      ['/a/PKG-INFO', '/vendor/modules.txt', '/a.gemspec', '/go.mod', '/a.pom'].map((path) => readPackages(text, path)),
  ],
  [
    'comments and READMEs',
    soup('/*¦*/¦<!--¦#¦"""¦\n¦License¦===¦```¦<h2>¦ '),
    (text) => [headComments(text, false), licenseSections(text)],
  ],
])('%s', (_, inputs, parse) =>
  fc.assert(
    fc.asyncProperty(inputs, async (input) => {
      const failure = await Promise.resolve(input)
        .then(parse)
        .then(
          () => undefined,
          (error) => error,
        );
      expect(failure instanceof DuatError ? undefined : failure).toBeUndefined();
    }),
    { numRuns: Number(process.env.DUAT_FUZZ_RUNS ?? amount(200, 1000)) },
  ),
);
