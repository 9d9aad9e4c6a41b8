"""`gyradius mass`, with all its checks, beside plain CadQuery on the largest public STEP files.

Both are whole processes. Memory is the most that a process and its children hold at one time.
Each figure is the best of three tries, or of the number given; one takes a minute and a half.
"""

import compileall
import resource
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
from timing import GYRADIUS, report

FOLDER = Path(__file__).parents[2] / "shared" / "data" / "cad"
# The eight largest in which CadQuery finds a solid.
FILES = (
    *("extruder.step", "shredder.step", "ventilator.stp", "nist_ctc_04.stp", "stepper-motor.step"),
    *("shredder-shaft.step", "connector.step", "nist_ctc_01_asme1_ap242.stp"),
)
PEER = """
import sys, cadquery as cq
shape = cq.importers.importStep(sys.argv[1]).val()
print(shape.Volume(), cq.Shape.matrixOfInertia(shape))
"""


class Cost(NamedTuple):
    clock: float  # seconds
    processor: float  # seconds
    memory: float  # bytes; a page that processes share counts once
    resident: float  # bytes; such a page counts once for each of them

    def __str__(self) -> str:
        times = f"{self.clock:.1f} s, {self.processor:.1f} s of processor"
        return f"{times}, {self.memory / 1e6:.0f} MB ({self.resident / 1e6:.0f} MB resident)"


def held_by(pid: int) -> np.ndarray:
    """The proportional and the resident memory of a process and its descendants (Linux)."""
    with suppress(psutil.Error):
        family = psutil.Process(pid), *psutil.Process(pid).children(recursive=True)
        sizes = [process.memory_full_info() for process in family]
        return np.sum([(size.pss, size.rss) for size in sizes], axis=0)
    return np.zeros(2)


def cost(*command: object) -> Cost:
    before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    peak, quiet = np.zeros(2), {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([str(word) for word in command], **quiet) as process:
        while process.poll() is None:
            peak = np.maximum(peak, held_by(process.pid))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.25)  # looking more often would take a core from the work
    elapsed, after = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    assert process.returncode in (0, 1), command
    return Cost(elapsed, sum(after[:2]) - sum(before[:2]), *peak)


def compile_sources() -> None:
    """As an installer does, and did for the peer."""
    for folder in ("api", "app", "geometry", "inertia"):
        compileall.compile_dir(Path(__file__).parents[1] / folder, quiet=1)


def main(repeats: int) -> None:
    if not FOLDER.is_dir():
        print(f"skipped: the public files are not in {FOLDER}")
        return
    compile_sources()
    ratios = []
    for name in FILES:
        ours = GYRADIUS, "mass", FOLDER / name, "--density", 7850, "--json"
        theirs = sys.executable, "-c", PEER, FOLDER / name
        a, b = np.min([[cost(*ours), cost(*theirs)] for _ in range(repeats)], axis=0)
        ratios.append(a / b)
        print(f"{name:<28} {Cost(*a)}; CadQuery: {Cost(*b)}", flush=True)
    clock, processor, memory, resident = np.transpose(ratios)
    report("time over CadQuery's: median", np.median(clock), at_most=1)
    report("time over CadQuery's: worst", clock.max(), at_most=1.5)
    report("processor time over CadQuery's: median", np.median(processor))
    report("processor time over CadQuery's: worst", processor.max())
    report("peak memory over CadQuery's: worst", memory.max(), at_most=1.5)
    report("the same with shared pages counted in each process", resident.max())


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3)
