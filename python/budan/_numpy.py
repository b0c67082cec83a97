"""NumPy arrays of terms. Only `array` and NumPy's own calls import this."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy

from ._build import maximum, minimum, sqrt
from ._terms import Real, as_formula, is_array, term_or_none

# On objects, NumPy would ask for a truth value in these, or for a method.
_ELEMENTWISE: dict[Any, Callable[..., Any]] = {
    numpy.less: operator.lt,
    numpy.less_equal: operator.le,
    numpy.greater: operator.gt,
    numpy.greater_equal: operator.ge,
    numpy.equal: operator.eq,
    numpy.not_equal: operator.ne,
    numpy.logical_and: operator.and_,
    numpy.logical_or: operator.or_,
    numpy.logical_not: operator.invert,
    numpy.minimum: minimum,
    numpy.maximum: maximum,
    numpy.sqrt: sqrt,
}


class Array(numpy.ndarray[Any, numpy.dtype[numpy.object_]]):
    """An array whose comparisons give formulas."""

    def __array_ufunc__(self, *arguments: Any, **keywords: Any) -> Any:
        return apply(*arguments, **keywords)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        exact = [_objects(a) if is_array(a) and a.dtype.kind == "f" else a for a in arguments]
        result = super().__array_function__(function, types, tuple(exact), keywords)
        return result.view(Array) if is_array(result) and result.dtype == object else result


def apply(function: numpy.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
    if function in _ELEMENTWISE:
        function = numpy.frompyfunc(_ELEMENTWISE[function], function.nin, 1)
        keywords.pop("dtype", None)
        if method == "reduce" and keywords.get("axis", 0) is None:
            inputs, keywords["axis"] = (numpy.ravel(inputs[0]),), 0
    if "out" in keywords:
        keywords["out"] = tuple(map(numpy.asarray, keywords["out"]))
    operands = map(_objects, inputs) if method not in ("at", "reduceat") else inputs
    result = getattr(function, method)(*operands, **keywords)
    return result.view(Array) if isinstance(result, numpy.ndarray) else result


def _objects(value: object) -> Any:
    """Numbers become terms, so that no arithmetic is left to floats."""
    is_numpy = isinstance(value, numpy.ndarray | numpy.generic)
    found = numpy.asarray(value, dtype=None if is_numpy else object)
    made = numpy.empty(found.shape, dtype=object)
    for place, item in numpy.ndenumerate(found):
        term = term_or_none(item) if not getattr(item, "is_Relational", False) else None
        made[place] = as_formula(item) if term is None else term
    return made


def array(source: Any, shape: Any) -> Array:
    if not isinstance(source, str):
        if shape is not None:
            raise TypeError("a shape goes with a name, as in `array('v', 3)`")
        made: Array = _objects(source).view(Array)
        return made
    if shape is None:
        raise TypeError("an array of new variables needs a shape, as in `array('v', 3)`")
    made = numpy.empty(shape, dtype=object).view(Array)
    for place in numpy.ndindex(made.shape):
        made[place] = Real("_".join([source, *map(str, place)]))
    return made
