#!/usr/bin/env python3
"""Draws a cactus plot as SVG: for each solver, how many problems it solves within each time.

    benches/cactus.py RESULTS.csv > cactus.svg

The table has a row for each run, with the columns `solver`, `verdict` and `wall` (seconds).
"""
import csv
import html
import math
import sys
from collections import defaultdict
from collections.abc import Iterator

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 720, 420, 60, 690, 20, 370
FASTEST, SLOWEST = 0.001, 10
COLOURS = ["#0072b2", "#56b4e9", "#d55e00", "#009e73", "#cc79a7", "#e69f00"]


def across(seconds: float) -> float:
    share = math.log(max(seconds, FASTEST) / FASTEST) / math.log(SLOWEST / FASTEST)
    return round(LEFT + share * (RIGHT - LEFT), 1)


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#222") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{html.escape(words)}</text>'


def plot(times: dict[str, list[float]]) -> Iterator[str]:
    most = 50 * math.ceil(max(map(len, times.values())) / 50)

    def up(count: int) -> float:
        return round(BOTTOM - count / most * (BOTTOM - TOP), 1)

    yield f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="13">'
    yield f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>'
    for seconds in (0.001, 0.01, 0.1, 1, 10):
        yield f'<path d="M{across(seconds)} {TOP}V{BOTTOM}" stroke="#ddd"/>'
        yield text(across(seconds), BOTTOM + 18, f"{seconds} s")
    for count in range(0, most + 1, 50):
        yield f'<path d="M{LEFT} {up(count)}H{RIGHT}" stroke="#ddd"/>'
        yield text(LEFT - 8, up(count) + 4, str(count), "end")
    yield text((LEFT + RIGHT) / 2, HEIGHT - 10, "Problems solved within a time")
    for place, (solver, solved) in enumerate(times.items()):
        colour = COLOURS[place % len(COLOURS)]
        points = " ".join(f"{across(t)},{up(n)}" for n, t in enumerate(sorted(solved), 1))
        yield f'<polyline points="{points} {RIGHT},{up(len(solved))}" fill="none" stroke="{colour}" stroke-width="2"/>'
        yield text(RIGHT - 10, BOTTOM - 18 * (len(times) - place), f"{solver}: {len(solved)}", "end", colour)
    yield "</svg>"


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    times = defaultdict(list)
    with open(sys.argv[1], newline="") as table:
        for row in csv.DictReader(table):
            if row["verdict"] in ("sat", "unsat"):
                times[row["solver"]].append(float(row["wall"]))
    print("\n".join(plot(times)))


if __name__ == "__main__":
    main()
