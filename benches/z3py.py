"""Times the import, and building and proving small inequalities, in Budan's package and in z3py.

Usage: python benches/z3py.py, where both are installed. It prints medians in milliseconds.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import z3

import budan

CLAIMS: dict[str, Callable[[Any, Any, Any], Any]] = {
    "x^2 + y^2 >= 2xy": lambda x, y, z: x**2 + y**2 >= 2 * x * y,
    "x^2 + y^2 + z^2 >= xy + yz + zx": lambda x, y, z: x**2 + y**2 + z**2 >= x * y + y * z + z * x,
    "x^4 + 1 > x": lambda x, y, z: x**4 + 1 > x,
}


def by_budan(claim: Callable[..., Any]) -> bool:
    return budan.prove(claim(*budan.reals("x y z"))).answer == "valid"


def by_z3(claim: Callable[..., Any]) -> bool:
    solver = z3.Solver()
    solver.add(z3.Not(claim(*z3.Reals("x y z"))))
    return bool(solver.check() == z3.unsat)


def proving(prover: Callable[[Callable[..., Any]], bool], claim: Callable[..., Any]) -> float:
    start = time.perf_counter()
    if not prover(claim):
        sys.exit("a claim was not proved")
    return time.perf_counter() - start


def importing(module: str) -> float:
    code = f"import time; t = time.perf_counter(); import {module}; print(time.perf_counter() - t)"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def row(name: str, pairs: list[tuple[float, float]]) -> None:
    ours, theirs = (1000 * statistics.median(times) for times in zip(*pairs, strict=True))
    print(f"| {name} | {ours:.2f} | {theirs:.2f} |")


def main() -> None:
    print("| | Budan | z3py |\n|---|--:|--:|")
    row("Import", [(importing("budan"), importing("z3")) for _ in range(21)])
    for name, claim in CLAIMS.items():
        row(name, [(proving(by_budan, claim), proving(by_z3, claim)) for _ in range(101)])


if __name__ == "__main__":
    main()
