"""NumPy arrays of terms. Only `array` and NumPy's own calls import this."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy

from ._build import maximum, minimum, sqrt
from ._node import Node
from ._numbers import exact
from ._terms import Real, as_formula, as_term

# On objects, NumPy would ask for a truth value in these, or round a float32.
_ELEMENTWISE: dict[Any, Callable[..., Any]] = {
    numpy.less: lambda a, b: as_term(a) < b,
    numpy.less_equal: lambda a, b: as_term(a) <= b,
    numpy.greater: lambda a, b: as_term(a) > b,
    numpy.greater_equal: lambda a, b: as_term(a) >= b,
    numpy.equal: operator.eq,
    numpy.not_equal: operator.ne,
    numpy.logical_and: lambda a, b: as_formula(a) & b,
    numpy.logical_or: lambda a, b: as_formula(a) | b,
    numpy.logical_not: lambda a: ~as_formula(a),
    numpy.minimum: minimum,
    numpy.maximum: maximum,
    numpy.sqrt: sqrt,
}


class Array(numpy.ndarray[Any, numpy.dtype[numpy.object_]]):
    """An array whose comparisons give formulas."""

    def __array_ufunc__(self, *arguments: Any, **keywords: Any) -> Any:
        return apply(*arguments, **keywords)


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
    found = numpy.asarray(value, dtype=object if isinstance(value, Node) else None)
    if found.dtype.kind != "f":
        return found.astype(object, copy=False)
    return numpy.array([exact(item) for item in found.flat], dtype=object).reshape(found.shape)


def array(source: Any, shape: Any) -> Array:
    if not isinstance(source, str):
        if shape is not None:
            raise TypeError("a shape goes with a name, as in `array('v', 3)`")
        return numpy.array(_objects(source)).view(Array)
    if shape is None:
        raise TypeError("an array of new variables needs a shape, as in `array('v', 3)`")
    made = numpy.empty(shape, dtype=object)
    for place in numpy.ndindex(made.shape):
        made[place] = Real("_".join([source, *map(str, place)]))
    return made.view(Array)
