"""Rational numbers, from Python's kinds of number and to and from text."""

import numbers
from decimal import Decimal
from fractions import Fraction

from ._errors import InputError

_MOST_DIGITS = 100_000


def exact(value: object) -> Fraction | None:
    """Gives `None` for what is no real number. A float is the decimal that it prints as."""
    if isinstance(value, bool):
        return None
    if isinstance(value, int):
        return Fraction(value)
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, float):
        value = Decimal(float.__repr__(value))
    elif isinstance(value, numbers.Real):
        value = Decimal(str(value))
    if not isinstance(value, Decimal):
        return None
    if not value.is_finite():
        raise InputError(f"{value} is not a real number")
    if abs(value.adjusted()) > _MOST_DIGITS:
        raise InputError(f"{value:.3e} has more than {_MOST_DIGITS} digits")
    return Fraction(value)


# `str` and `int` refuse more than 4,300 digits, and `Decimal` does not.
def write_integer(value: int) -> str:
    return str(Decimal(value))


def read_integer(text: str) -> int:
    return int(Decimal(text))


def write_fraction(value: Fraction) -> str:
    top = write_integer(value.numerator)
    return top if value.denominator == 1 else f"{top}/{write_integer(value.denominator)}"


def read_fraction(text: str) -> Fraction:
    top, _, bottom = text.partition("/")
    return Fraction(read_integer(top), read_integer(bottom or "1"))
