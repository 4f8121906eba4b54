import { DICT, fn, STRING, type Functions } from '../../model/callable';
import { fail } from '../../model/errors';
import { formatUrl, formatUser, hostnameOf, parseUrl, parseUser } from '../../model/url';
import { dictOf, typeOf, type Dict } from '../../model/value';

function join(dict: Dict): string {
  function part(key: string): string {
    const value = dict.get(key);
    return value === undefined
      ? ''
      : (STRING.accept(value) ?? fail(`urlJoin: ${key} must be a string, not ${typeOf(value)}`));
  }
  const user = part('userinfo') ? parseUser(part('userinfo')) : undefined;
  return formatUrl({
    scheme: part('scheme'),
    opaque: part('opaque'),
    user,
    host: part('host'),
    path: part('path'),
    query: part('query'),
    fragment: part('fragment'),
  });
}

export const urls: Functions = {
  urlParse: fn([STRING], (url) => {
    const { user, ...parts } = parseUrl(url);
    return dictOf({ ...parts, hostname: hostnameOf(parts.host), userinfo: formatUser(user) });
  }),
  urlJoin: fn([DICT], join),
};
