const fc = require('fast-check');
const { excerpt, redact } = require('../../lib/system/errors');
const { repository } = require('../support/sandbox');

test.each([
  ['https://user:pa/ss@example.com/a.git', 'https://example.com/a.git'],
  ['https://user:123/456@example.com:8443/a', 'https://example.com:8443/a'],
  ['https://me@corp.example:/a+b=@example.com/a', 'https://example.com/a'],
  [
    "access 'https://example.com/a.git?private_token=abc&xyz/': 403",
    "access 'https://example.com/a.git?private_token=***&***': 403",
  ],
  ['https://token@example.com/a,https://other@example.org', 'https://example.com/a,https://example.org'],
  [
    'see "http://u:p/w@[::1]:5000/x" or write to me@example.com',
    'see "http://[::1]:5000/x" or write to me@example.com',
  ],
])('%s loses its credentials', (text, safe) => expect(redact(text)).toBe(safe));

test.each([
  'https://example.com/@scope/name',
  'http://127.0.0.1:8080/tool@1.2.3/file',
  'http://[::1]:8080/tool@1.2.3',
  'https://registry:5000/app@sha256:abc',
])('%s has none, and stays', (text) => expect(redact(text)).toBe(text));

test('no password shows, whatever it holds and wherever the text is cut', () => {
  const passwords = fc.string({ unit: fc.constantFrom(...'aZ19/@:#?+=%-'), size: 'large' });
  fc.assert(
    fc.property(
      passwords.filter((password) => !`:${password}`.includes('://')),
      (password) => {
        const url = `https://user:${password}@example.com/a`;
        expect(redact(url)).toBe('https://example.com/a');
        expect(excerpt(url)).toBe('https://example.com/a');
      },
    ),
  );
});

test.each(['example.com/a:1', '127.0.0.1:9/a', '[::1]:5000', 'proxy:3128', '123456789012.dkr.ecr.example.com'])(
  'a login before %s is hidden although there is no scheme',
  (address) => {
    const passwords = fc.string({ unit: fc.constantFrom(...'aZ19/@:#?+=%-') });
    fc.assert(
      fc.property(
        passwords.filter((password) => !`:${password}`.includes('://')),
        (password) => void expect(excerpt(`user:${password}@${address}`)).toBe(`***@${address}`),
      ),
    );
  },
);

test.each(['pkg:npm/a@next', 'npm:a@1.0.0-rc.1', 'npm:a@^1', 'acme/a:1@sha256:abc', 'a:1@sha256:abc', 'git@host:a/b'])(
  '%s is no login, and stays',
  (text) => expect(excerpt(text)).toBe(text),
);

test.each([
  'image-promote -registry 127.0.0.1:9 -from ADDRESS',
  'image-promote -registry 127.0.0.1:9 -to ADDRESS',
  'image-promote ADDRESS',
  'image-name -registry ADDRESS -registry 127.0.0.1:9 -repository ADDRESS',
  'github-release -dry-run -github-token none -api-url ADDRESS',
  'bintool add app 1.0.0 ADDRESS',
])('%s prints no password', async (line) => {
  const command = line.replaceAll('ADDRESS', 'bob:hunter2@127.0.0.1:9/acme/widget');
  const { status, stdout, stderr } = await repository().run(`${command} -v`);
  expect(status).not.toBe(0);
  expect(stdout + stderr).not.toContain('hunter2');
});
