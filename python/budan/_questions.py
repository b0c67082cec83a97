"""The questions that are asked in one call.

An assumption is a formula, text in Budan's language, or a list or an array of those.
"""

from __future__ import annotations

from typing import TypeVar, Unpack

from ._build import items
from ._findings import Elimination, Optimum, Solutions
from ._options import Options, Settings
from ._results import Request, Result
from ._script import Script
from ._terms import Term, TermLike

_Kind = TypeVar("_Kind", bound=Result)


def check(*assumptions: object, **options: Unpack[Options]) -> Result:
    """Whether the assumptions have a real solution: `sat`, `unsat` or `unknown`."""
    return _ask(Result, _assuming(assumptions), "decide", "", options)


def prove(claim: object, *assumptions: object, **options: Unpack[Options]) -> Result:
    """Whether a claim, or each of a list, holds wherever the assumptions do."""
    script = _assuming(assumptions)
    script.claim(claim)
    return _ask(Result, script, "decide", "", options)


def minimize(
    objective: TermLike | str, *assumptions: object, **options: Unpack[Options]
) -> Optimum:
    """The least value of a term where the assumptions hold."""
    script = _assuming(assumptions)
    return _ask(Optimum, script, "minimize", script.objective(objective), options)


def maximize(
    objective: TermLike | str, *assumptions: object, **options: Unpack[Options]
) -> Optimum:
    """The greatest value of a term where the assumptions hold."""
    script = _assuming(assumptions)
    return _ask(Optimum, script, "maximize", script.objective(objective), options)


def solve(*assumptions: object, **options: Unpack[Options]) -> Solutions:
    """All the real solutions of the assumptions, if there are finitely many."""
    assumptions = tuple(items(assumptions))
    if any(isinstance(item, Term) or getattr(item, "is_Symbol", False) for item in assumptions):
        raise TypeError(
            "`solve` takes only formulas, such as `x**2 == 2`, and solves for all their variables"
        )
    return _ask(Solutions, _assuming(assumptions), "solve", "", options)


def qe(*assumptions: object, **options: Unpack[Options]) -> Elimination:
    """A formula without quantifiers that is equivalent to the assumptions."""
    return _ask(Elimination, _assuming(assumptions), "qe", "", options)


def _assuming(assumptions: object) -> Script:
    script = Script()
    script.assume(assumptions)
    return script


def _ask(kind: type[_Kind], script: Script, task: str, objective: str, options: Options) -> _Kind:
    request = Request(script, task, objective, Settings(options))
    return kind(request, request.run(request.settings))
