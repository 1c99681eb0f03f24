"""Times a command as a whole process, start-up included."""

import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

BERTHWAVE = (sys.executable, "-m", "berthwave")


@dataclass(frozen=True, order=True)
class Cost:
    """Wall time, and the peak resident memory of the largest process."""

    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:6.2f} s {self.megabytes:6.0f} MB"


def cost(command: Sequence[str | Path], **environment: str) -> Cost:
    """Run the command once. It must succeed."""
    # Without bytecode on disk, each start would compile what a user's install has compiled.
    inherited = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    began = time.perf_counter()
    with subprocess.Popen(
        command, env=inherited | environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed:\n{output.decode()}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(time.perf_counter() - began, usage.ru_maxrss * unit / 1e6)


def fresh(command: Sequence[str | Path], out: Path) -> Cost:
    """One run, into an empty folder and with no earlier writing pending."""
    shutil.rmtree(out, ignore_errors=True)
    os.sync()
    return cost(command)


def in_turns(jobs: Sequence[tuple[Sequence[str | Path], Path]], rounds: int) -> list[Cost]:
    """The median of each (command, out). They alternate, so that a slow minute falls on all."""
    costs = [[fresh(*job) for job in jobs] for _ in range(rounds)]
    return [statistics.median_low(each) for each in zip(*costs, strict=True)]


def typical(command: Sequence[str | Path], out: Path, repeats: int = 5) -> Cost:
    """The median of some runs."""
    return in_turns([(command, out)], repeats)[0]
