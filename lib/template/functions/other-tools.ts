// Our way to do what a function of gomplate or dockerize does, for the error that says it is not defined.
import { own } from '../../system/collections';

const FROM_FILE = 'give -values-file NAME=FILE, and write .NAME';

/** What to write here, then their names for it. One in capitals is a member of one of gomplate's namespaces. */
const REMEDIES: [ours: string, ...theirs: string[]][] = [
  [FROM_FILE, 'datasource', 'ds', 'defineDatasource', 'datasourceExists', 'datasourceReachable', 'listDatasources'],
  ['write upper', 'toUpper', 'ToUpper'],
  ['write lower', 'toLower', 'ToLower'],
  ['write trim', 'trimSpace', 'TrimSpace'],
  ['write trimAll CHARACTERS TEXT', 'strings.Trim'],
  ['write replace OLD NEW TEXT', 'replaceAll', 'ReplaceAll'],
  ['write splitList SEPARATOR TEXT', 'strings.Split'],
  ['write splitn SEPARATOR COUNT TEXT, which gives a map', 'splitN', 'SplitN'],
  ['write join SEPARATOR LIST', 'conv.Join'],
  ['write snakecase', 'SnakeCase'],
  ['write kebabcase', 'KebabCase'],
  ['write camelcase', 'CamelCase'],
  ['write wrap WIDTH TEXT', 'WordWrap'],
  ['write toBool', 'isTrue', 'bool', 'Bool'],
  ['write int', 'ToInt', 'ToInt64', 'ParseInt'],
  ['write float64', 'ToFloat64', 'ParseFloat'],
  ['write list', 'coll.Slice', 'conv.Slice'],
  ['write hasKey MAP KEY, or has ITEM LIST', 'coll.Has', 'conv.Has'],
  ['write append LIST ITEM', 'coll.Append'],
  ['write prepend LIST ITEM', 'coll.Prepend'],
  ['write sortAlpha', 'sort', 'Sort'],
  ['write fromJson', 'json', 'JSON'],
  ['write fromJsonArray', 'jsonArray', 'JSONArray'],
  ['write fromYaml', 'yaml', 'YAML'],
  ['write fromYamlArray', 'yamlArray', 'YAMLArray'],
  [FROM_FILE, 'toml', 'TOML'],
  ['write toJson', 'toJSON', 'ToJSON'],
  ['write toPrettyJson', 'toJSONPretty', 'ToJSONPretty'],
  ['write toYaml', 'toYAML', 'ToYAML'],
  ['write toToml', 'toTOML', 'ToTOML'],
  ['write (fromJson TEXT).KEY', 'jsonQuery', 'jsonpath', 'JSONPath', 'jq', 'JQ'],
  ['write b64enc', 'base64.Encode'],
  ['write b64dec', 'base64.Decode'],
  ['write sha1sum', 'SHA1'],
  ['write sha256sum', 'SHA256'],
  ['write sha512sum', 'SHA512'],
  ['write getenv', 'Getenv'],
  ['write expandenv', 'ExpandEnv'],
  ['write readFile', 'file.Read'],
  ['test for the file in the shell, and pass the answer with -set', 'exists', 'file.Exists'],
  ['write urlParse, which gives a map with keys such as .host', 'parseUrl', 'conv.URL'],
  ['write until COUNT, or untilStep START END STEP', 'loop', 'math.Seq'],
  ['write regexReplaceAll PATTERN TEXT NEW', 'regexp.Replace', 'reReplaceAll'],
  ['write regexReplaceAllLiteral PATTERN TEXT NEW', 'regexp.ReplaceLiteral', 'reReplaceAllLiteral'],
  ['write regexMatch', 'regexp.Match'],
  ['write regexFind', 'regexp.Find'],
  ['write regexFindAll PATTERN TEXT -1', 'regexp.FindAll'],
  ['write regexSplit PATTERN TEXT -1', 'regexp.Split', 'reSplit'],
  ['write randAlphaNum', 'random.AlphaNum', 'random.String'],
  ['write uuidv4', 'uuid.V4'],
  ['write getHostByName', 'net.LookupIP'],
  ['write include NAME DATA', 'tmpl.Exec'],
  ['write tpl TEXT DATA', 'tmpl.Inline'],
  ['write {{if not CONDITION}}{{fail MESSAGE}}{{end}}', 'assert', 'Assert'],
  ['write semverCompare', 'CheckConstraint'],
];

const NAMESPACES =
  'aws base64 coll conv crypto data env file filepath gcp math net path random regexp semver sockaddr strings test time tmpl uuid'.split(
    ' ',
  );

const byTheirName = Object.fromEntries(REMEDIES.flatMap(([ours, ...theirs]) => theirs.map((name) => [name, ours])));

/** `member` is the field that follows the name, as in `strings.ToUpper`. Undefined for a name that is not theirs. */
export function describeForeignFunction(
  name: string,
  member: string | undefined,
  isOurs: (name: string) => boolean,
): string | undefined {
  const isNamespace = NAMESPACES.includes(name) && member !== undefined && /^[A-Z]/.test(member);
  if (!isNamespace) return own(byTheirName, name) && `${name} is gomplate's or dockerize's: ${byTheirName[name]}`;
  const plain = member.charAt(0).toLowerCase() + member.slice(1);
  const remedy =
    own(byTheirName, `${name}.${member}`) ?? own(byTheirName, member) ?? (isOurs(plain) && `write ${plain}`);
  return `${name}.${member} is gomplate's${remedy ? `: ${remedy}` : ', and stencil has none like it; pass its result with -set'}`;
}
