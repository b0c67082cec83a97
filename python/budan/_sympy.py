"""To and from SymPy. Nothing imports this until a SymPy object or `to_sympy` calls for it."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy
from sympy.logic import boolalg

from ._algebraic import Algebraic
from ._build import all_of, any_of, ite, maximum, minimum
from ._errors import InputError
from ._findings import Elimination, Solutions
from ._model import Model
from ._node import QUANTIFIERS, VARIABLES, Node, flattened, shared, subterms
from ._numbers import exact
from ._results import Result
from ._terms import (
    FALSE,
    TRUE,
    Bool,
    Formula,
    Real,
    Term,
    as_term,
    closed_form,
    compare,
    is_array,
    number,
)


def _step(term: Term, at_zero: Term | int = 0, below: int = -1) -> Term:
    return ite(term > 0, 1, ite(term < 0, below, at_zero))


_RELATIONS = {"<": "<", "<=": "<=", "==": "=", "!=": "/=", ">=": ">=", ">": ">"}
_MIRROR = str.maketrans("<>", "><")
_INFINITIES = (sympy.oo, -sympy.oo)
_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sympy.Add: lambda *terms: Term._new("+", terms),
    sympy.Mul: lambda *terms: Term._new("*", terms),
    sympy.Abs: abs,
    sympy.Min: minimum,
    sympy.Max: maximum,
    sympy.sign: _step,
    sympy.Heaviside: functools.partial(_step, below=0),
    sympy.re: as_term,
    sympy.im: functools.partial(operator.mul, 0),
    sympy.conjugate: as_term,
    sympy.UnevaluatedExpr: as_term,
}
_CONNECTIVES: dict[Any, Callable[..., Formula]] = {
    boolalg.BooleanTrue: lambda: TRUE,
    boolalg.BooleanFalse: lambda: FALSE,
    sympy.And: all_of,
    sympy.Or: any_of,
    sympy.Not: operator.invert,
    sympy.Implies: operator.rshift,
    sympy.Xor: lambda *formulas: functools.reduce(operator.xor, formulas),
    sympy.Equivalent: lambda first, *others: all_of(first == other for other in others),
    sympy.ITE: ite,
}
# By whether a symbol can be negative, zero and positive.
_SIGNS = {
    (True, False, False): "<",
    (True, True, False): "<=",
    (False, True, False): "=",
    (True, False, True): "/=",
    (False, True, True): ">=",
    (False, False, True): ">",
}


def term_from(expression: Any) -> Term:
    return _Reader().term(expression)


def formula_from(expression: Any) -> Formula:
    return _Reader().formula(expression)


class _Reader:
    def __init__(self) -> None:
        self.term: Callable[[Any], Term] = functools.cache(self._term)

    def _term(self, expression: Any) -> Term:
        if isinstance(expression, sympy.Symbol):
            sign_of(expression)
            is_ours = expression == sympy.Symbol(expression.name, real=True)
            return Real._named(_name(expression), None if is_ours else expression)
        if (rational := _rational(expression)) is not None:
            return number(rational)
        if isinstance(expression, sympy.Pow):
            return self._power(*expression.args)
        if isinstance(expression, sympy.Piecewise):
            return self._piecewise(expression)
        if isinstance(expression, sympy.Poly):
            return self.term(expression.as_expr())
        if isinstance(expression, sympy.CRootOf) and expression.is_real:
            return closed_form(_algebraic(expression))
        if type(expression) in _FUNCTIONS:
            return as_term(_FUNCTIONS[type(expression)](*map(self.term, expression.args)))
        if isinstance(expression, boolalg.Boolean):
            raise TypeError(f"`{expression}` is a formula, where a term is needed")
        raise _refusal(expression)

    def _power(self, base: Any, exponent: Any) -> Term:
        if (power := _rational(exponent)) is None:
            raise InputError(f"an exponent must be a rational number, and `{exponent}` is not")
        if power.denominator % 2 == 0 or power.denominator == 1 or base.is_nonnegative:
            return self.term(base) ** power
        # SymPy's odd root of a negative number is not real. An even root brings that proviso.
        return (self.term(base) ** Fraction(1, 2 * power.denominator)) ** (2 * power.numerator)

    def _piecewise(self, expression: Any) -> Term:
        *pieces, (last, condition) = expression.args
        if condition is not sympy.true:
            raise InputError(f"`{expression}` needs a last piece whose condition is `True`")
        term = self.term(last)
        for value, condition in reversed(pieces):
            term = ite(self.formula(condition), self.term(value), term)
        return term

    def formula(self, expression: Any) -> Formula:
        if isinstance(expression, sympy.Symbol):
            if expression.assumptions0 != {"commutative": True}:
                raise TypeError(f"`{expression}` is a number, where a formula is needed")
            is_ours = not isinstance(expression, sympy.Dummy)
            return Bool._named(_name(expression), None if is_ours else expression)
        if isinstance(expression, sympy.Rel):
            return self._comparison(_RELATIONS[expression.rel_op], *expression.args)
        if type(expression) in _CONNECTIVES:
            return _CONNECTIVES[type(expression)](*map(self.formula, expression.args))
        if isinstance(expression, sympy.Expr | sympy.Poly):
            raise TypeError(f"`{expression}` is a term, where a formula is needed, such as an `Eq`")
        raise _refusal(expression)

    def _comparison(self, relation: str, left: Any, right: Any) -> Formula:
        if isinstance(left, sympy.CRootOf) or left in _INFINITIES:
            left, relation, right = right, relation.translate(_MIRROR), left
        if right in _INFINITIES:
            # SymPy writes an interval with one end in this way.
            return compare(self.term(left) * 0, relation, 1 if right > 0 else -1)
        if isinstance(right, sympy.CRootOf) and right.is_real:
            return compare(self.term(left), relation, _algebraic(right))
        return compare(self.term(left), relation, self.term(right))


def _name(symbol: Any) -> str:
    is_dummy = isinstance(symbol, sympy.Dummy)
    return f"{symbol.name}_{symbol.dummy_index}" if is_dummy else str(symbol.name)


def _rational(value: Any) -> Fraction | None:
    """A `Float` prints only 15 digits, so one that is a float of Python's is read as that is."""
    if isinstance(value, sympy.Float) and sympy.Float(float(value)) == value:
        return exact(float(value))
    return exact(value) if isinstance(value, sympy.Rational | sympy.Float) else None


def _algebraic(root: Any) -> Algebraic:
    return Algebraic(map(int, root.poly.all_coeffs()), root.index)


def _refusal(expression: Any) -> InputError:
    name = expression if expression.is_Atom else type(expression).__name__
    return InputError(
        f"`{name}` is outside real polynomial arithmetic"
        + ("" if expression.is_Atom else f", in `{expression}`")
    )


@functools.lru_cache(maxsize=4096)
def sign_of(symbol: Any) -> str | None:
    """How a symbol compares with 0, once it is taken as real. Other assumptions are refused."""
    try:
        real = sympy.Dummy(**{**symbol.assumptions0, "real": True})
    except ValueError:
        real = None
    if real is None or symbol.is_real is False:
        raise InputError(f"the symbol `{symbol}` is not real")
    for kind in ("integer", "rational", "algebraic", "even", "odd", "prime", "composite"):
        said, by_sign = getattr(real, f"is_{kind}"), getattr(_like(real), f"is_{kind}")
        if said != by_sign:
            raise InputError(
                f"the symbol `{symbol}` has the assumption `{kind}={said}`, "
                "and Budan's variables range over the reals"
            )
    return _SIGNS.get(_signs(real))


def _signs(symbol: Any) -> Any:
    return tuple(
        known is not False for known in (symbol.is_negative, symbol.is_zero, symbol.is_positive)
    )


def _like(symbol: Any) -> Any:
    """A real symbol of which only the same signs are known."""
    kinds = zip(("negative", "zero", "positive"), _signs(symbol), strict=True)
    return sympy.Dummy(real=True, **{kind: False for kind, is_open in kinds if not is_open})


_BACK: dict[str, Callable[..., Any]] = {
    "+": sympy.Add,
    "*": sympy.Mul,
    "-": operator.neg,
    "/": operator.truediv,
    "sqrt": sympy.sqrt,
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
    "<": sympy.Lt,
    "<=": sympy.Le,
    "=": sympy.Eq,
    "/=": sympy.Ne,
    ">=": sympy.Ge,
    ">": sympy.Gt,
    "/\\": sympy.And,
    "\\/": sympy.Or,
    "~": sympy.Not,
    "==>": sympy.Implies,
    "<=>": sympy.Equivalent,
    "true": lambda: sympy.true,
    "false": lambda: sympy.false,
}


def to_sympy(value: Any) -> Any:
    if isinstance(value, Node):
        return _expression(value)
    if isinstance(value, Algebraic):
        return sympy.rootof(
            sympy.Poly(value.polynomial, sympy.Symbol("x")), value.index, radicals=True
        )
    if isinstance(value, Model):
        return {_symbol(name, value._variables.get(name)): to_sympy(value[name]) for name in value}
    if isinstance(value, Elimination):
        return _expression(value.formula)
    if isinstance(value, Solutions | list | tuple):
        return [to_sympy(item) for item in value]
    if isinstance(value, Result):
        raise TypeError(
            "this result has several parts: convert its `model`, or an optimum's `value`"
        )
    if is_array(value):
        return sympy.Matrix(to_sympy(value.tolist()))
    if isinstance(value, bool | sympy.Basic):
        return sympy.sympify(value)
    return _expression(as_term(value))


def _symbol(name: str, variable: Node | None) -> Any:
    if variable is not None and variable._detail[1] is not None:
        return variable._detail[1]
    return sympy.Symbol(name) if isinstance(variable, Bool) else sympy.Symbol(name, real=True)


def _expression(root: Node) -> Any:
    kept, made = shared(root), dict[int, Any]()
    for node in subterms([root], lambda node: flattened(node, kept)):
        made[id(node)] = _applied(node, [made[id(operand)] for operand in flattened(node, kept)])
    return made[id(root)]


def _applied(node: Node, operands: list[Any]) -> Any:
    op, detail = node._op, node._detail
    if op in VARIABLES:
        return _symbol(detail[0], node)
    if op == "number":
        return sympy.Rational(detail.numerator, detail.denominator)
    if op == "power":
        is_odd_root = detail.denominator > 1 and detail.denominator % 2
        root = sympy.real_root if is_odd_root else sympy.root
        return root(operands[0], detail.denominator) ** detail.numerator
    if op == "ite" and isinstance(node, Term):
        return sympy.Piecewise((operands[1], operands[0]), (operands[2], True))
    if op == "ite":
        return sympy.ITE(*operands)
    if op in QUANTIFIERS:
        raise InputError("SymPy has no quantifiers; `qe` gives a formula without them")
    return _BACK[op](*operands)
