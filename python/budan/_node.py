"""What terms and formulas share. No walk here recurses, so depth is no danger."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self

ASSOCIATIVE = frozenset(["+", "*", "/\\", "\\/"])
QUANTIFIERS = frozenset(["forall", "exists"])
VARIABLES = frozenset(["real", "bool"])


class Node:
    """An operator, as Budan's language spells it, and its operands.

    The others are `number`, `real`, `bool`, `power` and `root`, which have a detail. `-` negates.
    A quantifier has its variables and then its body. Nodes never change, and hash by identity.
    """

    __slots__ = ("__weakref__", "_args", "_detail", "_op")
    _op: str
    _args: tuple[Node, ...]
    _detail: Any

    def __init__(self) -> None:
        raise TypeError("terms and formulas are built from the variables that `reals` gives")

    @classmethod
    def _new(cls, op: str, args: tuple[Node, ...] = (), detail: object = None) -> Self:
        node = object.__new__(cls)
        node._op, node._args, node._detail = op, args, detail
        return node

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        from ._parts import from_parts, to_parts

        return from_parts, (to_parts(self),)

    def __str__(self) -> str:
        from ._text import shown

        return shown(self, most=10_000_000)

    def __repr__(self) -> str:
        from ._text import shown

        return shown(self, most=2_000)

    def _repr_latex_(self) -> str | None:
        from ._latex import latex

        found = latex(self)
        return found and f"$\\displaystyle {found}$"


def subterms(
    roots: Iterable[Node], operands: Callable[[Node], Sequence[Node]] = lambda node: node._args
) -> Iterator[Node]:
    """Each once, and after its operands."""
    seen = set()
    stack = [(root, False) for root in roots][::-1]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            yield node
        elif id(node) not in seen:
            seen.add(id(node))
            stack.append((node, True))
            stack.extend([(operand, False) for operand in reversed(operands(node))])


def shared(root: Node) -> set[int]:
    """The identities of the subterms that have more than one use."""
    used: set[int] = set()
    again: set[int] = set()
    for node in subterms([root]):
        for operand in node._args:
            (again if id(operand) in used else used).add(id(operand))
    return again


def flattened(node: Node, kept: set[int]) -> Sequence[Node]:
    """Its operands. A sum within a sum, and the like, is opened unless it is to be `kept`."""
    if node._op not in ASSOCIATIVE:
        return node._args
    operands, stack = [], list(reversed(node._args))
    while stack:
        operand = stack.pop()
        if operand._op == node._op and id(operand) not in kept:
            stack.extend(reversed(operand._args))
        else:
            operands.append(operand)
    return operands


def is_free(variable: Node, root: Node) -> bool:
    def unless_bound(node: Node) -> Sequence[Node]:
        binds = node._op in QUANTIFIERS and any(v is variable for v in node._args[:-1])
        return () if binds else node._args

    return any(node is variable for node in subterms([root], unless_bound))
