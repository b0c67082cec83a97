"""Terms, formulas and variables, and Python's operators on them."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar, Never, NoReturn, Self, SupportsFloat, TypeAlias
from weakref import WeakValueDictionary

from ._algebraic import Algebraic
from ._errors import InputError
from ._node import Node
from ._numbers import exact


def _arithmetic(build: Callable[[Term, Term], Term]) -> Callable[[Term, TermLike], Term]:
    def method(self: Term, other: TermLike) -> Any:
        operand = term_or_none(other)
        return NotImplemented if operand is None else build(self, operand)

    return method


def _comparison(relation: str) -> Callable[[Term, TermLike], Formula]:
    """It raises for what is no term, since Python would make `==` a silent `False`."""

    def method(self: Term, other: TermLike) -> Any:
        return NotImplemented if is_array(other) else compare(self, relation, other)

    return method


def _connective(build: Callable[[Formula, Formula], Formula]) -> Callable[[Formula, Any], Formula]:
    def method(self: Formula, other: object) -> Any:
        return NotImplemented if is_array(other) else build(self, as_formula(other))

    return method


class Term(Node):
    """A real-valued expression. It has `+`, `-`, `*`, `/`, `**`, `abs` and the comparisons."""

    __slots__ = ()
    __hash__ = object.__hash__

    __add__ = _arithmetic(lambda a, b: Term._new("+", (a, b)))
    __radd__ = _arithmetic(lambda b, a: b if _is(a, 0) else Term._new("+", (a, b)))
    __sub__ = _arithmetic(lambda a, b: Term._new("+", (a, -b)))
    __rsub__ = _arithmetic(lambda b, a: Term._new("+", (a, -b)))
    __mul__ = _arithmetic(lambda a, b: Term._new("*", (a, b)))
    __rmul__ = _arithmetic(lambda b, a: b if _is(a, 1) else Term._new("*", (a, b)))
    __truediv__ = _arithmetic(lambda a, b: Term._new("/", (a, b)))
    __rtruediv__ = _arithmetic(lambda b, a: Term._new("/", (a, b)))
    __pow__ = _arithmetic(lambda a, b: _power(a, b))
    __rpow__ = _arithmetic(lambda b, a: _power(a, b))
    __eq__ = _comparison("=")  # type: ignore[assignment]
    __ne__ = _comparison("/=")  # type: ignore[assignment]
    __lt__ = _comparison("<")
    __le__ = _comparison("<=")
    __gt__ = _comparison(">")
    __ge__ = _comparison(">=")

    def __neg__(self) -> Term:
        return number(-self._detail) if self._op == "number" else Term._new("-", (self,))

    def __pos__(self) -> Term:
        return self

    def __abs__(self) -> Term:
        return Term._new("abs", (self,))

    def sqrt(self) -> Term:
        """Its square root, which `numpy.sqrt` asks for."""
        return Term._new("sqrt", (self,))

    def conjugate(self) -> Term:
        """Itself, which NumPy's norms and variances ask for."""
        return self

    def __bool__(self) -> NoReturn:
        raise TypeError("a term is neither true nor false; compare it, as in `x != 0`")

    def __xor__(self, other: Never) -> NoReturn:
        raise TypeError("a power is written `**` in Python, not `^`")

    def __and__(self, other: Never) -> NoReturn:
        raise TypeError(_BRACKETS)

    __rxor__ = __xor__
    __rand__ = __or__ = __ror__ = __and__

    def __array_ufunc__(self, *arguments: Any, **keywords: Any) -> Any:
        from ._numpy import apply

        return apply(*arguments, **keywords)


class Formula(Node):
    """A statement about terms. It has `&`, `|`, `~`, `^`, `>>` for implication, and `==`."""

    __slots__ = ()
    __hash__ = object.__hash__

    __and__ = _connective(lambda a, b: Formula._new("/\\", (a, b)))
    __rand__ = _connective(lambda b, a: Formula._new("/\\", (a, b)))
    __or__ = _connective(lambda a, b: Formula._new("\\/", (a, b)))
    __ror__ = _connective(lambda b, a: Formula._new("\\/", (a, b)))
    __rshift__ = _connective(lambda a, b: Formula._new("==>", (a, b)))
    __rrshift__ = _connective(lambda b, a: Formula._new("==>", (a, b)))
    __xor__ = __rxor__ = _connective(lambda a, b: ~Formula._new("<=>", (a, b)))
    __eq__ = _connective(lambda a, b: Formula._new("<=>", (a, b)))  # type: ignore[assignment]
    __ne__ = __xor__  # type: ignore[assignment]

    def __invert__(self) -> Formula:
        return Formula._new("~", (self,))

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a formula has no truth value in Python: use `&`, `|` and `~` for `and`, `or` and "
            "`not`, and write `0 < x < 1` as `(0 < x) & (x < 1)`. `budan.minimum` and "
            "`budan.maximum` choose among terms, and `budan.array` compares arrays of them"
        )


TermLike: TypeAlias = Term | int | float | Fraction | Decimal | Algebraic | SupportsFloat
_BRACKETS = "`&` and `|` join formulas, and bind tightly: write `(x > 0) & (y > 0)`"


class Variable(Node):
    """Its detail is its name and the SymPy symbol that it stands for, if any."""

    __slots__ = ()
    _known: ClassVar[WeakValueDictionary[tuple[type, str, object], Any]] = WeakValueDictionary()
    _lock = threading.Lock()

    def __new__(cls, name: str) -> Self:
        return cls._named(name, None)

    def __init__(self, name: str) -> None:
        pass

    @classmethod
    def _named(cls, name: str, symbol: object) -> Self:
        if not isinstance(name, str):
            raise TypeError(f"a name is text, not {type(name).__name__}")
        if not name or name[0] == "%" or not name.isprintable():
            raise InputError(f"{name!r} is no name: a name is printable, and has no `%` first")
        fresh = cls._new("real" if issubclass(cls, Term) else "bool", (), (str(name), symbol))
        with cls._lock:
            known: Self = cls._known.setdefault((cls, name, symbol), fresh)
        return known

    @property
    def name(self) -> str:
        """Variables of one name are one variable, also in text."""
        return str(self._detail[0])


class Real(Variable, Term):
    """The real variable of this name."""

    __slots__ = ()


class Bool(Variable, Formula):
    """The Boolean variable of this name."""

    __slots__ = ()


TRUE, FALSE = Formula._new("true"), Formula._new("false")


def number(value: Fraction) -> Term:
    return Term._new("number", (), value)


def _is(term: Term, value: int) -> bool:
    return term._op == "number" and term._detail == value


def _power(base: Term, exponent: Term) -> Term:
    if exponent._op != "number":
        raise InputError(f"an exponent must be a rational number, and `{exponent!r}` is not")
    if exponent._detail.denominator > 10_000:
        raise InputError(
            f"the exponent {exponent!r} asks for too high a root; "
            "a float is taken as it prints, so write a third as `Fraction(1, 3)`"
        )
    return Term._new("power", (base,), exponent._detail)


def is_array(value: object) -> bool:
    return "numpy" in sys.modules and isinstance(value, sys.modules["numpy"].ndarray)


def is_sympy(value: object) -> bool:
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic)


def term_or_none(value: object) -> Term | None:
    if isinstance(value, Term):
        return value
    if is_sympy(value):
        from ._sympy import term_from

        return term_from(value)
    if isinstance(value, Algebraic):
        return closed_form(value)
    return None if (rational := exact(value)) is None else number(rational)


def as_term(value: object) -> Term:
    if (term := term_or_none(value)) is not None:
        return term
    if isinstance(value, Formula):
        raise TypeError(f"`{value!r}` is a formula, where a term is needed")
    raise TypeError(f"a term or a real number is needed, not {type(value).__name__}")


def as_formula(value: object) -> Formula:
    if isinstance(value, Formula):
        return value
    if isinstance(value, bool) or type(value).__module__ == "numpy" and _is_truth(value):
        return TRUE if value else FALSE
    if is_sympy(value):
        from ._sympy import formula_from

        return formula_from(value)
    if isinstance(value, Term):
        raise TypeError(f"`{value!r}` is a term, where a formula is needed. {_BRACKETS}")
    if isinstance(value, str):
        raise TypeError("text can be a whole assumption or claim, but not a part of a formula")
    raise TypeError(f"a formula is needed, not {type(value).__name__}")


def _is_truth(value: object) -> bool:
    return isinstance(value, sys.modules["numpy"].bool_)


def closed_form(value: Algebraic) -> Term:
    first, *middle, last = value.polynomial
    if not any(middle):
        size = number(Fraction(abs(last), abs(first))) ** Fraction(1, len(middle) + 1)
        return size if value > 0 else -size
    if len(middle) == 1:
        centre = Fraction(-middle[0], 2 * first)
        radius = number(centre**2 - Fraction(last, first)).sqrt()
        return centre + radius if value.index else centre - radius
    raise InputError(
        f"{value!r} can be compared with a term, but not put in one; "
        "give it a variable `v`, and assume `v == value`"
    )


def compare(term: Term, relation: str, other: object) -> Formula:
    if isinstance(other, Algebraic):
        return _compare_algebraic(term, relation, other)
    return Formula._new(relation, (term, as_term(other)))


def _compare_algebraic(term: Term, relation: str, value: Algebraic) -> Formula:
    """Near a simple root, a polynomial's sign tells on which side of it a point lies."""
    low, high = value._isolated()
    at_term: Term = number(Fraction(value.polynomial[0]))
    at_high = Fraction(value.polynomial[0])
    for coefficient in value.polynomial[1:]:
        at_term, at_high = at_term * term + coefficient, at_high * high + coefficient
    near = Formula._new(relation, (at_term if at_high > 0 else -at_term, number(Fraction(0))))
    if relation == "=":
        return (term > low) & (term < high) & near
    if relation == "/=":
        return (term <= low) | (term >= high) | near
    if relation in ("<", "<="):
        return (term <= low) | ((term < high) & near)
    return (term >= high) | ((term > low) & near)
