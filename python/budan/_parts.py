"""Terms as flat lists, for pickling and for those that the native module gives."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from ._algebraic import number_from
from ._node import Node, subterms
from ._terms import FALSE, TRUE, Bool, Formula, Real, Term, as_formula, as_term

Parts: TypeAlias = Sequence[tuple[str, Any, Sequence[int]]]
"""For each subterm: its operator, its detail and the places of its operands. The whole is last."""

_OF_TERMS = frozenset(["number", "power", "+", "*", "/", "-", "sqrt", "abs", "min", "max"])


def to_parts(root: Node) -> Parts:
    places: dict[int, int] = {}
    parts: list[tuple[str, Any, Sequence[int]]] = []
    for node in subterms([root]):
        places[id(node)] = len(parts)
        parts.append((node._op, node._detail, [places[id(operand)] for operand in node._args]))
    return parts


def from_parts(parts: Parts) -> Node:
    nodes: list[Node] = []
    for op, detail, places in parts:
        nodes.append(_node(op, detail, tuple(nodes[place] for place in places)))
    return nodes[-1]


def from_native(parts: Parts, variables: dict[str, Node]) -> Formula:
    """`variables` are the user's own, by name."""
    nodes: list[Node] = []
    for op, detail, places in parts:
        operands = tuple(nodes[place] for place in places)
        if op in ("real", "bool"):
            known = variables.get(detail)
            nodes.append(_node(op, (detail, None), ()) if known is None else known)
        elif op == "number":
            nodes.append(as_term(number_from(detail)))
        elif op in ("power", "root"):
            exponent = Fraction(detail) if op == "power" else Fraction(1, detail)
            nodes.append(_node("power", exponent, operands))
        else:
            nodes.append(_node(op, detail, operands))
    return as_formula(nodes[-1])


def _node(op: str, detail: Any, operands: tuple[Node, ...]) -> Node:
    if op in ("real", "bool"):
        return (Real if op == "real" else Bool)._named(*detail)
    if op in ("/\\", "\\/") and len(operands) < 2:
        return (*operands, TRUE if op == "/\\" else FALSE)[0]
    is_term = op in _OF_TERMS or op == "ite" and isinstance(operands[1], Term)
    return (Term if is_term else Formula)._new(op, operands, detail)
