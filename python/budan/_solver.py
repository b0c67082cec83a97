"""A stack of assumptions, for a run of related questions."""

from __future__ import annotations

import operator
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self, Unpack

from . import _native
from ._errors import InputError
from ._options import Options, Settings
from ._results import Request, Result
from ._script import Mark, Script

_PUSH, _POP = ("push", ""), ("pop", "")


class Solver:
    """A check starts from what earlier ones have found. `with solver:` pushes, and pops at its end.

    A call that fails or is interrupted changes nothing. Calls from several threads take turns.
    """

    def __init__(self, **options: Unpack[Options]) -> None:
        self._settings = Settings(options)
        self._script = Script()
        self._frames: list[Mark] = []
        self._blocks: list[int] = []
        self._native: _native.Solver | None = None
        self._unsent: list[tuple[str, str]] = []
        """Pushes and pops cannot fail, so they wait for the next call of the native solver."""
        self._lock = threading.RLock()

    def __getstate__(self) -> dict[str, Any]:
        copies = {
            "_script": self._script.copy(),
            "_frames": self._frames[:],
            "_blocks": [],
            "_unsent": [],
        }
        return {**self.__dict__, **copies, "_native": None, "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _lock=threading.RLock())

    @contextmanager
    def _turn(self) -> Iterator[_native.Solver]:
        """The script is the record. After a failure, the native solver is rebuilt from it."""
        with self._lock:
            mark, native, self._native = self._script.mark(), self._native, None
            try:
                if native is None:
                    native, self._unsent = _native.Solver(), self._script.statements[:]
                    for frame in reversed(self._frames):
                        self._unsent.insert(frame.statements, _PUSH)
                yield native
            except BaseException:
                self._script.go_back(mark)
                raise
            self._native = native

    @property
    def assumptions(self) -> list[Any]:
        """Those in force, as they were given."""
        return self._script.assumptions[:]

    def add(self, *assumptions: object) -> None:
        """Adds formulas, texts, or lists of those."""
        with self._turn() as native:
            self._assume(assumptions, native)

    def _assume(self, assumptions: object, native: _native.Solver) -> None:
        start = len(self._script.statements)
        self._script.assume(assumptions)
        statements, self._unsent = self._unsent + self._script.statements[start:], []
        if statements:
            native.state(statements)

    def push(self) -> None:
        """Marks the place that `pop` goes back to."""
        with self._turn():
            self._unsent.append(_PUSH)
            self._frames.append(self._script.mark())

    def pop(self, count: int = 1) -> None:
        """Takes back all since the latest `push`, or since several."""
        with self._lock:
            if not 0 <= operator.index(count) <= len(self._frames):
                raise InputError(f"cannot pop {count}: the depth is {len(self._frames)}")
            with self._turn():
                for _ in range(count):
                    self._script.go_back(self._frames.pop())
                    if self._unsent[-1:] == [_PUSH]:
                        self._unsent.pop()
                    else:
                        self._unsent.append(_POP)

    def check(self, *assumptions: object, **options: Unpack[Options]) -> Result:
        """Whether there is a solution. Assumptions and options here hold for this call alone."""
        settings = self._settings.updated(options)
        with self._turn() as native:
            mark = self._script.mark()
            if assumptions:
                self._unsent.append(_PUSH)
            self._assume(assumptions, native)
            request = Request(self._script.copy(), "decide", "", settings)
            result = Result(request, native.check(settings))
            if assumptions:
                self._unsent.append(_POP)
            self._script.go_back(mark)
            return result

    def __enter__(self) -> Self:
        self._blocks.append(len(self._frames))
        self.push()
        return self

    def __exit__(self, *exception: object) -> None:
        self.pop(max(len(self._frames) - self._blocks.pop(), 0))

    def __repr__(self) -> str:
        return f"<Solver: {len(self._script.assumptions)} assumptions, depth {len(self._frames)}>"
