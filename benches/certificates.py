#!/usr/bin/env python3
"""Measures what certificates cost, and how many of them verify.

    benches/certificates.py target/release/budan PROBLEMS... [--strategy S] [--every N]

Each problem is solved, solved again with a certificate, and verified. Times are CPU times of whole
processes, one at a time, so the ratios do not depend on the machine's load.
"""
import argparse
import collections
import statistics
import subprocess
import tempfile
from pathlib import Path

from timing import Ending, timed

STATUSES = {0: "verified", 1: "REJECTED", 3: "trusted"}
# A certificate may take this many times the solver's limit, to write and again to check.
SLACK = 10


def run(command: list[str | Path], limit: float) -> Ending:
    return timed(command, limit, stderr=subprocess.STDOUT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("budan")
    parser.add_argument("problems", nargs="+", type=Path, help="files, or folders of .smt2 files")
    parser.add_argument("--strategy", default="auto")
    parser.add_argument("--every", type=int, default=1, help="take every Nth problem")
    parser.add_argument("--limit", type=float, default=1, help="CPU seconds to solve one problem")
    args = parser.parse_args()
    files = [f for p in args.problems for f in (sorted(p.rglob("*.smt2")) if p.is_dir() else [p])]
    check = [args.budan, "check", "--jobs", "1", "--strategy", args.strategy]
    tally: collections.Counter[tuple[str, str]] = collections.Counter()
    times = []
    with tempfile.TemporaryDirectory() as folder:
        certificate = Path(folder) / "certificate.json"
        for file in files[:: args.every]:
            _, output, solving = run([*check, file], args.limit)
            answer = output.partition("\n")[0]
            if answer not in ("sat", "unsat"):
                continue
            status, output, writing = run([*check, "--certificate", certificate, file], SLACK * args.limit)
            outcome, checking = "not written in time", 0.0
            if status == 0:
                status, output, checking = run([args.budan, "verify", file, certificate], SLACK * args.limit)
                outcome = STATUSES.get(status, "not checked in time")
            tally[answer, outcome] += 1
            if outcome == "verified" and answer == "unsat":
                times.append((solving, writing, checking))
            if outcome != "verified" or max(writing, checking) > 0.2 + 5 * solving:
                seconds = f"{solving:.3f} {writing:.3f} {checking:.3f}"
                print(f"{file}: {answer} {outcome} {seconds} {output.strip()[:150]!r}", flush=True)
    for (answer, outcome), count in sorted(tally.items()):
        print(f"{count:6} {answer} {outcome}")
    if times:
        bases, writings, checkings = zip(*times)
        for name, costs in ("solving with a certificate", writings), ("checking", checkings):
            median = statistics.median(cost / base for cost, base in zip(costs, bases))
            print(f"{name} / solving: median {median:.2f}, total {sum(costs) / sum(bases):.2f}")


if __name__ == "__main__":
    main()
