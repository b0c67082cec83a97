#!/usr/bin/env python3
"""Optimises seeded random problems in up to three variables, and has Z3 confirm each result.

    benches/optima.py BUDAN Z3 [--count N] [--seed N] [--limit SECONDS] [--certified]

Z3 must find no better point, and find or refute one at the value, as Budan says. For a value that is
not attained, and for no bound, it must find a point that is very near or very far. The exit status is
1 if Z3 contradicts a result, or Budan fails.
"""
import argparse
import random
import re
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass

NEAR = "(/ 1 1000000000)"
FAR = "1000000000"


@dataclass(frozen=True)
class Problem:
    """Declarations and assertions, and a term to minimise or maximise."""

    constraints: str
    objective: str
    maximize: bool

    def script(self) -> str:
        command = "maximize" if self.maximize else "minimize"
        return f"{self.constraints}({command} {self.objective})(check-sat)(get-objectives)"

    def claims(self, answer: str, value: str) -> tuple[str, list[tuple[str, str]]]:
        """The kind of a result, and formulas with the verdicts that it implies."""
        better, towards = (">", "-") if self.maximize else ("<", "+")
        term = self.objective
        if answer == "unsat":
            return "unsat", [("true", "unsat")]
        if answer != "sat" or value.startswith("(interval"):
            return "inexact", []
        if value in ("oo", "(* (- 1) oo)"):
            return "unbounded", [(f"({better} {term} ({'+' if self.maximize else '-'} 0 {FAR}))", "sat")]
        if limit := re.fullmatch(r"\(\+ (.*?) (epsilon|\(\* \(- 1\.0\) epsilon\))\)", value):
            near = f"({better} {term} ({towards} {limit[1]} {NEAR}))"
            return "approached", [(f"({better}= {term} {limit[1]})", "unsat"), (near, "sat")]
        return "attained", [(f"({better} {term} {value})", "unsat"), (f"(= {term} {value})", "sat")]


def generate(seed: str) -> Problem:
    rng = random.Random(seed)
    names = ["x", "y", "z"][: rng.choice([1, 2, 2, 3, 3])]

    def number() -> str:
        value = rng.choice([-4, -3, -2, -1, -1, 1, 1, 2, 3, 5])
        return str(value) if value > 0 else f"(- {-value})"

    def polynomial(degree: int) -> str:
        factors = [rng.choices(names, k=rng.randint(1, degree)) for _ in range(rng.randint(1, 3))]
        return f"(+ {number()} " + " ".join(f"(* {number()} {' '.join(f)})" for f in factors) + ")"

    def atom() -> str:
        return f"({rng.choice(['<=', '<=', '>=', '>=', '<', '>', '='])} {polynomial(2)} 0)"

    assertions = [atom() if rng.random() < 0.8 else f"(or {atom()} {atom()})" for _ in range(rng.randrange(3))]
    region = rng.random()
    if region < 0.35:
        assertions += [f"(<= (- {rng.randint(0, 3)}) {name} {rng.randint(1, 3)})" for name in names]
    elif region < 0.65:
        squares = " ".join(f"(* {name} {name})" for name in names)
        assertions.append(f"({rng.choice(['<=', '<=', '<', '='])} (+ 0 {squares}) {rng.randint(1, 9)})")
    constraints = "".join(f"(declare-const {name} Real)" for name in names)
    constraints += "".join(f"(assert {assertion})" for assertion in assertions)
    return Problem(constraints, polynomial(rng.randint(1, 5 - len(names) + 1)), rng.random() < 0.5)


def output(command: list[str], script: str) -> list[str]:
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=False)
    return done.stdout.splitlines() or ["crash"]


def judge(problem: Problem, budan: list[str], z3: list[str]) -> tuple[str, str]:
    """The kind of Budan's result, and what Z3 makes of it."""
    answer, *lines = output(budan, problem.script())
    if len(lines) != 3:
        return "failed", "WRONG"
    kind, claims = problem.claims(answer, lines[1].strip()[len(problem.objective) + 2 : -1])
    status = "confirmed" if claims else "open"
    for formula, expected in claims:
        verdict = output(z3, f"{problem.constraints}(assert {formula})(check-sat)")[0]
        if verdict != expected:
            if verdict in ("sat", "unsat"):
                return kind, "WRONG"
            status = "beyond Z3"
    return kind, status


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("budan")
    parser.add_argument("z3")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=int, default=10)
    parser.add_argument("--certified", action="store_true")
    options = parser.parse_args()
    budan = [options.budan, "check", "--jobs", "1", "--timeout", str(options.limit), "-"]
    budan += ["--certified"] * options.certified
    counts: Counter[tuple[str, str]] = Counter()
    for index in range(options.count):
        problem = generate(f"{options.seed}/{index}")
        result = judge(problem, budan, [options.z3, "-in", f"-T:{options.limit}"])
        counts[result] += 1
        if result[1] != "confirmed":
            print(*result, problem.script(), flush=True)
    for (kind, status), count in sorted(counts.items()):
        print(f"{count:6} {kind}, {status}")
    return int(any(status == "WRONG" for _, status in counts))


if __name__ == "__main__":
    sys.exit(main())
