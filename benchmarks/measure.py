"""Timing and reporting shared by the benchmarks."""

from __future__ import annotations

import os
import subprocess
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    processor_seconds: float


def best_seconds(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """The least time of each work. They take turns, so that they meet the same load."""
    best = [float("inf")] * len(works)
    for _ in range(repeats):
        for position, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[position] = min(best[position], time.perf_counter() - start)
    return best


def process_usage(*commands: Sequence[object], repeats: int = 3) -> list[Usage]:
    """The least time and the peak memory of each command as a whole process, in turns."""
    runs = [[_run(command) for command in commands] for _ in range(repeats)]
    return [
        Usage(
            min(run.seconds for run in own),
            max(run.megabytes for run in own),
            min(run.processor_seconds for run in own),
        )
        for own in zip(*runs, strict=True)
    ]


def _run(command: Sequence[object]) -> Usage:
    words = [str(word) for word in command]
    # Installed packages have their bytecode, so the first run must be free to write xlrel's.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    start = time.perf_counter()
    process = subprocess.Popen(
        words, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, words)
    return Usage(
        time.perf_counter() - start, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime
    )


def verdict(
    what: str, value: float, *, at_most: float | None = None, at_least: float | None = None
) -> bool:
    """Print a figure beside its target, and say whether it is met."""
    met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
    target = f"at most {at_most:g}" if at_most is not None else f"at least {at_least:g}"
    print(f"{what}: {value:.3g} (target: {target}) {'met' if met else 'MISSED'}")
    return met
