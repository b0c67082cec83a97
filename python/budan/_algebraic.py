"""Irrational values."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, cast, overload

from . import _native
from ._errors import InputError, Unavailable
from ._numbers import exact, read_fraction, read_integer, write_integer

_MOST_PLACES = 1_000_000
_Operator = Callable[["Algebraic", object], Any]


def _worked_out(
    operation: Callable[[Any, Any], Any], left: Fraction | Algebraic, right: Fraction | Algebraic
) -> Fraction | Algebraic:
    from ._model import Model
    from ._terms import Real

    if operation is operator.truediv and right == 0:
        raise ZeroDivisionError("division by zero")
    value = Model({"a": left, "b": right}, {}).evaluate(operation(Real("a"), Real("b")))
    return cast(Fraction | Algebraic, value)


def _arithmetic(operation: Callable[[Any, Any], Any]) -> tuple[_Operator, _Operator]:
    """The method, and the reflected one."""

    def method(left: object, right: object) -> Any:
        a, b = (n if isinstance(n, Algebraic) else exact(n) for n in (left, right))
        return NotImplemented if a is None or b is None else _worked_out(operation, a, b)

    return method, lambda right, left: method(left, right)


class Algebraic:
    """An irrational root of a polynomial. Its comparisons and its arithmetic are exact.

    `Algebraic([1, 0, -2], 1)` is the square root of 2: the coefficients go from the highest power
    down, and the real roots are counted upwards from 0.
    """

    def __init__(self, polynomial: Iterable[int], index: int) -> None:
        coefficients = [write_integer(operator.index(c)) for c in polynomial][::-1]
        if operator.index(index) not in range(len(coefficients)) or set(coefficients) == {"0"}:
            raise InputError("the polynomial has no such real root")
        try:
            self._number = _native.Number(coefficients, index)
        except Unavailable as error:
            raise InputError(str(error)) from None
        if rational := self._number.fraction():
            raise InputError(f"that root is rational: it is {rational}")

    @cached_property
    def _definition(self) -> tuple[tuple[int, ...], int]:
        coefficients, index = self._number.polynomial()
        return tuple(map(read_integer, reversed(coefficients))), index

    @property
    def polynomial(self) -> tuple[int, ...]:
        """The coefficients of its minimal polynomial, from the highest power down.

        Above degree 256 it may be a multiple of that.
        """
        return self._definition[0]

    @property
    def index(self) -> int:
        """How many real roots of its polynomial are less than it."""
        return self._definition[1]

    def digits(self, places: int) -> Decimal:
        """Its decimal expansion, cut off this many places past the point."""
        if not 0 <= operator.index(places) <= _MOST_PLACES:
            raise InputError(f"the places must be from 0 to {_MOST_PLACES}, and are {places}")
        return Decimal(self._number.digits(places))

    def _significant(self, count: int) -> Decimal:
        """At least this many digits from the first that is not 0, and this many places."""
        places = count
        while len((found := self.digits(places)).as_tuple().digits) < count:
            places *= 2
        return found

    def _isolated(self) -> tuple[Fraction, Fraction]:
        """An interval around it whose closure has no other root of its polynomial."""
        coefficients, index = self._number.polynomial()
        below = _native.Number(coefficients, index - 1) if index else None
        try:
            above = _native.Number(coefficients, index + 1)
        except Unavailable:
            above = None
        places = 1
        while True:
            near, step = Fraction(self.digits(places)), Fraction(1, 10**places)
            low, high = near - step, near + step
            is_clear_below = below is None or below.compare(_rational(low)) < 0
            if is_clear_below and (above is None or above.compare(_rational(high)) > 0):
                return low, high
            places *= 2

    def __float__(self) -> float:
        return float(self._significant(40))

    def __int__(self) -> int:
        return int(self.digits(0))

    def __floor__(self) -> int:
        return int(self) - bool(self < 0)

    def __ceil__(self) -> int:
        return math.floor(self) + 1

    @overload
    def __round__(self, places: None = None) -> int: ...
    @overload
    def __round__(self, places: int) -> Fraction: ...
    def __round__(self, places: int | None = None) -> int | Fraction:
        near = Fraction(self._unrounded(self.digits(max(places or 0, 0) + 1)))
        return round(near) if places is None else round(near, places)

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        precision = re.search(r"\.(\d+)", spec)
        count = int(precision[1]) + 4 if precision else 17
        return format(self._unrounded(self._significant(count)), spec)

    def _unrounded(self, cut: Decimal) -> Decimal:
        """With one more digit for all that were cut off, so that it rounds as the number does."""
        _, digits, exponent = cut.as_tuple()
        return Decimal((int(self < 0), (*digits, 1), int(exponent) - 1))

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv)

    def __pow__(self, exponent: Fraction | float) -> Fraction | Algebraic:
        return _worked_out(lambda base, _: base**exponent, self, Fraction(0))

    def __neg__(self) -> Algebraic:
        return cast(Algebraic, _worked_out(operator.sub, Fraction(0), self))

    def __abs__(self) -> Algebraic:
        return -self if self < 0 else self

    def _compare(self, other: object, test: Callable[[float, int], bool]) -> Any:
        if isinstance(other, Algebraic):
            return test(self._number.compare(other._number), 0)
        if isinstance(other, float) and not math.isfinite(other):
            return test(-other, 0)
        if (rational := exact(other)) is None:
            return NotImplemented
        return test(self._number.compare(_rational(rational)), 0)

    def __eq__(self, other: object) -> Any:
        return self._compare(other, operator.eq)

    def __ne__(self, other: object) -> Any:
        return self._compare(other, operator.ne)

    def __lt__(self, other: object) -> Any:
        return self._compare(other, operator.lt)

    def __le__(self, other: object) -> Any:
        return self._compare(other, operator.le)

    def __gt__(self, other: object) -> Any:
        return self._compare(other, operator.gt)

    def __ge__(self, other: object) -> Any:
        return self._compare(other, operator.ge)

    def __hash__(self) -> int:
        return hash(self.digits(20))

    def __reduce__(self) -> tuple[Any, ...]:
        return Algebraic, self._definition

    def __repr__(self) -> str:
        return self._number.text()

    def _sympy_(self) -> Any:
        from ._sympy import to_sympy

        return to_sympy(self)


def _rational(value: Fraction) -> _native.Number:
    return _native.Number([write_integer(-value.numerator), write_integer(value.denominator)], 0)


def number_from(value: str | _native.Number) -> Fraction | Algebraic:
    """Reads a number as the native module gives it."""
    if isinstance(value, str):
        return read_fraction(value)
    number = Algebraic.__new__(Algebraic)
    number._number = value
    return number
