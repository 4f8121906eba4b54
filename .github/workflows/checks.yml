name: checks
on:
  pull_request:
  push:
    branches: [main]
permissions:
  contents: read
env:
  AWS_EC2_METADATA_DISABLED: 'true'
defaults:
  run:
    shell: bash

jobs:
  everything:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    # Debian's Go and Sprig are the ones that stencil is compared with. Some tests make namespaces, which takes privileges.
    container:
      image: node:20-bookworm
      options: --init --privileged
    steps:
      - uses: actions/checkout@v4
      - run: git config --system safe.directory '*'
      - uses: actions/setup-go@v5
        with: { go-version: stable, cache: false }
      - run: GOBIN=/usr/local/bin go install github.com/rhysd/actionlint/cmd/actionlint@v1.7.12
      # The short PATH leaves out the Go that built actionlint.
      - run: PATH=/usr/local/bin:/usr/bin:/usr/sbin .ci/run

  transcripts:
    strategy:
      fail-fast: false
      matrix:
        runner: [macos-15, windows-2022]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - name: Install the GNU tools that the transcripts use
        if: runner.os == 'macOS'
        run: |
          brew install bash coreutils findutils gnu-sed gnu-tar grep
          for name in coreutils findutils gnu-sed gnu-tar grep; do
            echo "$(brew --prefix "$name")/libexec/gnubin" >>"$GITHUB_PATH"
          done
      - run: npm ci
      - run: npm test -- test/transcripts
