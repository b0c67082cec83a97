#!/usr/bin/env python3
"""Compares strategies with each other and with Z3 on seeded small sentences with quantifiers.

    benches/sentences.py BUDAN Z3 [STRATEGY ...] [--count N] [--seed N] [--limit SECONDS]

The sentences have alternations, free and Boolean variables, division, `ite`, `let` and shadowing.
Budan runs with `--certified`. The exit status is 1 if two answers differ or a solver fails.
"""
import argparse
import random
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

BATCH = 100
ANSWERS = ("sat", "unsat", "unknown")
NUMBERS = ("0", "1", "1", "2", "3", "0.5", "(- 1)", "(- 2)")
DECLARATIONS = "(declare-const a Real) (declare-const b Real) (declare-const p Bool)"


@dataclass(frozen=True)
class Scope:
    """The names that a formula may use, innermost last."""

    reals: tuple[str, ...]
    bools: tuple[str, ...]


class Writer:
    """Writes one sentence."""

    def __init__(self, seed: str) -> None:
        self.rng = random.Random(seed)
        self.quantifiers = self.rng.randint(2, 4)

    def sentence(self) -> str:
        scope = Scope(("a", "b")[: self.rng.randrange(3)], ("p",))
        assertions = [self.quantified(scope, 3)]
        if scope.reals and self.rng.random() < 0.4:
            assertions.append(self.formula(scope, 1))
        return " ".join(f"(assert {assertion})" for assertion in assertions)

    def var(self, scope: Scope) -> str:
        return self.rng.choice(scope.reals if self.rng.random() < 0.4 else scope.reals[-2:])

    def term(self, scope: Scope) -> str:
        u, v, c = self.var(scope), self.var(scope), self.rng.choice(NUMBERS)
        if self.rng.random() < 0.05:
            return f"(ite {self.formula(scope, 1)} {u} {c})"
        if self.rng.random() < 0.05:
            return self.rng.choice([f"(/ {u} {v})", f"(/ {c} {v})", f"(/ {u} (+ {v} {c}))"])
        linear = [c, u, u, u, f"(+ {u} {c})", f"(+ {u} (* {c} {v}))"]
        return self.rng.choice([*linear, f"(* {u} {v})", f"(+ (* {u} {u}) {c})"])

    def formula(self, scope: Scope, depth: int) -> str:
        kind = self.rng.random()
        if depth and self.quantifiers and kind < 0.45:
            return self.quantified(scope, depth)
        if depth and kind < 0.8:
            connective = self.rng.choice(["and", "and", "and", "or", "or", "=>", "=>", "=", "xor"])
            return f"({connective} {self.formula(scope, depth - 1)} {self.formula(scope, depth - 1)})"
        if depth and kind < 0.9:
            return self.let(scope, depth - 1)
        if self.rng.random() < 0.1:
            return self.rng.choice(scope.bools)
        relation = self.rng.choice(["=", "=", "<", ">", "<=", ">=", "distinct"])
        return f"({relation} {self.term(scope)} {self.term(scope)})"

    def let(self, scope: Scope, depth: int) -> str:
        if self.rng.random() < 0.3:
            name, value = "q", self.formula(scope, depth)
            inner = replace(scope, bools=(*scope.bools, name))
        else:
            name, value = self.rng.choice("txy"), self.term(scope)
            inner = replace(scope, reals=(*scope.reals, name))
        return f"(let (({name} {value})) {self.formula(inner, depth)})"

    def quantified(self, scope: Scope, depth: int) -> str:
        self.quantifiers -= 1
        names = self.rng.sample("xyza", self.rng.choice([1, 1, 1, 2]))
        bindings = [f"({name} Real)" for name in names]
        scope = replace(scope, reals=(*scope.reals, *names))
        if self.rng.random() < 0.1:
            name = self.rng.choice("pq")
            bindings.append(f"({name} Bool)")
            scope = replace(scope, bools=(*scope.bools, name))
        body = self.formula(scope, depth - (self.quantifiers == 0))
        return f"({self.rng.choice(['forall', 'exists'])} ({' '.join(bindings)}) {body})"


def answers(command: list[str], sentences: list[str], limit: float) -> list[str]:
    """One for each sentence. After a failure, a new process takes the sentences that are left."""
    found: list[str] = []
    while len(found) < len(sentences):
        batch = sentences[len(found) :][:BATCH]
        with tempfile.TemporaryDirectory() as folder:
            script = Path(folder, "batch.smt2")
            script.write_text("".join(f"{DECLARATIONS} {s} (check-sat) (reset)\n" for s in batch))
            try:
                patience = 10 + 2 * limit * len(batch)
                done = subprocess.run([*command, script], capture_output=True, timeout=patience, check=False)
                output, cause = done.stdout, "failed"
            except subprocess.TimeoutExpired as late:
                output, cause = late.stdout or b"", "unknown"
        lines = output.decode().splitlines()
        good = next((i for i, line in enumerate(lines) if line not in ANSWERS), len(lines))
        found += lines[:good] + [cause] * (good < len(batch))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("budan")
    parser.add_argument("z3")
    parser.add_argument("strategies", nargs="*", default=["auto"])
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--limit", type=float, default=1.0, help="seconds for each question")
    parser.add_argument("--unknown", action="store_true", help="list what Z3 decides and a strategy does not")
    args = parser.parse_args()
    sentences = [Writer(f"{args.seed} {index}").sentence() for index in range(args.count)]
    budan = [args.budan, "check", "--certified", "--jobs", "1", "--timeout", str(args.limit)]
    commands = {"z3": [args.z3, f"-t:{round(1000 * args.limit)}"]}
    commands |= {strategy: [*budan, "--strategy", strategy] for strategy in args.strategies}
    results = {name: answers(command, sentences, args.limit) for name, command in commands.items()}
    faults = 0
    for index, sentence in enumerate(sentences):
        said = {name: found[index] for name, found in results.items()}
        is_fault = {"sat", "unsat"} <= set(said.values()) or "failed" in said.values()
        faults += is_fault
        if is_fault or (args.unknown and said["z3"] != "unknown" and "unknown" in said.values()):
            print(f"; {'FAULT' if is_fault else 'open'} {index}: {said}\n{DECLARATIONS} {sentence} (check-sat)")
    for name, found in results.items():
        counts = Counter(found)
        print(f"{name}: " + ", ".join(f"{counts[answer]} {answer}" for answer in (*ANSWERS, "failed")))
    print(f"{faults} disagreements or failures in {args.count} sentences")
    sys.exit(faults > 0)


if __name__ == "__main__":
    main()
