#!/usr/bin/env python3
"""Runs tactics, each followed by `mcsat`, on problems of known status, and checks every answer.

    benches/sweep.py BUDAN FOLDER TACTIC...

A tactic gets 20,000 steps and `mcsat` 200,000. Answers are `--certified`, so a certificate that does
not verify in full shows as `unknown`, with its reason. It exits with 1 on a wrong answer.
"""
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

STATUS = re.compile(r"\(set-info\s+:status\s+(\w+)\s*\)")


def sweep(budan: str, script: str, statuses: list[str], tactic: str) -> int:
    strategy = f"when (gd = 0) [within 20000 steps {tactic}]; within 200000 steps mcsat"
    command = [budan, "check", "--jobs", "1", "--certified", "--strategy", strategy, "-"]
    run = subprocess.run(command, input=script, capture_output=True, text=True, check=False)
    answers = run.stdout.split()
    wrong = sum(answer not in (status, "unknown") for answer, status in zip(answers, statuses))
    wrong += abs(len(statuses) - len(answers))
    remarks = Counter(run.stderr.splitlines()).most_common(3)
    print(f"{tactic}: {wrong} wrong, {answers.count('unknown')} unknown of {len(statuses)}", *remarks, flush=True)
    return wrong


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    budan, folder, *tactics = sys.argv[1:]
    texts = [path.read_text() for path in sorted(Path(folder).rglob("*.smt2"))]
    statuses = [STATUS.findall(text)[0] for text in texts]
    script = "\n(reset)\n".join(STATUS.sub("", text).replace("(exit)", "") for text in texts)
    sys.exit(sum(sweep(budan, script, statuses, tactic) for tactic in tactics) > 0)


if __name__ == "__main__":
    main()
