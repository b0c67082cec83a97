"""The strategy and the limits of a call."""

import math
import numbers
from decimal import Decimal
from typing import TypedDict, cast

from ._errors import InputError

_MOST_JOBS = 1024
_MOST_MEBIBYTES = 1 << 40


class Options(TypedDict, total=False):
    """The keywords that every question takes."""

    strategy: str | None
    """As `--strategy`. The default is `auto`."""
    definitions: str | None
    """The text of a `.strat` file."""
    timeout: float | None
    """The seconds that a call may take."""
    memory: int | None
    """The MiB that Budan may hold in this process while the call runs."""
    jobs: int
    """The most threads that work on the call at once. The default is 1."""
    certified: bool
    """Whether to check a certificate before answering."""
    gap: float | None
    """How close the bounds on an optimum must be, if its exact value is too dear."""


class Settings:
    """Options that have been checked, in the units of the native module."""

    def __init__(self, options: Options) -> None:
        for name in sorted(options.keys() - Options.__annotations__.keys()):
            known = ", ".join(Options.__annotations__)
            raise TypeError(f"there is no option `{name}`; the options are {known}")
        self._given = options
        self.strategy = _text("strategy", options.get("strategy"))
        self.definitions = _text("definitions", options.get("definitions"))
        self.timeout = _amount("timeout", options.get("timeout"))
        self.gap = _amount("gap", options.get("gap"))
        self.jobs = min(_count("jobs", options.get("jobs", 1)), _MOST_JOBS)
        self.certified = bool(options.get("certified"))
        memory = options.get("memory")
        self.memory = None
        if memory is not None:
            self.memory = min(_count("memory", memory), _MOST_MEBIBYTES) << 20

    def updated(self, options: Options) -> "Settings":
        return Settings(cast(Options, {**self._given, **options})) if options else self

    def within(self, timeout: float | None) -> "Settings":
        return self if timeout is None else self.updated({"timeout": timeout})


def _text(name: str, value: object) -> str | None:
    if value is None or isinstance(value, str):
        return value
    raise TypeError(f"`{name}` is text, not {type(value).__name__}")


def _amount(name: str, value: object) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"`{name}` is a number, not {type(value).__name__}")
    if math.isnan(value) or float(value) <= 0:
        raise InputError(f"`{name}` must be above 0, and is {value}")
    return float(value)


def _count(name: str, value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"`{name}` is a whole number, not {type(value).__name__}")
    if int(value) < 1:
        raise InputError(f"`{name}` must be at least 1, and is {value}")
    return int(value)
