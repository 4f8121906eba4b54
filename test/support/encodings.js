// The ways in which editors and shells save a text.
const utf16 = (text) => Buffer.from(text, 'utf16le');

exports.SAVED_AS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark and CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16 with a mark and CRLF': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16 without a mark': utf16,
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-8 with CR': (text) => Buffer.from(text.replaceAll('\n', '\r')),
};

exports.LATIN_1 = { 'Latin-1': (text) => Buffer.from(text, 'latin1') };
