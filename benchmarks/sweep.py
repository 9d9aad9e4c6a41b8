"""A sweep of a million flywheels, against rebuilding each in CadQuery."""

import numpy as np
from crusher import CRUSHER
from timing import best_time, peak_memory, report

from gyradius.models import sweep


def million() -> None:
    ranges = {"outer_diameter": (0.2, 0.4), "width": (0.05, 0.2), "bore": (0.04, 0.078)}
    result = sweep(CRUSHER, 7800, {name: np.linspace(*ends, 100) for name, ends in ranges.items()})
    assert result.possible.sum() == 10**6


def main() -> None:
    import cadquery as cq

    rebuild = best_time(lambda: cq.Shape.matrixOfInertia(CRUSHER.solid()), 20)
    ratio = rebuild / (best_time(million) / 1e6)
    report("CadQuery rebuild over a swept design, of a million", ratio, at_least=10_000)
    memory = peak_memory("import sweep; sweep.million()")
    report("Peak memory of that sweep, GB", memory / 1e9, at_most=1)


if __name__ == "__main__":
    main()
