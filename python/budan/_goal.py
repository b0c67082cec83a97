"""A goal to explore a step at a time, as at the toplevel."""

from __future__ import annotations

import operator
import re
from collections.abc import Mapping
from typing import Any, NamedTuple, NoReturn, Unpack

from . import _native
from ._errors import InputError
from ._model import name_of
from ._numbers import exact, write_fraction
from ._options import Options, Settings
from ._parts import from_native
from ._results import Request, Result, Text
from ._script import Script, safe_name
from ._terms import Formula


class Case(NamedTuple):
    """A case that no tactic has decided or split."""

    goal: str
    """The goal that has it, such as `0.2`."""
    number: int
    formula: Formula


class Plot(str):
    """The text of an SVG picture, which a notebook shows."""

    __slots__ = ()

    def _repr_svg_(self) -> str:
        return str(self)

    def __repr__(self) -> str:
        return f"<Plot: {len(self)} characters of SVG>"


class Goal:
    """The goal of deciding some assumptions, or of proving a claim from them.

    A notebook shows its tree and its plot.
    """

    def __init__(
        self, *assumptions: object, claim: object = None, **options: Unpack[Options]
    ) -> None:
        script = Script()
        script.assume(assumptions)
        if claim is not None:
            script.claim(claim)
        self._request = Request(script, "decide", "", Settings(options))
        self._native = _native.Goal(script.statements, self._request.settings)
        self._command("build-gs")

    def _command(self, text: str, timeout: float | None = None) -> Text:
        return Text(self._native.command(text, self._request.settings.within(timeout)))

    def run(self, strategy: str, *, subgoals: bool = True, timeout: float | None = None) -> str:
        """Runs a tactic or a strategy on the open cases of the active goal, and again on the
        `subgoals` that it makes. Gives what changed, in words.
        """
        return Text(self._native.run(strategy, subgoals, self._request.settings.within(timeout)))

    def cases(self) -> list[Case]:
        """The open cases of the goal and of its undecided subgoals."""
        variables, found = (
            self._request.script.variables,
            self._native.cases(self._request.settings),
        )
        return [Case(goal, number, from_native(parts, variables)) for goal, number, parts in found]

    def focus(self, goal: str) -> None:
        """Makes a goal the active one. Goal `0.2` is the subgoal of case 2 of goal `0`."""
        if not re.fullmatch(r"[0-9]+(\.[0-9]+)*", goal):
            raise InputError(f"{goal!r} is not the name of a goal, as `0` and `0.2` are")
        self._command(f"cg {goal}")

    def undo(self) -> None:
        """Takes back the last change."""
        self._command("undo")

    def redo(self) -> None:
        """Takes back an `undo`."""
        self._command("redo")

    def suggest(self) -> str:
        """What each tactic would do to the first open case, the most promising first."""
        return self._command("suggest")

    def extract(self, name: str, *, timeout: float | None = None) -> str:
        """Defines a strategy from the steps so far. Gives its text, to be used as `definitions`."""
        if not re.fullmatch(r"[^\W\d][\w?-]*", name):
            raise InputError(f"{name!r} cannot name a strategy")
        self._command(f"extract {name}", timeout)
        return self._command(f"strategy {name}")

    def tree(self) -> str:
        """The tree of goals and cases, drawn in text."""
        return self._command("tree")

    def plot(
        self, *axes: object, case: int | None = None, values: Mapping[Any, Any] | None = None
    ) -> Plot:
        """Draws a case in one or two variables. `values` maps a variable on an axis to the pair of
        its ends, and any other to a number.
        """
        words = [] if case is None else [str(operator.index(case))]
        words += [safe_name(name_of(axis)) for axis in axes]
        for variable, value in (values or {}).items():
            ends = value if isinstance(value, tuple | list) else [value]
            words.append(safe_name(name_of(variable)) + "=" + "..".join(map(_number, ends)))
        return Plot(self._native.plot(" ".join(words), self._request.settings))

    def result(self) -> Result:
        """The answer so far, with the evidence of the steps that were taken."""
        return Result(self._request, self._native.report(self._request.settings))

    def __reduce__(self) -> NoReturn:
        raise TypeError("a goal does not pickle: send its formulas and the strategy from `extract`")

    def __repr__(self) -> str:
        return str(self.tree())

    def _repr_html_(self) -> str:
        import base64
        import html

        tree = f"<pre>{html.escape(self.tree())}</pre>"
        try:
            picture = base64.b64encode(self.plot().encode()).decode()
        except InputError:
            return tree
        return f'{tree}<img alt="The plot" src="data:image/svg+xml;base64,{picture}">'


def _number(value: object) -> str:
    if (rational := exact(value)) is None:
        raise TypeError(f"a plot takes rational numbers, not {type(value).__name__}")
    return write_fraction(rational)
