#!/usr/bin/env python3
"""Counts the files that --rocq writes and that Rocq accepts, beside what Rocq's own nra proves.

    benches/rocq.py target/release/budan PROBLEMS... [--every N]

nra gets the statement of each file that was written, after `intros` and with its conjunctions
taken apart. Rocq's times are CPU times of whole processes, one at a time.
"""
import argparse
import collections
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import Ending, timed

NRA = """Proof.
  intros; repeat match goal with H : _ /\\ _ |- _ => destruct H end; repeat split; nra.
Qed.
"""
# Budan may take this many times its limit before it is stopped from outside.
SLACK = 3


def with_nra(text: str) -> str:
    """The first theorem of a file, with nra for its proof."""
    before, _, theorem = text.partition("\nTheorem ")
    statement = theorem.partition("Proof.")[0]
    # A statement mentions the module of steps only for a large subterm that it repeats.
    needed = before if "Steps." in statement else before.partition("Module Rules.")[0]
    # nra's cache would be left in the working folder, and would spare later runs their work.
    return f"{needed}\nUnset Nra Cache.\nTheorem {statement}{NRA}"


def coqc(file: Path, limit: float) -> Ending:
    return timed(["coqc", file], limit, stderr=subprocess.STDOUT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("budan")
    parser.add_argument("problems", nargs="+", type=Path, help="files, or folders of .goal and .smt2 files")
    parser.add_argument("--every", type=int, default=1, help="take every Nth problem")
    parser.add_argument("--limit", type=float, default=10, help="seconds for Budan on one problem")
    parser.add_argument("--rocq-limit", type=float, default=300, help="CPU seconds to check one file")
    parser.add_argument("--nra-limit", type=float, default=10, help="CPU seconds for nra; 0 skips it")
    args = parser.parse_args()
    found = [f for p in args.problems for f in (sorted(p.rglob("*")) if p.is_dir() else [p])]
    files = [file for file in found if file.suffix in (".goal", ".smt2")][:: args.every]
    tally: collections.Counter[str] = collections.Counter()
    times, sizes = [], []
    for file in files:
        with tempfile.TemporaryDirectory() as folder:
            proof, rival = Path(folder) / "proof.v", Path(folder) / "nra.v"
            verb = "prove" if file.suffix == ".goal" else "check"
            command = [args.budan, verb, file, "--jobs", "1", "--timeout", str(args.limit), "--rocq", proof]
            said = timed(command, SLACK * args.limit, stderr=subprocess.STDOUT).output.splitlines()
            tally["proved"] += "valid" in said or "unsat" in said
            if not proof.exists():
                print(f"{file}: not written: {' '.join(said)[:200]}", flush=True)
                continue
            text, checked = proof.read_text(), coqc(proof, args.rocq_limit)
            outcome = "accepted" if checked.status == 0 else "too slow" if checked.stopped else "REJECTED"
            tally.update(["written", outcome])
            times.append(checked.seconds)
            sizes.append(len(text))
            if args.nra_limit > 0:
                rival.write_text(with_nra(text))
                tally["proved by nra"] += coqc(rival, args.nra_limit).status == 0
            print(f"{file}: {outcome}, {len(text)} bytes, {checked.seconds:.1f} s {checked.output[:300]}", flush=True)
    print(f"{len(files):6} problems")
    for name, count in tally.items():
        print(f"{count:6} {name}")
    if times:
        print(f"coqc: median {statistics.median(times):.1f} s, most {max(times):.1f} s")
        print(f"size: median {statistics.median(sizes):.0f} bytes, most {max(sizes)}")
    sys.exit(tally["REJECTED"] > 0)


if __name__ == "__main__":
    main()
