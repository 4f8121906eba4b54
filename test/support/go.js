// An environment for Go that reaches no network, and a module proxy in a folder.
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { zipSync } = require('fflate');
const { folder } = require('./sandbox');

/** `modules` gives the files of each `path@version`. */
exports.goEnv = (modules = {}) => {
  const proxy = folder();
  for (const [name, files] of Object.entries(modules)) {
    const [path, version] = name.split('@');
    const all = { 'go.mod': `module ${path}\n\ngo 1.19\n`, ...files };
    const zip = zipSync(
      Object.fromEntries(Object.entries(all).map(([file, text]) => [`${name}/${file}`, Buffer.from(text)])),
    );
    proxy.at(`${path}/@v`).write({
      list: version,
      [`${version}.info`]: JSON.stringify({ Version: version }),
      [`${version}.mod`]: all['go.mod'],
      [`${version}.zip`]: zip,
    });
  }
  return {
    GOPROXY: pathToFileURL(proxy.root).href,
    GOSUMDB: 'off',
    GOTOOLCHAIN: 'local',
    GOFLAGS: '-modcacherw',
    GOPATH: proxy.path('gopath'),
    GOCACHE: join(tmpdir(), 'duat-test-go-cache'),
  };
};
