"""Answers, values and evidence."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction

import pytest

import budan

x, y, a = budan.reals("x y a")
QUESTIONS = {
    "valid": lambda: budan.prove(x**3 >= x, "x >= 1  # text\n  and y > 0", budan.Bool("p")),
    "invalid": lambda: budan.prove(x**3 >= x),
    "sat": lambda: budan.check(x**2 == 2),
    "unsat": lambda: budan.check(x**2 + y**2 < 1, x * y > 1),
    "attained": lambda: budan.maximize(x * y, x**2 + y**2 <= 1),
    "approached": lambda: budan.minimize(x, x > 0),
    "unbounded": lambda: budan.maximize(x, x > y**2),
    "finite": lambda: budan.solve(x**2 == 2, y == x + 1),
    "equivalent": lambda: budan.qe(budan.exists(x, x**2 < a)),
}


@pytest.mark.parametrize("answer", QUESTIONS)
def test_each_kind_of_result_pickles_and_has_a_certificate(answer, verified):
    result = QUESTIONS[answer]()
    copy = pickle.loads(pickle.dumps(result))
    assert result.answer == copy.answer == answer
    assert (repr(copy), copy.model) == (repr(result), result.model)
    assert verified(result)
    assert verified(copy)


def test_a_certificate_is_for_its_own_question(verified):
    assert not verified(budan.check(x**2 + y**2 < 1, x * y > 0), QUESTIONS["unsat"]().certificate())


def test_an_abbreviated_question_has_a_certificate(verified):
    term = x
    for _ in range(300):
        term = 1 - term
    result = budan.prove(term * term >= 0)
    assert "let " in result.goal
    assert verified(result)


def test_missing_evidence_says_why():
    with pytest.raises(budan.Unavailable, match="no refutation"):
        budan.check(x > 0).core()
    with pytest.raises(budan.Unavailable, match="infinitely many"):
        len(budan.solve(x > 0))
    assert list(budan.solve(x**2 == -1)) == []


def test_provisos_and_warnings_are_shown():
    assert repr(budan.prove(x / x == 1)) == "valid\nassuming x /= 0"
    assert "contradict" in budan.prove(x == 7, x > 1, x < 0).warnings[0]


def test_bounds_enclose_the_optimum():
    best = budan.maximize(x + y, x**2 + y**2 <= 1)
    assert best.bounds[0] <= best.value <= best.bounds[1] < best.bounds[0] + 1e-6
    assert best.point == pytest.approx({"x": 0.5**0.5, "y": 0.5**0.5})


def test_an_irrational_value():
    root = budan.check(x**2 == 2, x < 0).model[x]
    assert (root.polynomial, root.index, float(root)) == ((1, 0, -2), 0, -math.sqrt(2))
    assert root.digits(20) == Decimal("-1.41421356237309504880")
    assert (f"{root:.6f}", round(root, 6)) == ("-1.414214", Fraction("-1.414214"))
    assert (int(root), math.floor(root), math.ceil(root)) == (-1, -2, -1)
    assert -math.inf < Fraction(-3, 2) < root < -1.414 < abs(root)
    assert {root, -abs(root), pickle.loads(pickle.dumps(root))} == {budan.Algebraic([2, 0, -4], 0)}
    assert budan.prove(x * root * root == 2 * x).answer == "valid"


@pytest.mark.parametrize("index", range(3))
def test_a_term_compares_with_one_of_several_close_roots(index):
    roots = [budan.Algebraic([10**9, 0, -3000, 1], at) for at in range(3)]
    root, is_root = roots[index], 10**9 * x**3 - 3000 * x + 1 == 0
    assert [point[x] for point in budan.solve(x == root)] == [root]
    assert [point[x] for point in budan.solve(is_root, x < root)] == roots[:index]
    assert [point[x] for point in budan.solve(is_root, root <= x)] == roots[index:]
    assert budan.maximize(x, x <= root).value == budan.minimize(x, x > root).value == root
    assert budan.prove((x != root) == ~(x == root)).answer == "valid"


def test_a_model_evaluates_terms_and_formulas():
    model = budan.check(x**3 == 2, y == 0).model
    assert (model.evaluate(x**6), model.evaluate(x > 2)) == (4, False)
    with pytest.raises(budan.Unavailable, match="not defined"):
        model.evaluate(x / y)
    with pytest.raises(budan.Unavailable, match="`a` has no value"):
        model.evaluate(a + 1)


def test_each_claim_has_its_own_provisos(verified):
    result = budan.prove([x >= 0, "sqrt(x) >= 0"])
    assert result == "invalid"
    assert verified(result)
    assert verified(budan.prove([x**2 >= 0, budan.sqrt(x) >= 0]))
    assert budan.prove([]) == "valid"


def test_irrational_values_have_exact_arithmetic():
    root = budan.Algebraic([1, 0, -1, -1], 0)
    assert (root**3 - root, root * (1 / root), -root + root) == (1, 1, 0)
    assert (root + 0.5).polynomial == (8, -12, -2, -5)
    with pytest.raises(ZeroDivisionError):
        root / 0
