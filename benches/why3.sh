#!/usr/bin/env bash
# Prints what Why3 gets from Budan, Z3 and cvc5 on each of the twelve conditions.
# Usage: benches/why3.sh BUDAN Z3 CVC5 [SECONDS]. The last two are commands that take an SMT-LIB file.
# Why3 1.5 writes the logic ALL_SUPPORTED, which the command for a later cvc5 must turn into ALL.
set -euo pipefail
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

peer() {
    printf '\n[prover]\nname = "%s"\nversion = "0"\nshortcut = "%s"\ndriver = "%s"\ncommand = "%s %%f"\n' "$1" "$1" "$2" "$3"
}

{
    "$1" why3 "$folder"
    peer z3 z3_471 "$2"
    peer cvc5 cvc4_17 "$3"
} > "$folder/why3.conf"

for prover in budan z3 cvc5; do
    why3 prove -C "$folder/why3.conf" -t "${4:-10}" -P "$prover" "$(dirname "$0")/../examples/conditions.mlw" -T Conditions \
        | sed -n "s/^Goal \(.*\)\.$/$prover \1/p; s/^Prover result is: //p" | paste - - || true
done
