"""Drives Budan from pySMT, through push, pop and models.

    python pysmt_client.py budan check -
    python pysmt_client.py ./prover
"""
import sys

from pysmt.logics import QF_NRA
from pysmt.shortcuts import GT, LT, Equals, Real, Solver, Symbol, get_env
from pysmt.typing import REAL

get_env().factory.add_generic_solver("budan", sys.argv[1:], [QF_NRA])
x, y = Symbol("x", REAL), Symbol("y", REAL)

with Solver(name="budan", logic=QF_NRA) as solver:
    solver.add_assertion(Equals(x * x, Real(4)))
    solver.add_assertion(Equals(x * y, Real(1)))

    solver.push()
    solver.add_assertion(GT(y, Real(1)))
    assert not solver.solve()
    solver.pop()

    solver.add_assertion(LT(x, Real(0)))
    assert solver.solve()
    print(solver.get_value(x), solver.get_model()[y])  # -2.0 -1/2
