"""Budan decides whether polynomial equations and inequalities have a real solution.

>>> x, y = reals("x y")
>>> prove(x**2 + y**2 >= 2*x*y).answer
'valid'
>>> check((2*x == 1) & (y > x)).model["x"]
Fraction(1, 2)
>>> maximize(x*y, x**2 + y**2 <= 1).value
Fraction(1, 2)
"""

from typing import Any

from ._algebraic import Algebraic
from ._build import (
    all_of,
    any_of,
    bools,
    exists,
    forall,
    implies,
    ite,
    maximum,
    minimum,
    reals,
    sqrt,
)
from ._errors import Error, InputError, InternalError, Unavailable
from ._findings import Elimination, Optimum, Solutions
from ._goal import Case, Goal
from ._model import Model
from ._native import VERSION as __version__
from ._options import Options
from ._questions import check, maximize, minimize, prove, qe, solve
from ._results import Explanation, Result
from ._solver import Solver
from ._terms import Bool, Formula, Real, Term

__all__ = [
    "Algebraic",
    "Bool",
    "Case",
    "Elimination",
    "Error",
    "Explanation",
    "Formula",
    "Goal",
    "InputError",
    "InternalError",
    "Model",
    "Optimum",
    "Options",
    "Real",
    "Result",
    "Solutions",
    "Solver",
    "Term",
    "Unavailable",
    "__version__",
    "all_of",
    "any_of",
    "array",
    "bools",
    "check",
    "exists",
    "forall",
    "implies",
    "ite",
    "maximize",
    "maximum",
    "minimize",
    "minimum",
    "prove",
    "qe",
    "reals",
    "solve",
    "sqrt",
    "to_sympy",
]


def array(source: Any, shape: int | tuple[int, ...] | None = None) -> Any:
    """A NumPy array of terms, whose comparisons give arrays of formulas.

    `array("v", 3)` has the variables `v_0`, `v_1` and `v_2`, and `array([x, y])` has those terms.
    """
    from . import _numpy

    return _numpy.array(source, shape)


def to_sympy(value: object) -> Any:
    """A term, a formula, a number, a model, the result of `qe` or `solve`, or a list, in SymPy.

    A variable that came from a symbol becomes that symbol, and any other a real one of its name.
    """
    from . import _sympy

    return _sympy.to_sympy(value)


# Tracebacks and pickles then name the public place of each class.
for _public in map(globals().get, __all__):
    if isinstance(_public, type):
        _public.__module__ = __name__
