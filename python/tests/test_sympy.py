"""SymPy's expressions and assumptions."""

import pickle

import pytest
import sympy
from sympy import Eq, Symbol

import budan

t, u = sympy.symbols("t u")


@pytest.mark.parametrize(
    ("assumptions", "signs"),
    [
        ({}, [-1, 0, 1]),
        ({"real": True}, [-1, 0, 1]),
        ({"positive": True}, [1]),
        ({"nonnegative": True}, [0, 1]),
        ({"negative": True}, [-1]),
        ({"nonzero": True}, [-1, 1]),
        ({"positive": False}, [-1, 0]),
        ({"nonnegative": False}, [-1]),
        ({"zero": True}, [0]),
    ],
)
def test_a_sign_is_an_assumption_or_a_range(assumptions, signs):
    symbol, x = Symbol("s", **assumptions), budan.Real("x")
    assert [point[symbol] for point in budan.solve(x == symbol, x**3 == x)] == signs
    assert [p[x] for p in budan.solve(budan.exists(symbol, x == symbol), x**3 == x)] == signs
    others = [sign for sign in (-1, 0, 1) if sign not in signs]
    assert [p[x] for p in budan.solve(budan.forall(symbol, x != symbol), x**3 == x)] == others


@pytest.mark.parametrize(
    ("expression", "named"),
    [
        (Symbol("n", integer=True), "`n` has the assumption `integer=True`"),
        (Symbol("n", irrational=True), "`n` has the assumption"),
        (Symbol("w", imaginary=True), "`w` is not real"),
        (Symbol("A", commutative=False), "`A` is not real"),
        (sympy.sin(t) + 1, "`sin`"),
        (sympy.Function("f")(t), "`f`"),
        (sympy.pi * t, "`pi`"),
        (sympy.oo, "`oo`"),
        (sympy.I * t, "`I`"),
        (2**t, "`t` is not"),
        (sympy.Piecewise((1, t > 0)), "last piece"),
        (t - Symbol("t", positive=True), "two different variables are named `t`"),
    ],
)
def test_what_is_not_real_arithmetic_is_refused_by_name(expression, named):
    with pytest.raises(budan.InputError, match=named):
        budan.minimize(expression)


def test_functions_keep_their_meaning():
    assert budan.prove(Eq(sympy.sign(t) * t, sympy.Max(t, -t))).answer == "valid"
    assert budan.prove(Eq(sympy.Piecewise((t, t > 0), (-t, True)), abs(t))).answer == "valid"
    assert budan.check(Eq(sympy.cbrt(t), -2)).answer == "unsat"
    assert budan.check(Eq(sympy.real_root(t, 3), -2)).model[t] == -8
    assert budan.check(Eq(t, sympy.Float("0.1") * u), Eq(u, 30)).model[t] == 3


def test_results_come_back_over_the_same_symbols():
    found = pickle.loads(pickle.dumps(budan.qe(budan.exists(t, Eq(t**2, u - 1)))))
    assert budan.to_sympy(found).as_set() == sympy.Interval(1, sympy.oo)
    assert budan.to_sympy(budan.check(Eq(t**2, 2), t > 0).model) == {t: sympy.sqrt(2)}
    root = budan.to_sympy(budan.check(Eq(t**5, t + 1)).model[t])
    assert budan.prove(t**5 > t, t > root).answer == "valid"


def test_a_comparison_that_sympy_has_made_gets_a_warning():
    with pytest.warns(UserWarning, match="write `Eq"):
        budan.check(t == 1)


def test_floats_intervals_and_round_trips():
    assert budan.prove(t * 1.0000000000000002 > t, t > 0) == "valid"
    assert budan.check(sympy.solve(t**2 > 1), abs(t) < 1) == "unsat"
    assert budan.prove(t > 1, sympy.CRootOf(u**3 - u - 1, 0) < t) == "valid"
    x, p = budan.Real("x"), budan.Bool("p")
    assert budan.check(budan.to_sympy((x > 0) & p), (x < 0) | ~p) == "unsat"
    with pytest.raises(TypeError, match="`n` is a number"):
        budan.check(Symbol("n", integer=True))
