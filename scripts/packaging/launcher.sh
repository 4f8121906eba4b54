#!/bin/sh
# Starts @TOOL@ with the C library in ../lib/duat, so that the system needs none.
# All settings go to the loader as arguments. Nothing is exported, so child processes inherit none of it.

duat_self=$0
if [ -L "$duat_self" ]; then
  duat_self=$(readlink -f -- "$duat_self") || exit 126
fi
case $duat_self in
  /*) ;;
  *) duat_self=$PWD/$duat_self ;;
esac
duat_folder=${duat_self%/*}/../lib/duat

if [ ! -f "$duat_folder/duat" ]; then
  echo "@TOOL@: error: $duat_folder/duat is missing; unpack the whole archive, and link to this file in place of moving it" >&2
  exit 127
fi

# The loader itself reads $ORIGIN as the program's folder, whose name may hold a colon.
# shellcheck disable=SC2016
exec "$duat_folder/@LOADER@" --inhibit-cache --library-path '$ORIGIN' --argv0 @NAME@ "$duat_folder/duat" "$@"
