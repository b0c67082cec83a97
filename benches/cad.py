#!/usr/bin/env python3
"""Compares `cad`'s variants with QEPCAD B on a folder of SMT-LIB problems, by CPU time.

    python3 benches/cad.py target/release/budan FOLDER [--seconds 2] [--only qepcad cad]

`--suite` chooses other variants: `nonzero` has strategies in the projection phase, `samples` has
`smt` with and without the kept samples, and `certified` sets the cost of writing and checking a
certificate against that of the decision, on the problems that `cad` refutes.

QEPCAD gets each problem with its polynomials multiplied out, in Brown's order of variables. The
problems may use `let`, connectives, comparisons, and division by numbers. That needs python-flint.
"""
import argparse
import functools
import operator
import re
import subprocess
import tempfile
from fractions import Fraction
from math import lcm
from pathlib import Path
from typing import Any

from timing import timed

VARIANTS = [
    "qepcad",
    "cad",
    "cad(equational? := false)",
    "cad(purge? := false)",
    "cad(roots := thom)",
    "cad(projection := mccallum)",
    "cad(projection := lazard)",
    "cad(projection := collins-hong)",
]
SUITES = {
    "operators": VARIANTS,
    "nonzero": [
        f"{tactic}({argument})" if argument else tactic
        for tactic in ("cad", "apcad-fd")
        for argument in ("", "nonzero := [interval-cp]", "nonzero := [within 2000 steps sos]")
    ],
    "samples": [
        f"smt(theory := [cad(keep-samples? := {keep})], eager? := {eager})"
        for eager in ("false", "true")
        for keep in ("false", "true")
    ],
    "certified": ["cad", "cad --certified"],
}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "/="}


def read(text: str) -> list[Any]:
    stack: list[list[Any]] = [[]]
    for token in re.findall(r'\|[^|]*\||"[^"]*"|;.*|[()]|[^\s()]+', text):
        if token == "(":
            stack.append([])
        elif token == ")":
            stack[-2].append(stack.pop())
        elif token[0] != ";":
            stack[-1].append(token)
    return stack[0]


def qepcad_input(text: str) -> str:
    import flint

    commands = read(text)
    names = [c[1] for c in commands if c[0] in ("declare-fun", "declare-const")]
    ring = flint.fmpq_mpoly_ctx.get(("x", len(names)), "lex")
    monomials: list[tuple[int, ...]] = []

    def value(term: Any, scope: dict[str, Any]) -> Any:
        if isinstance(term, str):
            if term in scope:
                return scope[term]
            return ring.constant(flint.fmpq(*Fraction(term).as_integer_ratio()))
        if term[0] == "let":
            return value(term[2], scope | {name: value(t, scope) for name, t in term[1]})
        head, parts = term[0], [value(t, scope) for t in term[1:]]
        if head == "-" and len(parts) == 1:
            return -parts[0]
        if head in ARITHMETIC:
            return functools.reduce(ARITHMETIC[head], parts)
        return (head, parts[0] - parts[1]) if head in OPPOSITE else (head, *parts)

    def show(formula: tuple[Any, ...], holds: bool) -> str:
        head, *parts = formula
        if head == "not":
            return show(parts[0], not holds)
        if head in ("and", "or"):
            joint = " /\\ " if (head == "and") == holds else " \\/ "
            return "[" + joint.join(show(part, holds) for part in parts) + "]"
        monomials.extend(parts[0].monoms())
        poly = parts[0] * lcm(*(int(c.q) for c in parts[0].coeffs()))
        return f"[{str(poly).replace('*', ' ')} {head if holds else OPPOSITE[head]} 0]"

    scope = dict(zip(names, ring.gens()))
    body = show(("and", *(value(c[1], scope) for c in commands if c[0] == "assert")), True)

    def weight(i: int) -> tuple[int, int, int]:
        terms = [m for m in monomials if m[i]]
        return max((m[i] for m in terms), default=0), max(map(sum, terms), default=0), len(terms)

    order = [f"x{i}" for i in sorted(range(len(names)), key=weight, reverse=True)]
    quantifiers = "".join(f"(E {name})" for name in order)
    return f"[]\n({','.join(order)})\n0\n{quantifiers}{body}.\nfinish\n"


def run(command: list[str], text: str, seconds: float) -> tuple[str | None, float]:
    with tempfile.TemporaryFile("w+") as source:
        source.write(text)
        source.seek(0)
        ending = timed(command, seconds, stdin=source, stderr=subprocess.DEVNULL)
    words = {"sat": "sat", "unsat": "unsat", "TRUE": "sat", "FALSE": "unsat"}
    answers = [words[line] for line in ending.output.splitlines() if line in words]
    return answers[-1] if answers else None, ending.seconds


parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("budan")
parser.add_argument("folder", type=Path)
parser.add_argument("--seconds", type=float, default=2)
parser.add_argument("--only", nargs="+")
parser.add_argument("--suite", choices=SUITES, default="operators")
parser.add_argument("--every", type=int, default=1, help="take one problem in this many")
options = parser.parse_args()
files = sorted(options.folder.rglob("*.smt2"))[:: options.every]
answers: dict[Path, str] = {}
if options.suite == "certified":
    decide = [options.budan, "check", "--jobs", "1", "--strategy", "cad"]
    files = [file for file in files if run([*decide, str(file)], "", options.seconds)[0] == "unsat"]
for variant in options.only or SUITES[options.suite]:
    strategy, *flags = re.split(r" (?=--)", variant)
    solved, total = 0, 0.0
    for file in files:
        if variant == "qepcad":
            job = ["qepcad", "-noecho", "+N8000000"], qepcad_input(file.read_text())
        else:
            job = [options.budan, "check", "--jobs", "1", "--strategy", strategy, *flags, str(file)], ""
        answer, time = run(*job, options.seconds)
        solved, total = solved + bool(answer), total + time
        if answer and answers.setdefault(file, answer) != answer:
            print(f"{variant} disagrees on {file}")
    print(f"{variant:64}{solved:5} of {len(files)}{total:8.1f} s", flush=True)
