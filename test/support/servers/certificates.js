const { folder } = require('../sandbox');

const TEMPLATE = `{{$ca := genCA "Test authority" 2}}
{{$own := genSignedCert "test" (list "127.0.0.1" "::ffff:7f00:1") (list "localhost" .name) 2 $ca}}
{{dict "ca" $ca.Cert "cert" $own.Cert "key" $own.Key | toJson}}`;

/** A new authority, `ca`, and the `cert` and `key` that it has signed for loopback and for `name`. */
exports.newCertificates = async (name = 'files.test') =>
  JSON.parse(await folder().output(`stencil -set name=${name}`, { input: TEMPLATE }));
