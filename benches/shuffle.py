#!/usr/bin/env python3
"""Copies SMT-LIB problems with new names, and with declarations, assertions and operands reordered.

    benches/shuffle.py PROBLEMS COPIES [SEED]

Each script must have one `check-sat`. Comparing results on the two folders shows how far they depend
on the way that a problem is written.
"""
import random
import re
import sys
from pathlib import Path
from typing import Any

TOKEN = re.compile(r'\|[^|]*\||"(?:[^"]|"")*"|;[^\n]*|[()]|[^\s()]+')
COMMUTATIVE = {"and", "or", "+", "*", "="}
DECLARATIONS = {"declare-fun", "declare-const"}


def read(text: str, rng: random.Random) -> list[Any]:
    """The commands as nested lists, with the operands of commutative operators shuffled."""
    stack: list[list[Any]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")":
            done = stack.pop()
            if done and isinstance(done[0], str) and done[0] in COMMUTATIVE:
                done[1:] = rng.sample(done[1:], len(done) - 1)
            stack[-1].append(done)
        elif not token.startswith(";"):
            stack[-1].append(token)
    return stack[0]


def write(command: list[Any], names: dict[str, str]) -> str:
    words = []
    stack: list[str | list[Any]] = [command]
    while stack:
        item = stack.pop()
        if isinstance(item, list):
            stack += [")", *reversed(item), "("]
        else:
            words.append(names.get(item.strip("|"), item))
    return " ".join(words).replace("( ", "(").replace(" )", ")")


def shuffled(text: str, rng: random.Random) -> str:
    commands = read(text, rng)
    declarations = [c for c in commands if c[0] in DECLARATIONS]
    assertions = [c for c in commands if c[0] == "assert"]
    rng.shuffle(declarations)
    rng.shuffle(assertions)
    names = {c[1].strip("|"): f"n{rng.getrandbits(60):x}" for c in declarations}
    settings = [c for c in commands if c[0] == "set-logic" or c[:2] == ["set-info", ":status"]]
    definitions = [c for c in commands if c[0].startswith("define-")]
    script = settings + declarations + definitions + assertions + [["check-sat"]]
    return "".join(write(command, names) + "\n" for command in script)


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    problems, copies = Path(sys.argv[1]), Path(sys.argv[2])
    rng = random.Random(sys.argv[3] if len(sys.argv) == 4 else 0)
    for path in sorted(problems.rglob("*.smt2")):
        copy = copies / path.relative_to(problems)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(shuffled(path.read_text(errors="replace"), rng))


if __name__ == "__main__":
    main()
