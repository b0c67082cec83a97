#!/usr/bin/env python3
"""Compares Budan's Gröbner bases, and the CPU time that they take, with Singular's.

    benches/groebner.py classic    cyclic-4 to 6 and katsura-4 to 7, under each loop
    benches/groebner.py random     500 small systems, under each loop and order
    benches/groebner.py linear     large, largely linear systems
    benches/groebner.py scaling    100,000 such polynomials against a tenth of them
    benches/groebner.py table      `smt` with and without the table of inequalities, in steps
    benches/groebner.py write 1000 5000 > system.budan

Times are those of the whole process. It exits with 1 if two bases or two answers differ.
"""
import argparse
import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from timing import timed

LOOPS = ["buchberger", "otter", "discount"]
SINGULAR_ORDERS = {"grevlex": "dp", "grlex": "Dp", "lex": "lp"}
# The polynomials and variables in table 1 of Passmore, de Moura and Jackson.
SIZES = [(count, factor * count) for count in (100, 1000, 10000) for factor in (1, 2, 5)]


class System(NamedTuple):
    names: list[str]
    polys: list[str]
    order: str = "grevlex"


class Run(NamedTuple):
    output: str | None
    seconds: float


def variables(count: int) -> list[str]:
    return [f"x{i}" for i in range(count)]


def cyclic(n: int) -> System:
    x = variables(n)
    sums = [" + ".join("*".join(x[(i + j) % n] for j in range(k)) for i in range(n)) for k in range(1, n)]
    return System(x, sums + ["*".join(x) + " - 1"])


def katsura(n: int) -> System:
    """In n + 1 variables."""
    x, span = variables(n + 1), range(-n, n + 1)

    def products(m: int) -> list[str]:
        return [f"{x[abs(i)]}*{x[abs(m - i)]}" for i in span if abs(m - i) <= n]

    sums = [" + ".join(products(m)) + f" - {x[m]}" for m in range(n)]
    return System(x, sums + [" + ".join(x[abs(i)] for i in span) + " - 1"])


def polynomial(rng: random.Random, names: list[str], degrees: list[int]) -> str:
    """A term of each of these degrees."""

    def term(degree: int) -> str:
        return "*".join([str(rng.randint(1, 9))] + rng.choices(names, k=degree))

    return term(degrees[0]) + "".join(f" {rng.choice('+-')} {term(degree)}" for degree in degrees[1:])


def small_system(rng: random.Random) -> System:
    names, order = variables(rng.randint(2, 4)), rng.choice(list(SINGULAR_ORDERS))
    top = 2 if order == "lex" and len(names) > 2 else 3

    def degrees() -> list[int]:
        return [rng.randint(1, top)] + [rng.randint(0, top) for _ in range(rng.randint(1, 3))]

    return System(names, [polynomial(rng, names, degrees()) for _ in range(rng.randint(2, 4))], order)


def largely_linear(count: int, width: int, seed: int) -> System:
    """The paper's `mostly-lin` mix: 40% x - y, 50% x - y + k, 5% linear and 5% general."""
    rng, names = random.Random(seed), variables(width)

    def draw() -> str:
        kind, (x, y) = rng.random(), rng.sample(names, 2)
        if kind < 0.4:
            return f"{x} - {y}"
        if kind < 0.9:
            return f"{x} - {y} {rng.choice('+-')} {rng.randint(1, 100)}"
        if kind < 0.95:
            return polynomial(rng, names, [1] * rng.randint(3, 5) + [0])
        return polynomial(rng, names, [rng.randint(2, 3)] + [rng.randint(0, 2) for _ in range(rng.randint(1, 3))])

    return System(names, [draw() for _ in range(count)])


def budan_script(system: System, loop: str = "") -> str:
    equations = "".join(f"assert {poly} = 0\n" for poly in system.polys)
    return f"vars {' '.join(system.names)}\n{equations}groebner {system.order} {loop}\n"


def singular_script(system: System) -> str:
    # A ring has at most 32,767 variables, so it gets only those that occur.
    used = set(re.findall(r"x\d+", " ".join(system.polys)))
    names = ",".join(name for name in system.names if name in used)
    return (
        f"ring r = 0, ({names}), {SINGULAR_ORDERS[system.order]}; short = 0; option(redSB);\n"
        f"ideal g = std(ideal({','.join(system.polys)}));\n"
        'for (int i = 1; i <= ncols(g); i++) { print(g[i]); } print(";"); kill r, i;\n'
    )


def run(command: list[str], script: str, limit: float) -> Run:
    """The output is None if `limit` CPU seconds were not enough."""
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(script)
        file.flush()
        ending = timed([*command, file.name], limit)
    if ending.status and not ending.stopped:
        sys.exit(f"{command[0]} failed: {ending.output[-500:]}")
    return Run(None if ending.stopped else ending.output, ending.seconds)


def budan(system: System, loop: str = "") -> Run:
    return run([options.budan, "run"], budan_script(system, loop), options.limit)


def singular(*systems: System) -> Run:
    return run(["Singular", "-q"], "".join(map(singular_script, systems)) + "quit;\n", options.limit)


def basis(output: str) -> set[frozenset[tuple[tuple[str, ...], Fraction]]]:
    """The polynomials in `output`, in a form that their scale and the order of terms do not affect."""
    polys = set()
    for line in re.findall(r"[^\n;]+", output.replace(" ", "")):
        terms = {}
        for sign, term in re.findall(r"([+-]?)([^+-]+)", line):
            factors = term.split("*")
            number = "1" if factors[0].startswith("x") else factors.pop(0)
            terms[tuple(sorted(factors))] = Fraction(sign + number)
        if line != "0":
            scale = terms[min(terms)]
            polys.add(frozenset((monomial, c / scale) for monomial, c in terms.items()))
    return polys


def compare(ours: str | None, theirs: str | None) -> str:
    if ours is None or theirs is None:
        verdict = "unfinished"
    else:
        verdict = "same" if basis(ours) == basis(theirs) else "DIFFERENT"
    verdicts[verdict] += 1
    return verdict


def race(title: str, system: System, loops: list[str]) -> None:
    theirs = singular(system)
    print(f"{title}: Singular {theirs.seconds:.3f} s{' (stopped)' if theirs.output is None else ''}")
    for loop in loops:
        ours = budan(system, loop)
        stopped, ratio = " (stopped)" if ours.output is None else "", ours.seconds / theirs.seconds
        verdict = compare(ours.output, theirs.output)
        print(f"  {loop or 'default':10} {ours.seconds:7.3f} s{stopped}  ratio {ratio:.4f}  {verdict}", flush=True)


def classic() -> None:
    for family, sizes in ((cyclic, range(4, 7)), (katsura, range(4, 8))):
        for n in sizes:
            race(f"{family.__name__}-{n}", family(n), LOOPS)


def random_systems() -> None:
    rng = random.Random(options.seed)
    systems = [small_system(rng) for _ in range(500)]
    expected = singular(*systems).output or sys.exit("Singular did not finish")
    for system, theirs in zip(systems, expected.split(";")[:-1], strict=True):
        for loop in LOOPS:
            if (verdict := compare(budan(system, loop).output, theirs)) != "same":
                print(verdict, loop, system, flush=True)


def linear() -> None:
    for count, width in [options.size] if options.size else SIZES:
        race(f"{count} in {width}", largely_linear(count, width, options.seed), ["", "otter", "discount"])


def scaling() -> None:
    systems = [largely_linear(count, 5 * count, options.seed) for count in (10_000, 100_000)]
    rounds = [[budan(system) for system in systems] for _ in range(5)]
    small, large = (statistics.median(one.seconds for one in runs) for runs in zip(*rounds))
    sizes = " and ".join(str(one.output.count("\n")) if one.output else "unknown" for one in rounds[0])
    print(f"{small:.3f} s and {large:.3f} s: ratio {large / small:.1f}. The bases have {sizes} members.")


def choices(rng: random.Random) -> str:
    """Each variable has one of three values, and clauses of inequalities constrain them."""
    names = variables(6)

    def inequality() -> str:
        return f"{polynomial(rng, rng.sample(names, 2), [2, 1, 0])} {rng.choice('<>')} 0"

    values = [[f"{x} = {value}" for value in rng.sample(range(-3, 4), 3)] for x in names]
    return conjunction(values + [[inequality(), inequality()] for _ in range(20)])


def lasting(rng: random.Random) -> str:
    """Equations that stay make the inequalities dear to reduce. Others come and go."""
    system, names = katsura(3), [f"y{i}" for i in range(4)]
    values = [[f"{y} = {value}" for value in rng.sample(range(1, 9), 3)] for y in names]
    bounds = [[f"{polynomial(rng, system.names, [6, 5, 4])} < {rng.choice(names)}"] for _ in range(6)]
    odd = [f"2*({' + '.join(names)}) = {2 * rng.randint(8, 24) + 1}" for _ in range(2)]
    never = [f"({' + '.join(names)})^2 < {rng.randint(1, 15)}"]
    return conjunction([[f"{poly} = 0"] for poly in system.polys] + bounds + values + [odd + never])


def equations_only(rng: random.Random) -> str:
    """Clauses of linear equations, with no inequality to keep."""
    names = variables(4)
    return conjunction([[f"{polynomial(rng, names, [1, 1, 0])} = 0" for _ in range(2)] for _ in range(9)])


def conjunction(clauses: list[list[str]]) -> str:
    return " /\\ ".join("(" + " \\/ ".join(clause) + ")" for clause in clauses)


def smt(goal: str, eager: bool, kept: bool) -> tuple[str, int]:
    """The answer and the steps."""
    theory = f"groebner(table? := {int(kept)})"
    with tempfile.NamedTemporaryFile("w", suffix=".strat") as file:
        file.write(f"defstrat lazy whole smt(theory := {theory}, eager? := {int(eager)}).\n")
        file.flush()
        command = [options.budan, "check", "--json", "--profile", "--jobs", "1", "--load", file.name, "-s", "lazy", "-f", goal]
        ending = timed(command, options.limit, stderr=subprocess.DEVNULL)
    if ending.stopped:
        sys.exit(f"not finished within the limit: {goal}")
    report = json.loads(ending.output)
    return report["answer"], report["steps"]


def table() -> None:
    for family in (choices, lasting, equations_only):
        rng = random.Random(options.seed)
        goals = [family(rng) for _ in range(10)]
        for eager in (False, True):
            without, kept = ([smt(goal, eager, flag) for goal in goals] for flag in (False, True))
            verdicts.update("same" if a[0] == b[0] else "DIFFERENT" for a, b in zip(without, kept))
            before, after = (sum(steps for _, steps in runs) for runs in (without, kept))
            title = family.__name__ + (", eager" if eager else "")
            print(f"{title:22} {before:9} steps without, {after:9} with: ratio {after / before:.2f}", flush=True)


def write() -> None:
    count, width = options.size or SIZES[-1]
    print(budan_script(largely_linear(count, width, options.seed)), end="")


TASKS = {
    "classic": classic,
    "random": random_systems,
    "linear": linear,
    "scaling": scaling,
    "table": table,
    "write": write,
}

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
parser.add_argument("task", choices=TASKS)
parser.add_argument("size", type=int, nargs="*", help="polynomials and variables, for linear and write")
parser.add_argument("--budan", default="target/release/budan")
parser.add_argument("--limit", type=float, default=60, help="CPU seconds for one run")
parser.add_argument("--seed", type=int, default=1)
options = parser.parse_args()
verdicts: Counter[str] = Counter()
if len(options.size) not in (0, 2):
    parser.error("a size is two numbers")
TASKS[options.task]()
if verdicts:
    print(", ".join(f"{count} {verdict}" for verdict, count in verdicts.items()))
sys.exit(verdicts["DIFFERENT"] > 0)
