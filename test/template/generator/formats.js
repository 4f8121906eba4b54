// Cases for the small languages inside templates: data formats, dates, constraints, regular expressions and URLs.
const { literal, makers, NUMERALS, words, YAML_WORDS } = require('./data');

exports.writers = (random) => {
  const { json, object, stringLiteral } = makers(random);
  const writer = random.pick(words('toYaml toYaml toYaml toToml toJson toPrettyJson toRawJson'));
  if (random.chance(0.2)) return { template: `{{${writer} (dict ${stringLiteral()} (list ${stringLiteral()}))}}` };
  return { template: `{{${writer} .v}}`, values: `{"v":${writer === 'toToml' ? object(4) : json(3)}}` };
};

exports.readers = (random) => {
  const { pick, text, either } = random;
  const { json } = makers(random);
  const scalar = () =>
    pick([
      ...NUMERALS.slice(0, -5),
      ...YAML_WORDS.slice(0, 11),
      ...words('"1" \'y\' a 12:30 2024-01-02'),
      '!!str 1',
      '!!float 2',
      'a b',
    ]);
  const printed = (call) => `{{$r := ${call}}}{{printf "%#v" $r}} {{toJson $r}}`;
  return either(
    // YAML 1.2, which stencil reads, no longer takes U+2028 for a line break.
    () => ({ template: printed('toYaml .v | fromYaml'), values: `{"v":${json(3).replaceAll('\u2028', '')}}` }),
    () => ({ template: printed(`fromYaml ${literal(`a: ${scalar()}\nb: [${scalar()}]\n${scalar()}: 1`)}`) }),
    () => ({
      template: printed(
        `fromYaml ${literal(`x: &x {a: 1, b: 1}\nz: &z {a: 2, c: 2}\nm:\n${text(1, 3, ['  <<: *x\n', '  <<: [*z, *x]\n', '  a: 0\n', '  c: *x\n'])}`)}`,
      ),
    }),
    () => ({ template: printed(`${pick(['fromJson', 'mustFromJson'])} ${literal(json(2))}`) }),
    () => ({
      template: printed(
        `${pick(['fromJson', 'mustFromJson'])} ${literal(text(0, 5, [...words('{ } [ ] , : "a" "\\ud83d" "\\u00e9" 1 01 1. -0 1e999 null tru //'), ' ', '\n']))}`,
      ),
    }),
  );
};

const ZONES = words(
  'UTC America/New_York Europe/Berlin Europe/London Asia/Kolkata Australia/Sydney America/Sao_Paulo Asia/Kathmandu Nowhere Local',
);
const LAYOUT_PARTS = words(
  '2006 06 January Jan Janet 1 01 Monday Mon Month 2 _2 02 __2 002 _2006 15 3 03 4 04 5 05 PM pm MST -0700 -07:00 -07 -070000 ' +
    '-07:00:00 Z0700 Z07:00 Z07 Z07:00:00 .000 .999 ,000000 .999999999 .0001 T 7',
);
const LAYOUTS = [
  '2006-01-02',
  '2006-01-02T15:04:05Z07:00',
  'Mon Jan _2 15:04:05 MST 2006',
  '02 Jan 06 15:04 -0700',
  '3:04PM',
  '2006.002',
  '20060102150405',
];
const METHODS = [
  ...words(
    'Year Month Day Hour Minute Second Nanosecond Weekday YearDay Unix UnixMilli UnixNano UTC Local IsZero IsDST String Location Month.String Date Nope',
  ),
  ...[
    'AddDate 1 -14 40',
    'Add 1500000000',
    'Truncate 3600000000000',
    'Round 86400000000000',
    'Format "Jan 2"',
    'Before $u',
    'After $u',
    'Equal $t',
    'Sub $u',
    'In $u.Location',
  ],
];

exports.dates = ({ pick, some, text, either, int, chance }) => {
  const seconds = () => (chance(0.8) ? int(0, 2e9) : int(-4e9, 9e9));
  const layout = () =>
    literal(
      chance(0.4) ? pick(LAYOUTS) : some(1, 6, () => pick(LAYOUT_PARTS) + pick([' ', ' ', '-', ':', ''])).join(''),
    );
  const duration = () =>
    literal(pick(['', '-', '+']) + text(1, 3, words('1h 90m 1.5h 0.001s 30s 800h 10000h 7ms 1us 2µs 3ns .5m 0 1d 1')));
  const time = () =>
    `(toDate "2006-01-02 15:04:05.999 -0700" (dateInZone "2006-01-02 15:04:05.25 -0700" ${seconds()} "${pick(ZONES)}"))`;
  const damage = () =>
    pick(['', '', '', '| replace "0" ""', '| replace "1" "9"', '| lower', '| replace " " "  "', '| trunc 7']);
  const template = either(
    () => `{{dateInZone ${layout()} ${seconds()} "${pick(ZONES)}"}} {{htmlDate ${seconds()}}}`,
    () =>
      `{{$l := ${layout()}}}{{dateInZone $l ${seconds()} "${pick(ZONES)}" ${damage()} | ${pick(['toDate', 'mustToDate'])} $l}}`,
    () => `{{$t := ${time()}}}{{$u := ${time()}}}{{$t.${pick(METHODS)}}} {{toJson $t}} {{unixEpoch $t}}`,
    () =>
      `{{$t := ${time()}}}{{$d := (${pick(['dateModify', 'mustDateModify'])} ${duration()} $t).Sub $t}}{{$d}} {{$d.${pick(['Hours', 'Seconds', 'Milliseconds', 'Abs', 'Round 60000000000', 'Truncate 1000000'])}}}`,
    () => `{{durationRound ${duration()}}} {{duration ${pick([literal(pick(NUMERALS)), `(int64 ${seconds()})`])}}}`,
  );
  return { template, zone: pick(['UTC', 'UTC', 'Europe/Berlin', 'America/New_York']) };
};

exports.versions = ({ pick, some, chance }) => {
  const suffix = () => (chance(0.3) ? pick(words('-0 -rc.1 -rc.2 -rc.10 -rc -1 -a.b +b -rc.1+b -01')) : '');
  const version = (parts) => pick(['', '', 'v']) + some(chance(0.5) ? 3 : 1, 3, () => pick(parts)).join('.') + suffix();
  const plain = () => version([...'001122', '10']);
  const term = () =>
    chance(0.1)
      ? `${plain()} - ${plain()}`
      : pick(['', ...words('= != > < >= <= => =< ~ ~> ^ ^')]) + pick(['', '', ' ']) + version([...'0011220012xX*']);
  const constraint = some(
    1,
    chance(0.7) ? 1 : 3,
    (i) => (i ? pick([', ', ' ', ' || ', ',', '||', ' && ', '']) : '') + term(),
  ).join('');
  if (chance(0.8))
    return {
      template: some(4, 4, () => `{{semverCompare $c "${plain()}"}}`)
        .join(' ')
        .replace(/^/, `{{$c := "${constraint}"}}`),
    };
  const method = pick([
    ...words('Major Minor Patch Prerelease Metadata Original IncPatch IncMinor IncMajor.Major IncPatch.Original'),
    'Compare $w',
    'LessThan $w',
    'Equal $w',
    'SetPrerelease "01"',
    'SetMetadata "m"',
  ]);
  return {
    template: `{{$v := semver "${plain()}"}}{{$w := semver "${plain()}"}}{{$v}} {{$v.${method}}} {{toYaml $v}}`,
  };
};

exports.regexes = ({ pick, text, int, chance }) => {
  const pattern = literal(
    text(
      0,
      4,
      words(
        'a b . é \\d \\w \\s \\b ^ $ * + ? *? | (a) (b*) (?P<n>.) (?i) (?m) (?s) [^a] [[:alpha:]] \\pL {2} \\z ( \\1 (?=a) \\Q.\\E',
      ),
    ),
  );
  const subject = literal(text(0, 7, [...words('a a b ab A 1 é . 😀'), ' ', '\n'])).replace(
    /"$/,
    chance(0.05) ? '\\xff"' : '"',
  );
  const replacement = literal(text(0, 3, words('- $ $$ $0 $1 $2 $1x ${1} $n ${n} ${ } $01 é')));
  const call = pick([
    `regexMatch ${pattern} ${subject}`,
    `regexFind ${pattern} ${subject}`,
    `regexFindAll ${pattern} ${subject} ${int(-1, 3)}`,
    `regexSplit ${pattern} ${subject} ${int(-1, 3)}`,
    `regexReplaceAll ${pattern} ${subject} ${replacement}`,
    `regexReplaceAllLiteral ${pattern} ${subject} ${replacement}`,
  ]);
  return { template: `{{${chance(0.2) ? call.replace('r', 'mustR') : call} | printf "%#v"}}` };
};

exports.urls = ({ pick, text, chance }) => {
  const part = (most) =>
    text(0, most, [...words('a B.c / / : @ ? # % %20 %2F %C3%A9 é [::1] [ :80 * + = & ; ! ~ "'), ' ']);
  if (chance(0.3)) {
    const keys = words('scheme host path query fragment opaque userinfo').filter(() => chance(0.5));
    return {
      template: `{{urlJoin (dict ${keys.map((key) => `"${key}" ${literal(key === 'userinfo' ? text(0, 3, words('u : p %20 @')) : part(2))}`).join(' ')})}}`,
    };
  }
  const url = pick(['https://', 'HTTP://u:p@h', 'mailto:', '//', '', 'a+b:/', 'file:///']) + part(5);
  return { template: `{{$u := urlParse ${literal(url)}}}{{toJson $u}} {{urlJoin $u}}` };
};
