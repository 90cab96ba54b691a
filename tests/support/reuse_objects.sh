#!/usr/bin/env bash
# reuse_objects.sh BUILD COMPILER ARGUMENT...: a compiler launcher for a project that fetches cramer.
# A source that BUILD has compiled is only preprocessed, which shows that the fetched copy has all that it includes,
# and BUILD's object is copied. The part for clusters is compiled, since it differs without MPI.
set -euo pipefail
build=$1
shift
object=$(sed -n 's/.* -o \([^ ]*\) .*/\1/p' <<<"$*")
built=$build/${object#_deps/cramer-build/}
[[ $object == _deps/cramer-build/* && $object != *cramer_cluster* && -f $built ]] || exec "$@"
"$@" -E
cp "$built" "$object"
