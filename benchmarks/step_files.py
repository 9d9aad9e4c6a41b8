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

import numpy as np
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


def resident(pid: int) -> int:
    """In bytes, with its descendants. Pages that they share count once for each (Linux)."""
    with suppress(OSError):
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * resource.getpagesize()
        lists = [path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children")]
        return own + sum(resident(int(child)) for child in " ".join(lists).split())
    return 0


def cost(*command: object) -> tuple[float, float, float]:
    """Seconds by the clock, seconds of processor time, and bytes."""
    before, began, peak = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter(), 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([str(word) for word in command], **quiet) as process:
        while process.poll() is None:
            peak = max(peak, resident(process.pid))
            time.sleep(0.025)
    elapsed, after = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    assert process.returncode in (0, 1), command
    return elapsed, sum(after[:2]) - sum(before[:2]), peak


def main(repeats: int) -> None:
    if not FOLDER.is_dir():
        print(f"skipped: the public files are not in {FOLDER}")
        return
    for folder in (
        "api",
        "app",
        "geometry",
        "inertia",
    ):  # as an installer does, and did for the peer
        compileall.compile_dir(Path(__file__).parents[1] / folder, quiet=1)
    ratios = []
    for name in FILES:
        ours = GYRADIUS, "mass", FOLDER / name, "--density", 7850, "--json"
        theirs = sys.executable, "-c", PEER, FOLDER / name
        a, b = np.min([[cost(*ours), cost(*theirs)] for _ in range(repeats)], axis=0)
        ratios.append(a / b)
        print(
            f"{name:<28} {a[0]:5.1f} s against {b[0]:4.1f}; processor {a[1]:4.1f} s against "
            f"{b[1]:4.1f}; {a[2] / 1e6:4.0f} MB against {b[2] / 1e6:3.0f}",
            flush=True,
        )
    clock, processor, memory = np.transpose(ratios)
    report("time over CadQuery's: median", np.median(clock), at_most=1)
    report("time over CadQuery's: worst", clock.max(), at_most=2)
    report("processor time over CadQuery's: median", np.median(processor))
    report("processor time over CadQuery's: worst", processor.max())
    report("peak memory over CadQuery's: worst", memory.max(), at_most=2)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3)
