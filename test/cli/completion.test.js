const { describeWith } = require('../support/needs');
const { folder } = require('../support/sandbox');

/** Each prints what Tab offers at the end of the line in $LINE. zsh's own widgets need a terminal, so two stand in. */
const SHELLS = {
  bash: 'eval "$(duat -completion bash)"; read -ra COMP_WORDS <<<"$LINE"; [[ $LINE == *" " ]] && COMP_WORDS+=(""); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); $(complete -p "${COMP_WORDS[0]}" | cut -d" " -f5); printf "%s\\n" "${COMPREPLY[@]}"',
  zsh: 'compdef() { [[ $2 == $words[1] ]] && chosen=$1; }; compadd() { shift; print -l -- ${(M)@:#$words[-1]*}; }; words=("${(@s: :)LINE}"); CURRENT=$#words; eval "$(duat -completion zsh)"; $chosen',
  fish: 'duat -completion fish | source; complete -C "$LINE" | cut -f1',
};

const PROJECT = {
  'wandfile.ts': `throw new Error('this must not run');
    import { push } from './more';
    export * from './more';
    export const docker = { push, async pull() {} }, platforms = ['x'], packed = wrap(() => {});
    function hidden() {}
    export const aliases = { pu: 'push' };`,
  'more.ts': 'export async function push() {}',
  'bintool.json': JSON.stringify({ formatVersion: 1, tools: { protoc: { version: '1', url: 'http://127.0.0.1/' } } }),
};

describeWith(['bash'], 'bash, which parts words at a colon,', () => {
  test('is offered what follows it', async () => {
    const script = 'eval "$(wand -completion bash)"; COMP_POINT=${#COMP_LINE}; _duat_complete; echo "${COMPREPLY[@]}"';
    expect(await folder(PROJECT).output(['bash', '-c', script], { env: { COMP_LINE: 'wand docker:p' } })).toBe(
      'push pull',
    );
  });
});

for (const [shell, script] of Object.entries(SHELLS)) {
  describeWith([shell], shell, () => {
    test.concurrent.each([
      ['duat image-pr', ['image-promote', 'image-prune']],
      ['duat semver m', ['major', 'minor']],
      ['wand -v p', ['packed', 'pu', 'push']],
      ['duat wand push do', ['docker:pull', 'docker:push']],
      ['bintool run pr', ['protoc']],
      ['semver -dry', ['-dry-run']],
      ['license-detector -format c', ['csv', 'cyclonedx']],
      ['duat stencil -engine ', ['go', 'handlebars']],
    ])('completes "%s"', async (LINE, words) =>
      expect((await folder(PROJECT).output([shell, '-c', script], { env: { LINE } })).split('\n').sort()).toEqual(
        words,
      ),
    );
  });
}
