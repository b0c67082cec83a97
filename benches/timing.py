"""Runs a program under a limit on its CPU time, and measures that time."""
import os
import signal
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import IO, NamedTuple


class Ending(NamedTuple):
    status: int
    output: str
    seconds: float

    @property
    def stopped(self) -> bool:
        return self.status == -signal.SIGPROF


def timed(
    command: Sequence[str | Path], limit: float, stdin: IO[str] | None = None, stderr: int | None = None
) -> Ending:
    child = subprocess.Popen(
        command,
        stdin=stdin or subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=stderr,
        text=True,
        # Only the child can set its timer. That is safe here, since these scripts have one thread.
        preexec_fn=lambda: signal.setitimer(signal.ITIMER_PROF, limit),  # noqa: PLW1509
    )
    assert child.stdout
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    return Ending(os.waitstatus_to_exitcode(status), output, usage.ru_utime + usage.ru_stime)
