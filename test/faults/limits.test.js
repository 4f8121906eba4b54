// Each limit of docs/limits.md refuses with a message, under a cap on memory and on processor time.
const { truncateSync } = require('node:fs');
const { gzipSync } = require('node:zlib');
const { describeWith } = require('../support/needs');
const { longTest, sample } = require('../support/sample');
const { digestOf } = require('../support/servers/registry');
const { marker, repository } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

const capped = (command, megabytes = 1000) => [
  'prlimit',
  `--data=${megabytes * 2 ** 20}`,
  '--cpu=30',
  ...command.split(' '),
];

function endless(response) {
  const chunk = Buffer.alloc(2 ** 20, 'x');
  const fill = () => {
    while (response.write(chunk));
  };
  response.on('drain', fill);
  fill();
}

const ALIASES = [
  'a0: &a0 [x, x]',
  ...Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`),
].join('\n');

describeWith(['prlimit'], 'limits', () => {
  test.each(
    [
      ['{{define "a"}}{{template "a"}}{{end}}{{template "a"}}', /1000 levels/],
      ['{{define "a"}}{{include "a" .}}{{end}}{{include "a" .}}', /nested/],
      ['{{$t := "{{tpl . .}}"}}{{tpl $t $t}}', /nested/],
      [`{{${'('.repeat(5000)}1${')'.repeat(5000)}}}`, /1000 levels/],
      ['{{$d := dict}}{{$_ := set $d "a" $d}}{{toJson $d}}', /holds itself/],
      ['{{repeat 999999999 "ab"}}', /128 MiB/],
      ['{{until 999999999}}', /10 million items/],
      ['{{$s := repeat 1000000 "a"}}{{range 1000}}{{$s}}{{end}}', /256 MiB/],
      ['{{mustRegexMatch (repeat 70000 "a") ""}}', /limit/],
    ].map(([template, message]) => [template.slice(0, 70), template, message]),
  )('the template %s', async (_, input, message) =>
    expect(await repository().error(capped('stencil'), { input })).toMatch(message),
  );

  longTest("a template's values together", async () => {
    const input = '{{$l := list}}{{range 999}}{{$l = append $l (repeat 50000000 "a" | upper)}}{{end}}';
    expect(await repository().error(capped('stencil', 3000), { input })).toMatch(/MiB of memory/);
  });

  test.each(
    sample(
      [
        ['semver -f huge', /128 MiB/],
        ['stencil -input huge', /128 MiB/],
        ['stencil -input /dev/zero', /128 MiB/],
        ['stencil -values-file huge', /128 MiB/],
        ['bintool -config huge list', /128 MiB/],
        ['semver -f long.md', /is not a version/],
        ['stencil -values-file aliases.yaml', /million|1000000/],
        ['stencil -values-file deep.json', /nested/],
        ['stencil -values-file deep.yaml', /1000 levels/],
        ['stencil -values-file many.yaml', /8 million values/],
        ['stencil -input many.hbs', /30000 words/],
        ['stencil -input tree -output out', /1024 MiB/],
        [`image-name -registry example.com -repository ${'a'.repeat(250)}`, /255 characters/],
        ['github-release huge', /2048 MiB/],
      ],
      2,
    ),
  )('%s', async (command, message) => {
    const made = repository();
    const sparse = {
      huge: 2 ** 32,
      ...Object.fromEntries([...'abcdefghijk'].map((name) => [`tree/${name}`, 100 * 2 ** 20])),
    };
    made.write({
      'deep.yaml': `a: ${'['.repeat(5000)}`,
      'many.yaml': command.includes('many.yaml') ? `a: [${'1,'.repeat(4_100_000)}]` : '',
      'many.hbs': '{{a}}'.repeat(30_001),
      'long.md': marker(`1.0.0-${'a'.repeat(1100)}`),
      'aliases.yaml': ALIASES,
      'deep.json': `{"a":${'['.repeat(1e5)}${']'.repeat(1e5)}}`,
    });
    for (const [name, size] of Object.entries(sparse)) truncateSync(made.write({ [name]: '' }).path(name), size);
    expect(await made.error(capped(command))).toMatch(message);
  });

  let count = 0;

  test.each(
    sample(
      [
        ['an endless answer', 'image-prune -registry HOST', (_, response) => endless(response), /32 MiB/],
        [
          'endless redirects',
          'bintool add a 1 http://HOST',
          (_, response) => response.writeHead(302, { location: '/' }).end(),
          /more than 10/,
        ],
        [
          'a long wait',
          'bintool add a 1 http://HOST',
          (_, response) => response.writeHead(503, { 'retry-after': 999 }).end(),
          /try again in 999 s/,
        ],
        [
          'a huge download',
          'bintool add a 1 http://HOST',
          (_, response) => response.writeHead(200, { 'content-length': 2 ** 31 }).write('x'),
          /1024 MiB/,
        ],
        [
          'endless tags',
          'image-prune -registry HOST',
          (_, response) =>
            response
              .writeHead(200, { link: `<?last=${count}>; rel=next` })
              .end(JSON.stringify({ tags: Array.from({ length: 1e5 }, () => `t${count++}`) })),
          /1000000/,
        ],
        [
          'endless releases',
          'github-release -check -api-url http://HOST README.md',
          ({ url }, response) =>
            response
              .writeHead(url.includes('/tags/') ? 404 : 200, { link: `</?page=${count++}>; rel=next` })
              .end('[{}]'),
          /1000 pages/,
        ],
      ],
      2,
    ),
  )('%s', async (_, command, handle, message) => {
    const { host } = await serve(handle);
    expect(await repository().error(capped(command.replace('HOST', host)))).toMatch(message);
  });

  longTest('a download that unpacks to too much', async () => {
    const bomb = Buffer.concat(Array(1100).fill(gzipSync(Buffer.alloc(2 ** 20))));
    const { host } = await serve((_, response) => response.end(bomb));
    expect(await repository().error(capped(`bintool add a 1 http://${host}`))).toMatch(/1024 MiB/);
  });

  test('an index of too many manifests', async () => {
    const children = new Map(
      Array.from({ length: 1001 }, (_, i) => JSON.stringify({ schemaVersion: 2, i })).map((text) => [
        digestOf(text),
        text,
      ]),
    );
    const index = JSON.stringify({
      schemaVersion: 2,
      manifests: [...children.keys()].map((digest) => ({ digest, size: 1 })),
    });
    const { host } = await serve(({ url }, response) =>
      response.writeHead(url.includes('/prod/') ? 404 : 200).end(children.get(url.replace(/.*\//, '')) ?? index),
    );
    expect(await repository().error(capped(`image-promote -registry ${host} -to ${host}/prod`))).toContain(
      '1000 manifests',
    );
  });
});
