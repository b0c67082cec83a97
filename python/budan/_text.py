"""Terms and formulas in Budan's language."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import IntEnum
from fractions import Fraction
from typing import TypeAlias

from ._node import QUANTIFIERS, VARIABLES, Node, flattened, shared
from ._numbers import write_fraction


class Binding(IntEnum):
    """How tightly an operator holds its operands."""

    QUANTIFIER, IFF, IMPLIES, OR, AND, NOT, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(11)


Piece: TypeAlias = str | tuple[Node, int]
"""Text, or an operand and the least binding that it may have without brackets."""
Layout: TypeAlias = tuple[int, Sequence[Piece]]

_BINDINGS = {
    "<=>": Binding.IFF,
    "==>": Binding.IMPLIES,
    "\\/": Binding.OR,
    "/\\": Binding.AND,
    **dict.fromkeys(["<", "<=", "=", "/=", ">=", ">"], Binding.COMPARISON),
}
_RESERVED = frozenset(["and", "or", "not", "true", "false", "forall", "exists", "implies", "in"])


class Notation:
    """Writes one term. A subclass changes the spelling, and keeps the brackets right."""

    brackets = ("(", ")")

    def __init__(self, root: Node) -> None:
        self.kept = shared(root)

    def write(self, root: Node, most: int | None = None) -> str:
        """Stops after `most` characters, with an ellipsis."""
        written: list[str] = []
        length, stack = 0, list[Piece]([(root, Binding.QUANTIFIER)])
        while stack:
            piece = stack.pop()
            if isinstance(piece, str):
                written.append(piece)
                length += len(piece)
                if most is not None and length > most and stack:
                    return "".join(written) + "…"
                continue
            binding, pieces = self.layout(piece[0])
            if binding < piece[1]:
                pieces = [self.brackets[0], *pieces, self.brackets[1]]
            stack.extend(reversed(pieces))
        return "".join(written)

    def layout(self, node: Node) -> Layout:
        op, operands = node._op, flattened(node, self.kept)
        if op in VARIABLES:
            return Binding.ATOM, [self.name(node._detail[0])]
        if op == "number":
            return self.number(node._detail)
        if op == "+":
            return Binding.SUM, self.sum(operands)
        if op == "-":
            return Binding.SUM, ["-", (operands[0], Binding.PRODUCT)]
        if op == "*":
            return self.product(operands)
        if op == "/":
            return self.quotient(*operands)
        if op == "power":
            return self.power(operands[0], node._detail)
        if op == "~":
            return Binding.NOT, [self.symbol(op), (operands[0], Binding.ATOM)]
        if op in QUANTIFIERS:
            return Binding.QUANTIFIER, self.quantified(op, operands[:-1], operands[-1])
        if op in _BINDINGS:
            return _BINDINGS[op], between(f" {self.symbol(op)} ", operands, _BINDINGS[op] + 1)
        return Binding.ATOM, self.application(op, operands)

    def sum(self, operands: Sequence[Node]) -> list[Piece]:
        pieces: list[Piece] = [(operands[0], Binding.SUM)]
        for operand in operands[1:]:
            opposite = self.opposite(operand)
            if opposite is None:
                pieces += [" + ", (operand, Binding.PRODUCT)]
            else:
                pieces += [" - ", (opposite, Binding.PRODUCT)]
        return pieces

    def opposite(self, node: Node) -> Node | None:
        """What is left without a minus sign that it starts with."""
        if node._op == "-":
            return node._args[0]
        if _is_negative(node):
            return node._new("number", (), -node._detail)
        if node._op != "*" or not _is_negative((factors := flattened(node, self.kept))[0]):
            return None
        size = -factors[0]._detail
        rest = (*factors[1:],) if size == 1 else (node._new("number", (), size), *factors[1:])
        return node._new("*", rest) if len(rest) > 1 else rest[0]

    def product(self, factors: Sequence[Node]) -> Layout:
        first, others = factors[0], factors[1:]
        if _is_negative(first):
            positive = self.opposite(first._new("*", (*factors,)))
            assert positive is not None
            return Binding.SUM, ["-", (positive, Binding.PRODUCT)]
        pieces: list[Piece] = [(first, Binding.PRODUCT)]
        for factor in others:
            pieces += [self.times(factor), (factor, Binding.POWER)]
        return Binding.PRODUCT, pieces

    def name(self, name: str) -> str:
        is_plain = name.isascii() and name.isidentifier() and name not in _RESERVED
        return name if is_plain or len(name) == 1 and name.isalpha() else quoted(name)

    def symbol(self, op: str) -> str:
        return op

    def times(self, factor: Node) -> str:
        return "*"

    def number(self, value: Fraction) -> Layout:
        binding = Binding.ATOM if value.denominator == 1 else Binding.PRODUCT
        return Binding.SUM if value < 0 else binding, [write_fraction(value)]

    def quotient(self, top: Node, bottom: Node) -> Layout:
        return Binding.PRODUCT, [(top, Binding.PRODUCT), "/", (bottom, Binding.POWER)]

    def power(self, base: Node, exponent: Fraction) -> Layout:
        text = write_fraction(exponent)
        return Binding.POWER, [(base, Binding.ATOM), f"^{text}" if text.isdigit() else f"^({text})"]

    def quantified(self, op: str, variables: Sequence[Node], body: Node) -> list[Piece]:
        return [f"{op} ", *between(", ", variables), ". ", (body, Binding.QUANTIFIER)]

    def application(self, op: str, operands: Sequence[Node]) -> list[Piece]:
        return [f"{op}(", *between(", ", operands, Binding.IFF), ")"] if operands else [op]


def _is_negative(node: Node) -> bool:
    return node._op == "number" and node._detail < 0


def between(separator: str, operands: Iterable[Node], binding: int = 0) -> list[Piece]:
    pieces: list[Piece] = []
    for operand in operands:
        pieces += [separator, (operand, binding)]
    return pieces[1:]


def quoted(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def shown(root: Node, most: int) -> str:
    return Notation(root).write(root, most)
