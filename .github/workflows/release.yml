# Builds every executable and publishes the version that the README holds.
name: release
on: workflow_dispatch
permissions:
  contents: read
env:
  AWS_EC2_METADATA_DISABLED: 'true'
defaults:
  run:
    shell: bash

jobs:
  # Each platform is built on its own kind of machine: only there can it get a code cache, and be run.
  build:
    strategy:
      matrix:
        include:
          - { platform: linux-amd64, runner: ubuntu-24.04 }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm }
          - { platform: darwin-amd64, runner: macos-15-intel }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: windows-amd64, runner: windows-2022 }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - run: npm run package -- --platform ${{ matrix.platform }}
      - name: Sign ad hoc, as macOS on arm64 kills a program that is not signed
        if: runner.os == 'macOS'
        run: |
          for file in release/*; do
            codesign --force --sign - "$file"
            codesign --verify "$file"
          done
      - run: npm run -s wand -- smoke
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: release/*
          if-no-files-found: error

  publish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - run: npm run -s wand -- test
      - uses: actions/download-artifact@v4
        with: { path: release, merge-multiple: true }
      - run: npm run -s wand -- publish
        env:
          GITHUB_TOKEN: ${{ secrets.GITHUB_TOKEN }}
