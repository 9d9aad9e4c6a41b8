"""Timing shared by the benchmarks. Every result is a ratio to a peer in the same run."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

GYRADIUS = str(Path(sys.executable).with_name("gyradius"))
os.environ["GYRADIUS_CACHE"] = "off"  # Otherwise a second try would only read the first's answer.


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of several runs, in seconds: the one that other load disturbed least."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def process_time(*command: object, repeats: int = 3) -> float:
    words = [str(word) for word in command]
    return best_time(lambda: subprocess.run(words, check=True, capture_output=True), repeats)


def report(
    what: str, figure: float, *, at_least: float | None = None, at_most: float | None = None
) -> None:
    """Print one figure beside its target."""
    targets, met = [], True
    if at_least is not None:
        targets.append(f">= {at_least:g}")
        met &= figure >= at_least
    if at_most is not None:
        targets.append(f"<= {at_most:g}")
        met &= figure <= at_most
    verdict = f"target {' and '.join(targets)}: {'met' if met else 'MISSED'}" if targets else ""
    print(f"{what:<72} {figure:>10.4g}  {verdict}", flush=True)


def peak_memory(code: str) -> float:
    """The most memory, in bytes, that a new Python takes to run `code` in this folder (Linux)."""
    probe = f"{code}\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    done = subprocess.run(
        [sys.executable, "-c", probe], cwd=Path(__file__).parent, check=True, capture_output=True
    )
    return 1024 * float(done.stdout.split()[-1])
