#!/bin/sh
# fill.sh PROGRAM DATADIR <imsrig.1.in: writes the manual page, with each command's --help in it,
# so that the two cannot disagree.
set -eu

describe() {
    "$1" "$2" --help | sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g" | awk '
        /^Usage: / { print ".SS \"" substr($0, 8) "\""; next }
        /^Options:$/ { part = "options"; next }
        /^Examples:$/ { part = "examples"; print ".PP\n.RS\n.EX"; next }
        /^$/ { next }
        part == "options" && match($0, /^  \\-\\-[^ ]+( [A-Z][^a-z ]*)? /) {
            name = substr($0, 3, RLENGTH - 3)
            $0 = substr($0, RLENGTH + 1)
            print ".TP\n.B " name
        }
        { sub(/^ +/, ""); print "\\&" $0 }
        NR == 3 { print ".br" }
        END { if (part == "examples") print ".EE\n.RE" }'
}

commands=$("$1" --help | awk '/^Commands:$/ { on = 1; next } /^$/ { on = 0 } on { print $1 }')
version=$("$1" --version)
sed -e "s|@VERSION@|$version|" -e "s|@DATADIR@|$2|" | while IFS= read -r line; do
    if [ "$line" = @COMMANDS@ ]; then
        for command in $commands; do
            describe "$1" "$command"
        done
    else
        printf '%s\n' "$line"
    fi
done
