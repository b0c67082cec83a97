"""Points: a value for each variable."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from . import _native
from ._algebraic import Algebraic, number_from
from ._errors import Unavailable
from ._node import VARIABLES, Node, is_free, subterms
from ._numbers import write_fraction
from ._options import Settings
from ._script import Script
from ._terms import Bool, Formula, Real, Variable, as_formula, as_term, is_array, is_sympy

Value: TypeAlias = Fraction | Algebraic | bool


class Model(Mapping[str, Value]):
    """Exact values, by name. A variable or a SymPy symbol will do for its name."""

    def __init__(self, values: Mapping[str, Value], variables: Mapping[str, Node]) -> None:
        self._known, self._variables = values, variables

    @property
    def _values(self) -> Mapping[str, Value]:
        return self._known

    def __getitem__(self, key: object) -> Value:
        return self._values[name_of(key)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return "{" + ", ".join(self._lines()) + "}"

    def _lines(self) -> list[str]:
        return [f"{name} = {shown(value)}" for name, value in self.items()]

    def approximate(self) -> dict[str, float]:
        """The values as floats."""
        return {name: float(value) for name, value in self.items()}

    def evaluate(self, expression: Any, *, timeout: float | None = None) -> Any:
        """The exact value here of a term or a formula, or those of a list or an array."""
        if is_array(expression):
            import numpy

            return numpy.array(self.evaluate(expression.tolist(), timeout=timeout), dtype=object)
        if isinstance(expression, list | tuple):
            return [self.evaluate(item, timeout=timeout) for item in expression]
        if isinstance(expression, Variable) and expression.name in self:
            return self[expression]
        return self._worked_out(expression, timeout)

    def _worked_out(self, expression: object, timeout: float | None) -> Value:
        is_formula = isinstance(expression, Formula) or getattr(expression, "is_Relational", False)
        is_formula = is_formula or getattr(expression, "is_Boolean", False)
        root = as_formula(expression) if is_formula else as_term(expression)
        variables: list[Any] = [node for node in subterms([root]) if node._op in VARIABLES]
        name = "value"
        while any(variable.name == name for variable in variables):
            name += "'"
        script = Script()
        script.assume((Bool if is_formula else Real)(name) == root)
        for variable in variables:
            if not is_free(variable, root):
                continue
            if variable.name not in self:
                raise Unavailable(f"`{variable.name}` has no value here")
            script.assume(variable == self[variable])
        report = _native.examine(script.statements, "decide", "", Settings({"timeout": timeout}))
        if (found := report.model()) is None:
            raise Unavailable(report.verdict()[1] or f"`{root!r}` is not defined here")
        return values_from(found)[name]


def name_of(key: object) -> str:
    variable = as_term(key) if is_sympy(key) else key
    if isinstance(variable, Variable):
        return variable.name
    if isinstance(variable, Node) or is_array(key):
        raise TypeError(f"`{key!r}` is no variable; a model's `evaluate` takes any term or array")
    if not isinstance(key, str):
        raise KeyError(key)
    return key


def values_from(values: Iterable[tuple[str, bool | str | _native.Number]]) -> dict[str, Value]:
    return {name: v if isinstance(v, bool) else number_from(v) for name, v in values}


def shown(value: Value) -> str:
    return write_fraction(value) if isinstance(value, Fraction) else str(value)
