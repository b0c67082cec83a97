"""The solver and the goal."""

import pickle
import random

import pytest

import budan

x, y = budan.reals("x y")


@pytest.mark.parametrize("seed", range(10))
def test_a_solver_agrees_with_fresh_checks(seed):
    rng, solver, stack = random.Random(seed), budan.Solver(), [[]]
    for _ in range(60):
        formula = rng.choice([x, y, x * y, x**2 + y, x - y]) * rng.choice([1, -1]) > rng.randint(
            -3, 1
        )
        step = rng.random()
        if step < 0.4:
            solver.push()
            solver.add(formula)
            stack.append([formula])
        elif step < 0.7 and stack[1:]:
            solver.pop()
            stack.pop()
        elif step < 0.8:
            with pytest.raises(budan.InputError):
                solver.add(formula, "x >")
        elif step < 0.85:
            solver = pickle.loads(pickle.dumps(solver))
        result = solver.check(formula)
        assert result.answer == budan.check(stack, formula).answer
        if result.answer == "unsat":
            assert budan.check(result.core()).answer == "unsat"
        else:
            assert result.model.evaluate(budan.all_of(stack, formula)) is True


def test_a_block_pops_all_that_it_pushed():
    solver = budan.Solver()
    with solver:
        solver.add(budan.Bool("p"))
        solver.push()
        solver.add(x < x - 1)
        refuted = solver.check()
    solver.add(budan.Real("p") > 0)
    assert (solver.check().answer, len(solver.assumptions)) == ("sat", 1)
    assert repr(refuted.core()) == "[x < x - 1]"
    with pytest.raises(budan.InputError, match="depth is 0"):
        solver.pop()


def test_a_goal_is_split_proved_and_extracted(verified):
    goal = budan.Goal(x > 0, claim=x + 1 / x >= 2)
    assert goal.result().answer == "unknown"
    goal.run("interval-split(tm := x, pt := 1)", subgoals=False)
    assert {case.goal for case in goal.cases()} == {"0.0"}
    goal.undo()
    assert [case.goal for case in goal.cases()] == ["0"]
    goal.run("mcsat")
    assert (goal.cases(), goal.result().answer) == ([], "valid")
    assert verified(goal.result())
    replayed = budan.prove(x + 1 / x >= 2, x > 0, definitions=goal.extract("mine"), strategy="mine")
    assert replayed.answer == "valid"


@pytest.mark.parametrize("method", ["run", "focus", "extract"])
def test_an_argument_is_never_a_second_command(method, tmp_path):
    with pytest.raises(budan.InputError):
        getattr(budan.Goal(x > 0), method)("mcsat\nsave made.goal")
    assert not list(tmp_path.iterdir())


def test_a_plot_takes_axes_ranges_and_values():
    z = budan.Real("height")
    goal = budan.Goal(x**2 + y**2 + z**2 < 4)
    picture = goal.plot(x, z, values={x: (-2.5, 2.5), y: 0.5})
    assert "<svg" in picture
    assert "height" in picture
