#!/bin/sh
# Prints C that holds each file as a string: web/ladder.js becomes asset_ladder_js.
set -eu
for file; do
    test -r "$file"
    printf 'const char asset_%s[] = {\n' "$(basename "$file" | tr .- __)"
    od -An -v -to1 "$file" | sed "s/ *\([0-7][0-7]*\)/'\\\\\1',/g"
    printf '0 };\n'
done
