#!/bin/sh
# Installs duat's nine tools, all of them or none.
#
#   curl -fsSL "$RELEASE_URL/install.sh" | sh
#   wget -qO- "$RELEASE_URL/install.sh" | sh -s -- -prefix /opt/duat
#
#   -prefix DIR  The tools go into DIR/bin. The default is /usr/local if that can be written, and else ~/.local.
#   -url URL     The address of the release's files, such as a mirror's.
#
# DUAT_PREFIX and DUAT_URL set the same.
set -eu

TOOLS='@TOOLS@'
OWN_URL='@URL@'

fail() {
  echo "install.sh: error: $1" >&2
  exit "${2:-1}"
}

has() { command -v "$1" >/dev/null 2>&1; }

exists() { [ -e "$1" ] || [ -L "$1" ]; }

read_flags() {
  # A release that was not built by GitHub Actions does not know its own address.
  url=${DUAT_URL:-${OWN_URL:-${RELEASE_URL:-}}}
  prefix=${DUAT_PREFIX:-}
  while [ $# -gt 0 ]; do
    case $1 in
      -prefix=* | --prefix=* | -url=* | --url=*) flag=${1%%=*} value=${1#*=} ;;
      -prefix | --prefix | -url | --url) flag=$1 value=${2:-} && shift ;;
      *) fail "unknown argument $1; the flags are -prefix DIR and -url URL" 2 ;;
    esac
    [ -n "$value" ] || fail "$flag needs a value" 2
    shift
    case $flag in
      *prefix) prefix=$value ;;
      *) url=$value ;;
    esac
  done
  [ -n "$url" ] || fail "this copy does not know its release's address; export RELEASE_URL, or end the line with: sh -s -- -url URL" 2
  url=${url%/}
  if [ -z "$prefix" ] && { [ -w /usr/local/bin ] || [ -w /usr/local ]; }; then prefix=/usr/local; fi
  prefix=${prefix:-${HOME:?give -prefix}/.local}
  case $prefix in
    /*) ;;
    *) prefix=$PWD/$prefix ;;
  esac
}

find_platform() {
  case $(uname -s) in
    Linux) os=linux ;;
    Darwin) os=darwin ;;
    *) fail "there is no archive for $(uname -s); on Windows, download duat-windows-amd64.zip" ;;
  esac
  case $(uname -m) in
    x86_64 | amd64) arch=amd64 ;;
    aarch64 | arm64) arch=arm64 ;;
    *) fail "there is no archive for the processor $(uname -m); install the npm package" ;;
  esac
}

# The plain executable needs glibc 2.28 or later.
needs_portable() {
  [ "$os" = linux ] || return 1
  glibc=$(getconf GNU_LIBC_VERSION 2>/dev/null) || return 0
  case $glibc in
    'glibc 2.'? | 'glibc 2.1'? | 'glibc 2.2'[0-7]) return 0 ;;
    'glibc '*) return 1 ;;
  esac
}

download() {
  if has curl; then
    curl -fsSL --retry 3 --connect-timeout 30 --proto-redir =https -o "$stage/$1" "$url/$1"
  elif has wget; then
    wget -q -O "$stage/$1" "$url/$1"
  else
    fail 'neither curl nor wget is installed'
  fi </dev/null || fail "cannot download $1 from the release; nothing is installed"
}

sha256_of() {
  if has sha256sum; then
    sha256sum <"$1"
  elif has shasum; then
    shasum -a 256 <"$1"
  else
    fail 'neither sha256sum nor shasum is installed, so the download cannot be checked'
  fi
}

published_sum() {
  while read -r sum file; do
    if [ "$file" = "$1" ]; then echo "$sum"; fi
  done <"$stage/SHA256SUMS"
}

# Downloads the archive with this name, checks it, and unpacks it into a folder.
unpack() {
  archive=$1.tar.gz decompress=gzip
  if has xz && [ -n "$(published_sum "$1.tar.xz")" ]; then archive=$1.tar.xz decompress=xz; fi
  expected=$(published_sum "$archive")
  [ -n "$expected" ] || fail "the release's SHA256SUMS does not list $archive"
  download "$archive"
  actual=$(sha256_of "$stage/$archive")
  [ "${actual%% *}" = "$expected" ] || fail "$archive does not match its checksum; nothing is installed"
  mkdir -p "$2"
  "$decompress" -dc <"$stage/$archive" >"$stage/archive.tar" || fail "cannot unpack $archive; is the disk full?"
  (cd "$2" && tar xf - <"$stage/archive.tar") || fail "cannot unpack $archive; is the disk full?"
  rm "$stage/$archive" "$stage/archive.tar"
}

# Each of these two lays out in $stage/new what the prefix will hold.
stage_plain() {
  unpack "duat-$os-$arch" "$stage/new/share/doc/duat"
  mkdir "$stage/new/bin"
  mv "$stage/new/share/doc/duat/duat" "$stage/new/bin"
  for tool in $TOOLS; do ln -s duat "$stage/new/bin/$tool"; done
}

stage_portable() {
  rm -rf "$stage/new"
  unpack "duat-$os-$arch-portable" "$stage/new"
}

runs() { "$stage/new/bin/duat" -version >"$stage/version" 2>&1 </dev/null; }

# A link to anything else belongs to another installer, as npm's own semver does.
refuse_others_files() {
  for tool in duat $TOOLS; do
    path=$prefix/bin/$tool
    if [ -d "$path" ] || { [ -L "$path" ] && [ "$(basename "$(readlink "$path")")" != duat ]; }; then
      fail "$path belongs to another program; remove it, or give another -prefix"
    fi
  done
}

# What each part replaces is kept in $stage/old until all parts are in place.
move_into_place() {
  for part in lib/duat share/doc/duat bin/duat $(for tool in $TOOLS; do echo "bin/$tool"; done); do
    mkdir -p "$stage/old/${part%/*}"
    if exists "$stage/new/$part"; then mkdir -p "$prefix/${part%/*}"; fi
    if exists "$prefix/$part"; then kept="$part $kept" && mv "$prefix/$part" "$stage/old/$part"; fi
    if exists "$stage/new/$part"; then placed="$part $placed" && mv "$stage/new/$part" "$prefix/$part"; fi
  done
  kept='' placed=''
}

clean_up() {
  set +e
  trap '' HUP INT TERM
  if [ -n "$kept$placed" ]; then echo 'install.sh: the earlier files are put back' >&2; fi
  for part in $placed; do rm -rf "${prefix:?}/$part"; done
  for part in $kept; do
    if exists "$stage/old/$part"; then mv "$stage/old/$part" "$prefix/$part" || return; fi
  done
  rm -rf "$stage"
}

main() {
  read_flags "$@"
  find_platform
  refuse_others_files
  # It is inside the prefix, so that each move is a mere renaming.
  stage=$(mkdir -p "$prefix/bin" && mktemp -d "$prefix/bin/.duat-install.XXXXXX") ||
    fail "cannot write to $prefix/bin; give another -prefix"
  kept='' placed=''
  trap clean_up EXIT
  trap 'exit 1' HUP INT TERM

  download SHA256SUMS
  if needs_portable; then
    stage_portable
  else
    stage_plain
    # A system with glibc may still lack the C++ library.
    if [ "$os" = linux ] && ! runs; then stage_portable; fi
  fi
  runs || fail "the download does not run here, so nothing is installed: $(cat "$stage/version")"
  move_into_place

  echo "installed $(cat "$stage/version") in $prefix/bin" >&2
  case :$PATH: in
    *":$prefix/bin:"*) ;;
    *) echo "add $prefix/bin to your PATH" >&2 ;;
  esac
}

# This line is last, so that a download which is cut short runs nothing.
main "$@"
