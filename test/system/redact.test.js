const fc = require('fast-check');
const { excerpt, redact } = require('../../lib/system/errors');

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
