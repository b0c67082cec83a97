"""Terms and formulas as mathematics, for notebooks."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from ._node import VARIABLES, Node, subterms
from ._numbers import write_fraction, write_integer
from ._text import Binding, Layout, Notation, Piece, between

_MOST_CHARACTERS = 10_000
_NAME = re.compile(r"([A-Za-z]+|[Α-Ωα-ω])_?([0-9]+(?:_[0-9]+)*|(?<=_)[A-Za-z0-9]+)?('*)")
_GREEK = re.compile(
    "alpha|beta|(?:[gG]amma|[dD]elta|[tT]heta|[lL]ambda|[xX]i|[pP](?:i|hi|si)|[sS]igma|[oO]mega)"
    "|epsilon|zeta|eta|iota|kappa|mu|nu|rho|tau|chi"
)
_SYMBOLS = {
    "<=": r"\le",
    ">=": r"\ge",
    "/=": r"\ne",
    "<": r"\lt",
    ">": r"\gt",
    "=": "=",
    "~": r"\lnot ",
    "/\\": r"\;\land\;",
    "\\/": r"\;\lor\;",
    "==>": r"\implies",
    "<=>": r"\iff",
}


def is_plain(name: str) -> bool:
    """Whether a name can be set as mathematics. Any other makes its whole formula show as text."""
    return _NAME.fullmatch(name) is not None and not name.rstrip("'").endswith("_")


def latex(root: Node) -> str | None:
    """Gives `None` for a term that is too long, or whose names are not plain or look alike."""
    names = {node._detail[0] for node in subterms([root]) if node._op in VARIABLES}
    notation = _Latex(root)
    if not all(map(is_plain, names)) or len(set(map(notation.name, names))) < len(names):
        return None
    text = notation.write(root, _MOST_CHARACTERS)
    return None if text.endswith("…") else text


class _Latex(Notation):
    brackets = (r"\left(", r"\right)")

    def name(self, name: str) -> str:
        match = _NAME.fullmatch(name)
        assert match is not None
        stem, index, primes = match.groups()
        if len(stem) > 1:
            stem = f"{{\\{stem}}}" if _GREEK.fullmatch(stem) else rf"\mathit{{{stem}}}"
        return stem + primes + (f"_{{{index.replace('_', ',')}}}" if index else "")

    def symbol(self, op: str) -> str:
        return _SYMBOLS[op]

    def times(self, factor: Node) -> str:
        base = factor._args[0] if factor._op == "power" else factor
        return r" \cdot " if base._op == "number" else r"\,"

    def number(self, value: Fraction) -> Layout:
        binding, pieces = super().number(value)
        if value.denominator == 1:
            return binding, pieces
        top, bottom = write_integer(abs(value.numerator)), write_integer(value.denominator)
        return binding, ["-" * (value < 0), rf"\frac{{{top}}}{{{bottom}}}"]

    def quotient(self, top: Node, bottom: Node) -> Layout:
        return Binding.PRODUCT, [r"\frac{", (top, 0), "}{", (bottom, 0), "}"]

    def power(self, base: Node, exponent: Fraction) -> Layout:
        if exponent.numerator == 1 and exponent != 1:
            index = "" if exponent.denominator == 2 else f"[{exponent.denominator}]"
            return Binding.POWER, [rf"\sqrt{index}{{", (base, 0), "}"]
        return Binding.POWER, ["{", (base, Binding.ATOM), f"}}^{{{write_fraction(exponent)}}}"]

    def quantified(self, op: str, variables: Sequence[Node], body: Node) -> list[Piece]:
        return [f"\\{op} ", *between(", ", variables), r".\; ", (body, 0)]

    def application(self, op: str, operands: Sequence[Node]) -> list[Piece]:
        if op == "sqrt":
            return [r"\sqrt{", (operands[0], 0), "}"]
        if op == "abs":
            return [r"\left|", (operands[0], 0), r"\right|"]
        if op == "ite":
            condition, then, otherwise = ((operand, 0) for operand in operands)
            first: list[Piece] = [r"\begin{cases}", then, r" & \text{if } ", condition]
            return [*first, r" \\ {}", otherwise, r" & \text{otherwise}\end{cases}"]
        if not operands:
            return [rf"\mathrm{{{op}}}"]
        return [f"\\{op}", self.brackets[0], *between(", ", operands), self.brackets[1]]
