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
      - uses: mamba-org/setup-micromamba@v2
        with: { init-shell: none }
      - run: .ci/run

  package:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2022]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - run: npm run package
      - if: runner.os == 'macOS'
        run: codesign --verify release/*
      - run: npm run -s wand -- smoke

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
