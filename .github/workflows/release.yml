# Builds every executable and publishes the version that the README holds.
name: release
on: workflow_dispatch
permissions:
  contents: read
env:
  AWS_EC2_METADATA_DISABLED: 'true'

jobs:
  # macOS on arm64 kills an executable that is not signed, and only a Mac has codesign.
  mac:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - run: npm run package -- --platform darwin-amd64 --platform darwin-arm64
      - name: Sign ad hoc, and try one
        run: |
          for file in release/*-darwin-*; do
            codesign --force --sign - "$file"
            codesign --verify "$file"
          done
          release/semver-darwin-arm64
      - uses: actions/upload-artifact@v4
        with: { name: darwin, path: release/*-darwin-* }

  publish:
    needs: mac
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: sudo apt-get update && sudo apt-get install -y binutils-aarch64-linux-gnu
      - run: npm ci
      - run: npm run -s wand -- test package linux-amd64,linux-arm64,windows-amd64
      - uses: actions/download-artifact@v4
        with: { name: darwin, path: release }
      - run: npm run -s wand -- publish
        env:
          GITHUB_TOKEN: ${{ secrets.GITHUB_TOKEN }}
