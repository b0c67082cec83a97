"""Limits, threads and signals. No test here asserts a time."""

import _thread
import itertools
import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import budan

x = budan.Real("x")


def kissing():
    """Whether 25 spheres can touch one in four dimensions, which no strategy decides."""
    points = [[budan.Real(f"p{i}_{k}") for k in range(4)] for i in range(25)]
    pairs = itertools.combinations(points, 2)
    apart = [sum((s - t) ** 2 for s, t in zip(*pair, strict=True)) >= 1 for pair in pairs]
    return [*apart, *(sum(s**2 for s in point) == 1 for point in points)]


def test_threads_have_their_own_limits_and_python_goes_on():
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(budan.check, kissing(), timeout=1)
        answers = []
        while not slow.done():
            answers.append(budan.prove(x**4 + 1 > x).answer)
    assert set(answers) == {"valid"}
    assert slow.result().answer == "unknown"
    assert "time" in slow.result().reason


def test_a_memory_limit_gives_its_reason():
    assert "memory" in budan.check(kissing(), memory=1).reason


@pytest.mark.parametrize("timeout", [0, -1, float("nan")])
def test_a_limit_must_be_positive(timeout):
    with pytest.raises(budan.InputError, match="`timeout` must be above 0"):
        budan.check(x > 0, timeout=timeout)


def test_ctrl_c_stops_a_check_and_the_solver_goes_on():
    solver = budan.Solver()
    solver.add(x > 1)
    hard = kissing()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.5, _thread.interrupt_main).start()
        solver.check(hard)
    assert (solver.check().answer, solver.check(x < 0).answer) == ("sat", "unsat")


def test_importing_catches_no_signal_and_loads_nothing_optional():
    code = """
import sys
def caught():
    return [line for line in open("/proc/self/status") if line.startswith("SigCgt")]
before = caught()
import budan
assert caught() == before
assert not {"sympy", "numpy"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_processes_take_formulas_and_give_results():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        results = list(pool.map(budan.check, [x**2 == k for k in (-1, 2)]))
    assert [result.answer for result in results] == ["unsat", "sat"]
    assert results[1].model[x].polynomial == (1, 0, -2)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_gets_a_worker_of_its_own():
    assert budan.check(x > 0).answer == "sat"
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        assert pool.submit(budan.check, x**2 < 0).result(timeout=60).answer == "unsat"
