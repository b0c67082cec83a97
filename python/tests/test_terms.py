"""A term means to the prover what it means in Python."""

import operator
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
import sympy

import budan

x, y, z = budan.reals("x y z")
p, q = budan.bools("p q")
POINT = {x: Fraction(-3, 2), y: Fraction(2), z: Fraction(1, 3)}
AT_POINT = [variable == value for variable, value in POINT.items()]
COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]


def random_term(rng, depth):
    """With its value at the point."""
    if depth == 0:
        return rng.choice(list(POINT.items()))
    a, u = random_term(rng, depth - 1)
    k = Fraction(rng.randint(-3, 3), rng.randint(1, 2))
    b, v = rng.choice([random_term(rng, rng.randrange(depth)), (k, k), (a, u)])
    if rng.random() < 0.5 and isinstance(b, Fraction):
        a, u, b, v = b, v, a, u
    n = rng.choice([-2, 1, 2, 3])
    choices = [(a + b, u + v), (a - b, u - v), (a * b, u * v), (-(a * b), -u * v)]
    choices += [(abs(a - b), abs(u - v)), (budan.minimum(a, b), min(u, v))]
    choices += [(a / b, u / v), (a * b**n, u * v**n)] if v else []
    return rng.choice(choices)


def random_formula(rng, depth):
    if depth == 0:
        (a, u), (b, v), compare = random_term(rng, 3), random_term(rng, 2), rng.choice(COMPARISONS)
        return compare(a, b), compare(u, v)
    (f, s), (g, t) = random_formula(rng, depth - 1), random_formula(rng, rng.randrange(depth))
    choices = [(f & g, s and t), (f | g, s or t), (~f, not s), (f >> g, t or not s)]
    choices += [(f ^ g, s != t), (f == g, s == t), (budan.ite(f, g, ~g), s == t)]
    return rng.choice(choices)


@pytest.mark.parametrize("seed", range(100))
def test_a_random_term_keeps_its_value_as_text_as_a_pickle_and_in_sympy(seed):
    term, value = random_term(random.Random(seed), 5)
    for form in (term == value, f"{term} = {value}", pickle.loads(pickle.dumps(term)) == value):
        assert budan.check(form, AT_POINT).answer == "sat"
    values = {budan.to_sympy(variable): value for variable, value in POINT.items()}
    assert budan.to_sympy(term).subs(values) == sympy.Rational(value)


@pytest.mark.parametrize("seed", range(100))
def test_a_random_formula_keeps_its_truth(seed):
    formula, truth = random_formula(random.Random(seed), 3)
    for form in (formula, str(formula)):
        assert budan.check(form, AT_POINT).answer == ("sat" if truth else "unsat")


@pytest.mark.parametrize(
    ("given", "value"),
    [
        (0.1, Fraction(1, 10)),
        (1e-30, Fraction(1, 10**30)),
        (Decimal("-2.50"), Fraction(-5, 2)),
        (numpy.float32(0.1), Fraction(1, 10)),
        (numpy.float64(0.1), Fraction(1, 10)),
        (numpy.int64(7), 7),
        pytest.param(Fraction(10**5000 + 1, 3), Fraction(10**5000 + 1, 3), id="long"),
    ],
)
def test_numbers_stay_exact(given, value):
    assert budan.check(x == given).model[x] == value
    assert budan.check(given == x).model[x] == value


@pytest.mark.parametrize("bad", [float("nan"), float("inf"), Decimal("NaN"), Decimal("1e999999")])
def test_what_is_no_real_number_is_refused(bad):
    with pytest.raises(budan.InputError):
        x + bad


@pytest.mark.parametrize(
    ("slip", "hint"),
    [
        (lambda: 0 < x < 1, "use `&`"),
        (lambda: (x > 0) and (y > 0), "use `&`"),
        (lambda: max(x, y), "budan.maximum"),
        (lambda: x > 0 & y > 0, "bind tightly"),
        (lambda: x ^ 2, r"`\*\*`"),
        (lambda: x == "y", "not str"),
        (lambda: x == 1j, "not complex"),
        (lambda: budan.check(x + 1), "is a term"),
        (lambda: budan.minimize(x > 1), "is a formula"),
        (lambda: budan.forall(x + 1, x > 0), "binds variables"),
        (lambda: budan.check(x > 0, timout=1), "no option `timout`"),
        (lambda: bool(budan.prove(x > 0)), "compare its `answer`"),
    ],
)
def test_a_slip_gets_a_hint(slip, hint):
    with pytest.raises(TypeError, match=hint):
        slip()


def test_long_deep_and_shared_terms_are_no_danger():
    long = sum(x * k - y for k in range(50_000))
    deep = doubled = x
    for _ in range(20_000):
        deep = -(deep + 1)
    for _ in range(200):
        doubled = doubled + doubled
    for claim in (long == 1249975000 * x - 50_000 * y, deep == x, doubled == 2**200 * x):
        assert budan.prove(pickle.loads(pickle.dumps(claim))).answer == "valid"
        assert repr(claim).endswith("…")
        assert claim._repr_latex_() is None


NAMES = [
    "xy",
    "true",
    "and",
    "forall",
    "_3",
    "x > 0",
    "a`b",
    "# c",
    "sqrt",
    "<b>$\\href",
    "θ",
    "x_sq",
]


@pytest.mark.parametrize("name", NAMES)
def test_any_name_is_one_variable(name, verified):
    odd = budan.Real(name)
    result = budan.check(odd == 5, budan.exists([x, y], (x * y == 1) & (odd > x * y)))
    assert result.model == {name: 5}
    assert verified(result)
    assert budan.check(str(odd == 5)).model == {name: 5}
    assert budan.check(~budan.Bool(name)).model == {name: False}


def test_a_name_has_one_sort():
    with pytest.raises(budan.InputError, match="both a real and a Boolean"):
        budan.check(x > 0, budan.Bool("x"))


def test_boolean_variables_can_be_free_or_bound():
    assert budan.check(p ^ q, p).model == {"p": True, "q": False}
    assert budan.prove(budan.forall(p, budan.exists(q, p != q))).answer == "valid"


def test_a_notebook_gets_users_names_only_as_text():
    odd = budan.Real("<script>$\\href{a}{b}")
    assert (odd > 0)._repr_latex_() is None
    assert budan.prove(odd**2 >= 0).explanation()._repr_latex_() is None
    goal = budan.Goal(odd**2 + x**2 < 1)
    assert "<script>" not in goal._repr_html_() + goal.plot()
    plain = budan.Real("alpha_1") ** 2 / 2 < budan.sqrt(x)
    assert plain._repr_latex_() == r"$\displaystyle \frac{{{\alpha}_{1}}^{2}}{2} \lt \sqrt{x}$"


def test_arrays_of_terms():
    v, matrix = budan.array("v", 2), numpy.array([[1, 1], [1, -1]], dtype=numpy.float32) / 10
    assert list(budan.solve(matrix @ v == [3, 1])) == [{"v_0": 20, "v_1": 10}]
    assert budan.prove(numpy.linalg.norm(v) >= numpy.abs(v).max()).answer == "valid"
    assert budan.prove((v >= 0).all() >> (v.sum() >= 0)).answer == "valid"
    assert budan.prove(numpy.array([x, y]) @ numpy.array([x, y]) >= 0).answer == "valid"
    assert budan.minimize(x, numpy.array([1, 2.5]) <= x).value == 2.5


def test_numbers_in_arrays_stay_exact():
    v, matrix = budan.array("v", 2), budan.array([[1, 2], [3, 4]])
    single = numpy.array([0.1, 0.2], dtype=numpy.float32)
    for claim in (
        matrix / 3 @ v * 3 == matrix @ v,
        budan.array([0.1]) + 0.2 == 0.3,
        (budan.array([2]) ** 0.5) ** 2 == 2,
        (v * [2**60 + 1, 0.5])[0] == (2**60 + 1) * v[0],
        numpy.dot(single, v) == 0.1 * v[0] + 0.2 * v[1],
        numpy.outer(v, v).diagonal() >= 0,
    ):
        assert budan.prove(claim).answer == "valid"
    assert budan.check(v == [1, 2]).model.evaluate(matrix @ v).tolist() == [5, 11]


def test_text_may_use_a_boolean_variable_that_comes_later():
    assert budan.check("p", ~p).answer == "unsat"
    assert budan.prove(p, "p").answer == "valid"


def test_a_line_with_two_readings_is_refused():
    with pytest.raises(budan.InputError, match="line 2 is ambiguous"):
        budan.check("x > 1\n-y > 1")
    assert budan.check("(x = 1\n-y) and\n-y = 2").model[x] == 3
