"""A question as the statements of a goal file, which is how the prover gets it."""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Iterable
from typing import NamedTuple

from ._build import items, range_of
from ._errors import InputError
from ._node import QUANTIFIERS, VARIABLES, Node, flattened, is_free, subterms
from ._terms import as_formula, as_term
from ._text import Binding, Layout, Notation, quoted

# A subterm gets an abbreviation if it is used twice and has this many parts, or is this deep.
_LARGE, _DEEP = 24, 100
_COMPLETE = re.compile(r"[\w)\]|'](?<!\band)(?<!\bor)(?<!\bnot)(?<!\bimplies)$")


class Mark(NamedTuple):
    """How long each part of a script was."""

    statements: int
    assumptions: int
    variables: int
    ranged: int


class Script:
    """A method that fails may leave part of its work: go back to a mark."""

    def __init__(self) -> None:
        self.statements: list[tuple[str, str]] = []
        self.assumptions: list[object] = []
        """For each `assert`, what the user gave, or the range of a SymPy symbol."""
        self.variables: dict[str, Node] = {}
        self._ranged: dict[str, None] = {}
        self._marked = 0

    def __getstate__(self) -> dict[str, object]:
        # Only formulas are sure to pickle at any depth.
        plain = [a if isinstance(a, str) else as_formula(a) for a in self.assumptions]
        return {**self.__dict__, "assumptions": plain}

    def copy(self) -> Script:
        other = Script()
        other.statements, other.assumptions = self.statements[:], self.assumptions[:]
        other.variables, other._ranged = self.variables.copy(), self._ranged.copy()
        return other

    def mark(self) -> Mark:
        """Declarations go as early as they can, for text to use, but not before a mark."""
        self._marked = len(self.statements)
        return Mark(
            len(self.statements), len(self.assumptions), len(self.variables), len(self._ranged)
        )

    def go_back(self, mark: Mark) -> None:
        self._marked = mark.statements
        del self.statements[mark.statements :], self.assumptions[mark.assumptions :]
        while len(self.variables) > mark.variables:
            self.variables.popitem()
        while len(self._ranged) > mark.ranged:
            self._ranged.popitem()

    def assume(self, formulas: object) -> None:
        for formula in items(formulas):
            text = self._text(formula)
            self.statements.append(("assert", text))
            self.assumptions.append(formula)

    def claim(self, claims: object) -> None:
        """Each has its own provisos. They stand last, after the ranges that they need."""
        texts = [self._text(claim) for claim in items(claims)]
        self.statements += [("prove", text) for text in texts or ["true"]]

    def _text(self, formula: object) -> str:
        _warn_if_evaluated(formula)
        return (
            _one_formula(formula)
            if isinstance(formula, str)
            else self._written(as_formula(formula))
        )

    def objective(self, term: object) -> str:
        return term if isinstance(term, str) else self._written(as_term(term))

    def text(self) -> str:
        def closed(text: str) -> str:
            return f"({text}\n)" if "\n" in text else text

        return "".join(f"{word} {closed(text)}\n" for word, text in self.statements)

    def _written(self, root: Node) -> str:
        """States first the declarations, ranges and abbreviations that it needs."""
        notation = _Abbreviating(root)
        nodes = list(subterms([root], lambda node: flattened(node, notation.kept)))
        self._declare(nodes, root)
        sizes: dict[int, tuple[int, int]] = {}
        for node in nodes:
            parts = [sizes[id(operand)] for operand in flattened(node, notation.kept)]
            size = 1 + sum(part[0] for part in parts)
            depth = 1 + max((part[1] for part in parts), default=0)
            if depth > _DEEP or size > _LARGE and id(node) in notation.kept:
                name = quoted(f"%{len(self.statements)}")
                self.statements.append(("let", f"{name} = {notation.write(node)}"))
                notation.abbreviations[id(node)] = name
                size = depth = 1
            sizes[id(node)] = size, depth
        return notation.write(root)

    def _declare(self, nodes: Iterable[Node], root: Node) -> None:
        variables, bound = [], set[int]()
        for node in nodes:
            if node._op in VARIABLES:
                variables.append(node)
            elif node._op in QUANTIFIERS:
                bound.update(map(id, node._args[:-1]))
        for variable in variables:
            self._learn(variable)
        for variable in variables:
            name, found = variable._detail[0], range_of(variable)
            if found is None or name in self._ranged:
                continue
            if id(variable) not in bound or is_free(variable, root):
                self._ranged[name] = None
                self.statements.append(("assert", _Abbreviating(found).write(found)))
                self.assumptions.append(found)

    def _learn(self, variable: Node) -> None:
        name = variable._detail[0]
        known = self.variables.get(name)
        if known is None:
            self.variables[name] = variable
            if variable._op == "bool":
                self.statements.insert(self._marked, ("bools", safe_name(name)))
        elif known._op != variable._op:
            raise InputError(f"`{name}` is the name of both a real and a Boolean variable")
        elif known is not variable:
            raise InputError(
                f"two different variables are named `{name}`: SymPy's symbols differ if their "
                "assumptions do, and a variable from `reals` is the symbol with `real=True`"
            )


def safe_name(name: str) -> str:
    """In quotes, no name is taken for a keyword or for a product of letters."""
    return name if len(name) == 1 and name.isascii() and name.isalpha() else quoted(name)


class _Abbreviating(Notation):
    def __init__(self, root: Node) -> None:
        super().__init__(root)
        self.abbreviations: dict[int, str] = {}

    def layout(self, node: Node) -> Layout:
        name = self.abbreviations.get(id(node))
        return super().layout(node) if name is None else (Binding.ATOM, [name])

    def opposite(self, node: Node) -> Node | None:
        return None if id(node) in self.abbreviations else super().opposite(node)

    def name(self, name: str) -> str:
        return safe_name(name)


def _one_formula(text: str) -> str:
    """Refuses a line that a goal file would read as a new formula, and `-f` as more of the last."""
    depth, previous = 0, ""
    for number, line in enumerate(text.split("\n") if "\n" in text else [], 1):
        line = re.sub(r"`[^`]*`|(#.*)", lambda part: "" if part[1] else "x", line).strip()
        if depth == 0 and re.match(r"[-+−(]", line) and _COMPLETE.search(previous):
            cause = "it could start a formula or go on with one; give a list, or use brackets"
            raise InputError(f"line {number} is ambiguous: {cause}", cause, (number, 1))
        depth += sum(map(line.count, "([")) - sum(map(line.count, ")]"))
        previous = line or previous
    return text


def _warn_if_evaluated(formula: object) -> None:
    if not isinstance(formula, bool) or "sympy" not in sys.modules:
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    hint = "SymPy's `==` and `!=` compare at once, so write `Eq(a, b)` or `Ne(a, b)`"
    warnings.warn(f"a formula is Python's `{formula}`: {hint}", stacklevel=level)
