# Cuts a release, builds and tries every executable, and only then pushes the tag and publishes them.
# Until then the release's commit and tag travel between the jobs as a git bundle.
name: release
on:
  workflow_dispatch:
    inputs:
      step:
        description: The part of the version to raise
        type: choice
        options: [patch, minor, major, rc, release]
        required: true
permissions:
  contents: read
env:
  AWS_EC2_METADATA_DISABLED: 'true'
defaults:
  run:
    shell: bash

jobs:
  cut:
    runs-on: ubuntu-24.04
    outputs:
      tag: ${{ steps.cut.outputs.tag }}
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 }
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - run: npm run -s wand -- test
      - id: cut
        env:
          STEP: ${{ github.event.inputs.step }}
        run: |
          git config user.name "$GITHUB_ACTOR"
          git config user.email "$GITHUB_ACTOR_ID+$GITHUB_ACTOR@users.noreply.github.com"
          tag=$(npm run -s wand -- cut "$STEP")
          git bundle create "$RUNNER_TEMP/release.bundle" "$GITHUB_SHA..refs/tags/$tag"
          echo "tag=$tag" >>"$GITHUB_OUTPUT"
      - uses: actions/upload-artifact@v4
        with:
          name: commit
          path: ${{ runner.temp }}/release.bundle

  # Each platform is built on its own kind of machine: only there can it get a code cache, and be run.
  build:
    needs: cut
    strategy:
      matrix:
        include:
          - { platform: linux-amd64, runner: ubuntu-24.04 }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm }
          - { platform: darwin-amd64, runner: macos-15-intel }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: windows-amd64, runner: windows-2022 }
    runs-on: ${{ matrix.runner }}
    env:
      TAG: ${{ needs.cut.outputs.tag }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: commit
          path: ${{ runner.temp }}
      - run: git fetch "$RUNNER_TEMP/release.bundle" tag "$TAG" && git merge --ff-only "$TAG"
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - run: npm run package -- --platform ${{ matrix.platform }}
      - if: runner.os == 'macOS'
        run: codesign --verify release/*
      - run: npm run -s wand -- smoke
      - uses: actions/upload-artifact@v4
        with:
          name: release-${{ matrix.platform }}
          path: release/*
          if-no-files-found: error

  publish:
    needs: [cut, build]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      TAG: ${{ needs.cut.outputs.tag }}
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 }
      - uses: actions/download-artifact@v4
        with:
          name: commit
          path: ${{ runner.temp }}
      - run: git fetch "$RUNNER_TEMP/release.bundle" tag "$TAG" && git merge --ff-only "$TAG"
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - uses: actions/download-artifact@v4
        with: { pattern: release-*, path: release, merge-multiple: true }
      - run: npm run -s wand -- notices push publish
        env:
          GITHUB_TOKEN: ${{ secrets.GITHUB_TOKEN }}
