#!/usr/bin/env bash
# Times a trivial problem with hyperfine, beside any solvers that are named.
#
#     benches/startup.sh yices-smt2 z3
set -euo pipefail
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
echo '(set-logic QF_NRA) (declare-const x Real) (assert (> (* x x) 1)) (check-sat)' >"$work/a.smt2"
commands=("${BUDAN:-target/release/budan} check" "$@")
hyperfine --shell=none --warmup 20 "${commands[@]/%/ $work/a.smt2}"
