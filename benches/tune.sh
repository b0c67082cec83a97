#!/usr/bin/env bash
# Tunes on every other problem of each folder, and compares `tuned` with `auto` on the rest.
#
#     benches/tune.sh FOLDER...
#
# BUDGET is the seconds of tuning for each folder, LIMIT the seconds for each problem, and BUDAN
# the program.
set -euo pipefail
budan=${BUDAN:-target/release/budan}
[ $# -gt 0 ] || { echo "usage: $0 FOLDER..." >&2; exit 2; }
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

for folder in "$@"; do
    training=() testing=()
    while IFS= read -r -d '' file; do
        if [ ${#training[@]} -eq ${#testing[@]} ]; then training+=("$file"); else testing+=("$file"); fi
    done < <(find "$folder" \( -name '*.smt2' -o -name '*.goal' \) -print0 | sort -z)

    echo "== $folder: tuning on ${#training[@]} problems"
    "$budan" tune --budget "${BUDGET:-600}" --timeout "${LIMIT:-10}" -o "$work/tuned.strat" -- "${training[@]}"
    echo "== $folder: the other ${#testing[@]}"
    "$budan" bench --jobs 1 --timeout "${LIMIT:-10}" --load "$work/tuned.strat" -s auto -s tuned -- "${testing[@]}"
done
