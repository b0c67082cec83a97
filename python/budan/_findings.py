"""The results that are more than a yes or a no: optima, lists of solutions and formulas."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, overload

from . import _native
from ._algebraic import Algebraic, number_from
from ._errors import Unavailable
from ._model import Model, Value, values_from
from ._parts import from_native
from ._results import Request, Result
from ._terms import Formula


class Optimum(Result):
    """Its `answer` is `attained`, `approached`, `unbounded`, `unsat`, `enclosed` or `unknown`.

    An optimum that is `enclosed` has bounds within the gap, and no exact value. Its `model` is the
    best point that is known exactly.
    """

    value: Fraction | Algebraic | None
    """The exact optimum, if it is attained or approached."""
    bounds: tuple[float, float]
    """The optimum is proved to lie between these, which are rounded outwards."""
    point: dict[str, float]
    """The best point, in floats. It is empty if none is known."""

    def __init__(self, request: Request, report: _native.Report) -> None:
        super().__init__(request, report)
        found = report.optimum()
        assert found is not None
        value, (low, high), point, self._text = found
        self.value = None if value is None else number_from(value)
        self.bounds = (-math.inf if low is None else low, math.inf if high is None else high)
        self.point = dict(point)

    def _agrees(self, report: _native.Report) -> bool:
        again = Optimum(self._request, report)
        is_as_tight = self.bounds[0] <= again.bounds[0] and again.bounds[1] <= self.bounds[1]
        return again.value is not None or is_as_tight and super()._agrees(report)

    def _lines(self) -> list[str]:
        floats = [f"{name} ≈ {value:.7g}" for name, value in self.point.items()]
        point = floats if self.model is None else self.model._lines()
        return (
            self._text.splitlines() + point + ([f"stopped: {self.reason}"] if self.reason else [])
        )


class Solutions(Result):
    """Its `answer` is `finite`, `infinite`, `unsat` or `unknown`.

    After `finite` or `unsat` it is a sequence of models.
    """

    is_proved: bool
    """Whether it is proved, and not just very probable, that none is missing."""

    def __init__(self, request: Request, report: _native.Report) -> None:
        super().__init__(request, report)
        found, self.is_proved, self._text = report.solutions() or ([], False, "")
        self._list = [_Solution(self, at, dict(one.approximate())) for at, one in enumerate(found)]
        self._natives: list[_native.Solution] | None = found
        if self.answer == "finite" and not found:
            self.answer = "unsat"

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_natives": None}

    def _exactly(self, place: int) -> dict[str, Value]:
        if self._natives is None:
            found = self._source(self._limits()).solutions()
            assert found is not None
            self._natives = found[0]
        return values_from(self._natives[place].model(self._limits()))

    def _agrees(self, report: _native.Report) -> bool:
        points = [one.approximate() for one in Solutions(self._request, report)._list]
        return super()._agrees(report) and points == [one.approximate() for one in self._list]

    def _all(self) -> list[_Solution]:
        if self._verdict != "finite":
            raise Unavailable(self.reason or "there are infinitely many solutions")
        return self._list

    def __len__(self) -> int:
        return len(self._all())

    def __iter__(self) -> Iterator[Model]:
        return iter(self._all())

    @overload
    def __getitem__(self, place: int) -> Model: ...
    @overload
    def __getitem__(self, place: slice) -> list[Model]: ...
    def __getitem__(self, place: int | slice) -> Any:
        return self._all()[place]

    def _lines(self) -> list[str]:
        return self._text.splitlines() if self._list else super()._lines()


class _Solution(Model):
    """Exact values cost a resultant each, so they wait until they are read."""

    def __init__(self, parent: Solutions, place: int, floats: dict[str, float]) -> None:
        super().__init__({}, parent._request.script.variables)
        self._parent, self._place, self._floats = parent, place, floats

    @cached_property
    def _values(self) -> Mapping[str, Value]:
        return self._parent._exactly(self._place)

    def approximate(self) -> dict[str, float]:
        return dict(self._floats)


class Elimination(Result):
    """Its `answer` is `equivalent` or `unknown`."""

    def __init__(self, request: Request, report: _native.Report) -> None:
        super().__init__(request, report)
        parts = report.formula()
        self._formula = None if parts is None else from_native(parts, request.script.variables)

    @property
    def formula(self) -> Formula:
        """An equivalent formula without quantifiers."""
        if self._formula is None:
            raise Unavailable(self.reason)
        return self._formula

    def _agrees(self, report: _native.Report) -> bool:
        return str(Elimination(self._request, report)._formula) == str(self._formula)

    def _lines(self) -> list[str]:
        return super()._lines() if self._formula is None else [repr(self._formula)]

    def _repr_latex_(self) -> str | None:
        is_all = self._formula is not None and not self.provisos and not self.warnings
        return self.formula._repr_latex_() if is_all else None
