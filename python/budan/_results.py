"""Answers, and their evidence."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any, NamedTuple, NoReturn

from . import _native
from ._errors import Unavailable
from ._model import Model, values_from
from ._options import Settings
from ._parts import from_native
from ._script import Script
from ._terms import Formula

_OF_CLAIMS = {"unsat": "valid", "sat": "invalid"}


class Request(NamedTuple):
    """All that it takes to ask a question again."""

    script: Script
    task: str
    objective: str
    settings: Settings

    def run(self, settings: Settings) -> _native.Report:
        return _native.examine(self.script.statements, self.task, self.objective, settings)


class Text(str):
    """Text that a prompt or a notebook shows as it is, without quotes."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str.__str__(self)


class Explanation(Text):
    """Why an answer holds. It is the text, and shows as mathematics in a notebook."""

    latex: str
    """For a document that loads `amsmath`."""
    _is_plain: bool

    def _repr_latex_(self) -> str | None:
        # A notebook sets only the mathematics, and would show any other command as it stands.
        prose = re.sub(r"(?s)\$.*?\$|\\\[.*?\\\]|\\begin\{(\w+\*)\}.*?\\end\{\1\}", "", self.latex)
        return self.latex if self._is_plain and "\\" not in prose else None


class Result:
    """What a question came to. Evidence is worked out when it is asked for, within the limits of
    the question, and `Unavailable` says why if there is none.
    """

    answer: str
    """`sat` or `unsat`; for a claim, `valid` or `invalid`; or `unknown`."""
    reason: str | None
    """Why the answer is no better: for example, that the time ran out."""

    def __init__(self, request: Request, report: _native.Report) -> None:
        self._request = request
        self._report: _native.Report | None = report
        self._verdict, self.reason = report.verdict()
        self.answer = self._verdict
        if any(word == "prove" for word, _ in request.script.statements[-1:]):
            self.answer = _OF_CLAIMS.get(self._verdict, self._verdict)

    def __getstate__(self) -> dict[str, Any]:
        known = {name: getattr(self, name) for name in ("model", "provisos", "warnings")}
        return {**self.__dict__, **known, "_report": None}

    def _source(self, settings: Settings) -> _native.Report:
        """A result that was pickled asks its question again."""
        if self._report is None:
            report = self._request.run(settings)
            if not self._agrees(report):
                raise Unavailable(report.verdict()[1] or "a second run ended differently")
            self._report = report
        return self._report

    def _agrees(self, report: _native.Report) -> bool:
        return report.verdict()[0] == self._verdict

    def _limits(self, timeout: float | None = None) -> Settings:
        return self._request.settings.within(timeout)

    @cached_property
    def model(self) -> Model | None:
        """A solution, or a counterexample to a claim."""
        values = self._source(self._limits()).model()
        if values is None:
            return None
        return Model(values_from(values), self._request.script.variables)

    @cached_property
    def provisos(self) -> list[Formula]:
        """That denominators are not zero and radicands not negative, where the assumptions do not
        plainly imply it. The answer is about the points at which these hold.
        """
        found = self._source(self._limits()).provisos(self._limits())
        return [from_native(parts, self._request.script.variables) for parts in found]

    @cached_property
    def warnings(self) -> list[str]:
        """Signs of a slip, such as a claim whose assumptions contradict each other."""
        return self._source(self._limits()).warnings(self._limits())

    @property
    def goal(self) -> str:
        """The question as a `.goal` file, against which `budan verify` checks the certificate."""
        return Text(self._request.script.text())

    def certificate(self, *, timeout: float | None = None) -> str:
        """The certificate, as JSON."""
        return self._source(self._limits(timeout)).certificate(self._limits(timeout))

    def explanation(self, *, timeout: float | None = None) -> Explanation:
        """Why the answer holds, as a person would say it."""
        from ._latex import is_plain

        text, latex = self._source(self._limits(timeout)).explanation(self._limits(timeout))
        explanation = Explanation(text.rstrip())
        names = re.findall(r"`((?:``|[^`])*)`", self.goal + self._request.objective)
        explanation.latex = latex
        explanation._is_plain = all(is_plain(n) or re.fullmatch(r"%\d+", n) for n in names)
        return explanation

    def rocq(self, *, timeout: float | None = None) -> str:
        """After `valid` or `unsat`, a file for Rocq with the theorem and its proof."""
        return Text(self._source(self._limits(timeout)).rocq(self._limits(timeout)))

    def core(self, *, minimal: bool = False, timeout: float | None = None) -> list[Any]:
        """After `valid` or `unsat`, assumptions that are enough for it, as they were given.

        None can be left out of a `minimal` core.
        """
        places = self._source(self._limits(timeout)).core(minimal, self._limits(timeout))
        return [self._request.script.assumptions[place] for place in places]

    def __eq__(self, other: object) -> bool:
        """It equals its `answer`, which is how it prints."""
        return self.answer == other if isinstance(other, str) else self is other

    def __hash__(self) -> int:
        return hash(self.answer)

    def __bool__(self) -> NoReturn:
        raise TypeError(f"a result has no truth value: compare its `answer`, here {self.answer!r}")

    def _lines(self) -> list[str]:
        if self.reason is not None:
            return [f"{self.answer}: {self.reason}"]
        return [self.answer, *(self.model._lines() if self.model else [])]

    def __repr__(self) -> str:
        lines = self._lines()
        if self.answer not in ("sat", "invalid", "unknown"):
            lines += [f"assuming {proviso!r}" for proviso in self.provisos]
        return "\n".join(lines + [f"warning: {warning}" for warning in self.warnings])
