import js from '@eslint/js';
import jest from 'eslint-plugin-jest';
import globals from 'globals';
import typescript from 'typescript-eslint';
import noImportCycle from './scripts/no-import-cycle.mjs';

const BASE = ['system', 'git', 'version', 'ecosystems', 'version-files', 'project'];

/** The folders of lib/ that each may import. */
const MAY_IMPORT = {
  system: [],
  git: ['system'],
  version: ['system'],
  ecosystems: ['system', 'version'],
  'version-files': ['system', 'version', 'ecosystems'],
  forge: ['system', 'git'],
  // The plan is pure. It takes only errors and helpers from system, and the class of one error from git.
  plan: ['system', 'git', 'version'],
  project: ['system', 'git', 'version', 'ecosystems', 'version-files', 'plan'],
  cli: ['system', 'project'],
  template: BASE,
  image: [...BASE, 'forge'],
  license: BASE,
  publish: [...BASE, 'forge'],
  changelog: BASE,
  release: [...BASE, 'plan', 'changelog'],
  bintool: [...BASE, 'template'],
  tasks: [...BASE, 'bintool', 'image'],
  api: [...BASE, 'template', 'image', 'license', 'publish', 'changelog', 'release', 'bintool', 'tasks'],
};

/** The files through which the process and the clock reach the rest, and those that use Date as a calendar. */
const HOSTS = [
  'lib/system/{host,time}.ts',
  'lib/system/processes/{lifetime,line-relay}.ts',
  'lib/cli/{choose,start,terminal}.ts',
  'lib/template/{time/calendar,codecs/x509}.ts',
];

function importRule([folder, allowed]) {
  const barred = ['cmd', 'scripts', 'index', ...Object.keys(MAY_IMPORT)].filter(
    (name) => name !== folder && !allowed.includes(name),
  );
  const importers =
    ':matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, CallExpression[callee.name="require"])';
  const selector = `${importers} > Literal[value=/^(\\.\\.\\u002f)+(${barred.join('|')})(\\u002f|$)/]`;
  const message = `lib/${folder} may import only ${allowed.join(', ') || 'itself'}.`;
  return { files: [`lib/${folder}/**`], rules: { 'no-restricted-syntax': ['error', { selector, message }] } };
}

export default typescript.config(
  { ignores: ['dist', 'release', '.cache', 'lib/public.d.ts'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      'no-control-regex': 'off',
      'no-nested-ternary': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
    },
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-import-cycle': noImportCycle } } },
    rules: {
      'local/no-import-cycle': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Heavy modules are required where they are needed, to keep start-up short.
      '@typescript-eslint/no-require-imports': 'off',
      // One implementation of an interface may have nothing to wait for.
      '@typescript-eslint/require-await': 'off',
      // The methods of contexts and of node:path use no `this`.
      '@typescript-eslint/unbound-method': 'off',
    },
  },
  // The starter is a user's file, and belongs to no TypeScript project here.
  { files: ['templates/**'], extends: [typescript.configs.disableTypeChecked] },
  {
    files: ['cmd/**', 'lib/**'],
    ignores: HOSTS,
    rules: {
      'no-restricted-globals': [
        'error',
        ...['console', 'process', 'Date'].map((name) => ({ name, message: 'Use the context.' })),
      ],
    },
  },
  {
    files: ['cmd/**', 'lib/**'],
    // These read our own assets, the kernel's files, a download whose size is checked, and a file that is replaced.
    ignores: ['lib/system/{assets,host}.ts', 'lib/bintool/unpack/decompress.ts', 'lib/system/files/write.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        ...['node:fs', 'node:fs/promises'].map((name) => ({
          name,
          importNames: ['readFile', 'readFileSync'],
          message: 'Use lib/system/files/read.ts, which has the limits.',
        })),
      ],
    },
  },
  ...Object.entries(MAY_IMPORT).map(importRule),
  {
    files: ['test/**/*.js'],
    extends: [jest.configs['flat/recommended']],
    languageOptions: { sourceType: 'commonjs' },
    rules: { 'jest/no-export': 'off', 'jest/no-standalone-expect': 'off' },
  },
);
