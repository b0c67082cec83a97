#!/usr/bin/env python3
"""Counts the steps that `apcad-fd` takes with each stage, on seeded random goals.

A goal is a ball and two strict quadratic inequalities. A run that is cut off counts as the limit.
"""

import argparse
import json
import random
import subprocess

LIMIT = 100_000


def goal(rng: random.Random, names: str) -> str:
    def term() -> str:
        factors = rng.choices(names, k=rng.choice([1, 2, 2]))
        return "*".join([str(rng.choice([-3, -2, -1, 1, 2, 3])), *factors])

    ball = " + ".join(f"{name}^2" for name in names) + " < 4"
    sides = [f"{term()} + {term()} + {term()} > {rng.randint(-2, 4)}" for _ in range(2)]
    return " and ".join([ball, *sides])


def run(command: list[str], stage: str, formula: str) -> tuple[str, int]:
    arguments = "" if stage == "none" else f"(stage := {stage})"
    strategy = f"within {LIMIT} steps apcad-fd{arguments}"
    line = [*command, "-s", strategy, "-f", formula]
    report = json.loads(subprocess.run(line, capture_output=True, check=False).stdout)
    return report["answer"], min(report["steps"], LIMIT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("budan")
    parser.add_argument("stages", nargs="+", help="each is compared with no stage")
    parser.add_argument("--load", help="a file of definitions")
    parser.add_argument("--variables", default="xyzw", help="a letter for each")
    parser.add_argument("--count", type=int, default=40)
    parser.add_argument("--seed", type=int, default=7)
    options = parser.parse_args()
    command = [options.budan, "check", "--jobs", "1", "--json", "--profile"]
    command += ["--load", options.load] if options.load else []
    rng = random.Random(options.seed)
    goals = [goal(rng, options.variables) for _ in range(options.count)]
    runs = {s: [run(command, s, g) for g in goals] for s in ["none", *options.stages]}
    print("| Stage | Decided | Steps | Wins, sat | Wins, unsat |\n|---|--:|--:|--:|--:|")
    for stage, results in runs.items():
        wins = [a for (a, n), (_, m) in zip(results, runs["none"], strict=True) if n < m]
        answers = [answer for answer, _ in results]
        decided, steps = len(goals) - answers.count("unknown"), sum(n for _, n in results)
        shares = " | ".join(f"{wins.count(a)} of {answers.count(a)}" for a in ["sat", "unsat"])
        print(f"| `{stage}` | {decided} | {steps:,} | {shares} |")


if __name__ == "__main__":
    main()
