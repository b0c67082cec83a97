#!/usr/bin/env python3
"""Prints the times of benches/algebra.rs beside python-flint's on the same polynomials.

    cargo bench --bench algebra | python3 benches/algebra.py

Both are the fastest of several runs. FLINT's isolation finds the complex roots too.
"""
import re
import sys
import timeit
from collections.abc import Callable, Iterator
from typing import Any

import flint

WORD = 2**64
UNITS = {"ns": 1e-3, "µs": 1, "ms": 1e3, "s": 1e6}


def split_mix(state: int) -> Iterator[int]:
    while True:
        state = (state + 0x9E3779B97F4A7C15) % WORD
        z = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % WORD
        z = (z ^ z >> 27) * 0x94D049BB133111EB % WORD
        yield z ^ z >> 31


def dense(rng: Iterator[int], count: int, degree: int, bits: int) -> Any:
    monomials: list[tuple[int, ...]] = [()]
    for _ in range(count):
        monomials = [m + (k,) for m in monomials for k in range(degree - sum(m) + 1)]
    numbers = [
        int.from_bytes(bytes(next(rng) % 256 for _ in range(bits // 8)), "big") - 2 ** (bits - 1)
        for _ in monomials
    ]
    if count == 1:
        return flint.fmpz_poly(numbers)
    return flint.fmpz_mpoly_ctx.get(("x", count), "lex").from_dict(dict(zip(monomials, numbers)))


def task(name: str, size: list[int]) -> Callable[[], object]:
    rng = split_mix(1)
    f, g, h = (dense(rng, *size) for _ in range(3))
    fh, gh, fgh = f * h, g * h, f * g * h
    tasks: dict[str, Callable[[], object]] = {
        "multiply": lambda: f * g,
        "gcd": lambda: fh.gcd(gh),
        "resultant": lambda: f.resultant(g, "x0"),
        "factor_irreducible": f.factor,
        "factor_product": fgh.factor,
        "isolate": lambda: f.complex_roots(),
    }
    return tasks[name]


print(f"{'task':20}{'variables, degree, bits':>24}{'Budan µs':>12}{'FLINT µs':>12}{'ratio':>8}")
for line in sys.stdin:
    if heading := re.match(r"[├╰]─ (\w+)", line):
        name = heading[1]
    elif row := re.search(r"\[([\d, ]+)\]\s+([\d.]+) (\w+)", line):
        ours = float(row[2]) * UNITS[row[3]]
        run = task(name, [int(n) for n in row[1].split(",")])
        theirs = min(timeit.repeat(run, number=1, repeat=10)) * 1e6
        print(f"{name:20}{row[1]:>24}{ours:12.1f}{theirs:12.1f}{ours / theirs:8.2f}")
