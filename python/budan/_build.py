"""The ways to make terms and formulas that have no operator in Python."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, overload

from ._errors import InputError
from ._node import Node
from ._terms import (
    FALSE,
    TRUE,
    Bool,
    Formula,
    Real,
    Term,
    TermLike,
    Variable,
    as_formula,
    as_term,
    is_array,
    is_sympy,
    number,
    term_or_none,
)


def reals(names: str) -> tuple[Real, ...]:
    """Real variables, as in `x, y = reals("x y")`. `Real("x")` makes just one."""
    return tuple(map(Real, _split(names)))


def bools(names: str) -> tuple[Bool, ...]:
    """Boolean variables, as in `p, q = bools("p q")`."""
    return tuple(map(Bool, _split(names)))


def _split(names: object) -> list[str]:
    if not isinstance(names, str):
        raise TypeError(f'names are one text, such as "x y", not {type(names).__name__}')
    return names.replace(",", " ").split()


def sqrt(term: TermLike) -> Term:
    """The square root. A question that has it gets the proviso that `term` is not negative."""
    return as_term(term).sqrt()


def minimum(*terms: TermLike | Iterable[TermLike]) -> Term:
    """The least of some terms."""
    return _chosen("min", terms)


def maximum(*terms: TermLike | Iterable[TermLike]) -> Term:
    """The greatest of some terms."""
    return _chosen("max", terms)


def _chosen(op: str, terms: object) -> Term:
    operands = tuple(map(as_term, items(terms)))
    if not operands:
        raise InputError(f"there are no terms to take the {op}imum of")
    return Term._new(op, operands) if len(operands) > 1 else operands[0]


@overload
def ite(condition: object, then: TermLike, otherwise: TermLike) -> Term: ...
@overload
def ite(condition: object, then: Formula, otherwise: Formula) -> Formula: ...
def ite(condition: object, then: object, otherwise: object) -> Node:
    """`then` where the condition holds, and `otherwise` elsewhere: two terms or two formulas."""
    if any(isinstance(branch, Formula | bool) for branch in (then, otherwise)):
        return Formula._new("ite", tuple(map(as_formula, (condition, then, otherwise))))
    return Term._new("ite", (as_formula(condition), as_term(then), as_term(otherwise)))


def all_of(*formulas: object) -> Formula:
    """The conjunction of formulas, and of those in any lists or arrays."""
    return _joined("/\\", formulas, TRUE)


def any_of(*formulas: object) -> Formula:
    """The disjunction of formulas, and of those in any lists or arrays."""
    return _joined("\\/", formulas, FALSE)


def _joined(op: str, formulas: object, empty: Formula) -> Formula:
    operands = tuple(map(as_formula, items(formulas)))
    return Formula._new(op, operands) if len(operands) > 1 else (*operands, empty)[0]


def implies(hypotheses: object, conclusion: object) -> Formula:
    """That the conclusion holds wherever the hypotheses do. Each is a formula or a list."""
    return all_of(hypotheses) >> all_of(conclusion)


def forall(variables: object, body: object) -> Formula:
    """That `body` holds for all values of a variable, or of a list of them."""
    bound = _bound(variables)
    ranges = [found for variable in bound if (found := range_of(variable)) is not None]
    return _quantified("forall", bound, implies(ranges, body) if ranges else all_of(body))


def exists(variables: object, body: object) -> Formula:
    """That `body` holds for some value of a variable, or of a list of them."""
    bound = _bound(variables)
    ranges = [found for variable in bound if (found := range_of(variable)) is not None]
    return _quantified("exists", bound, all_of(ranges, body))


def _bound(variables: object) -> list[Variable]:
    bound = {}
    for item in items(variables):
        variable = term_or_none(item) if is_sympy(item) else item
        if not isinstance(variable, Variable):
            raise TypeError(f"a quantifier binds variables, and `{item!r}` is not one")
        bound[id(variable)] = variable
    return list(bound.values())


def _quantified(op: str, bound: list[Variable], body: Formula) -> Formula:
    return Formula._new(op, (*bound, body)) if bound else body


def range_of(variable: Node) -> Formula | None:
    """What the assumptions of its SymPy symbol say."""
    if variable._op != "real" or variable._detail[1] is None:
        return None
    from ._sympy import sign_of

    relation = sign_of(variable._detail[1])
    return None if relation is None else Formula._new(relation, (variable, number(Fraction(0))))


def items(nested: Any) -> Iterator[object]:
    """All that is in lists, arrays and the like, at any depth."""
    if is_array(nested):
        nested = nested.flat
    elif isinstance(nested, Node | str | bytes) or not _is_collection(nested):
        yield nested
        return
    for item in nested:
        yield from items(item)


def _is_collection(value: object) -> bool:
    if hasattr(value, "keys"):
        raise TypeError(f"a {type(value).__name__} could mean its keys or its values; give a list")
    return isinstance(value, Iterable) or getattr(value, "is_Matrix", False) is True
