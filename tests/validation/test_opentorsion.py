"""Natural frequencies of a geared, branched drive, against openTorsion."""

import numpy as np
import opentorsion as ot
import pytest

from gyradius.inertia.drive import Drive, Link, Mass, natural_modes

# An engine drives a wheel, whose two pinions each drive a load through a shaft.
INERTIAS = {"engine": 1.2, "wheel": 0.4, "left": 0.02, "fan": 0.3, "right": 0.05, "pump": 0.11}
SHAFTS = {(0, 1): 8e4, (2, 3): 1.5e4, (4, 5): 4e4}
TEETH = {1: 60, 2: 20, 4: 45}


def theirs():
    inertias = list(INERTIAS.values())
    wheel = ot.Gear(1, inertias[1], TEETH[1])
    assembly = ot.Assembly(
        [ot.Shaft(a, b, k=stiffness, I=0) for (a, b), stiffness in SHAFTS.items()],
        disk_elements=[ot.Disk(node, inertias[node]) for node in (0, 3, 5)],
        gear_elements=[wheel, *(ot.Gear(n, inertias[n], TEETH[n], parent=wheel) for n in (2, 4))],
    )
    squares, _ = assembly.undamped_modal_analysis()
    return np.sqrt(np.sort(squares.real)[1:])


def test_gears_as_rigid_links():
    names = list(INERTIAS)
    links = [Link(f"shaft {a}", (names[a], names[b]), k) for (a, b), k in SHAFTS.items()]
    links += [
        Link(names[n], ("wheel", names[n]), rigid=True, ratio=TEETH[n] / TEETH[1]) for n in (2, 4)
    ]
    drive = Drive([Mass(*item) for item in INERTIAS.items()], links, duration=1)
    assert [mode.frequency for mode in natural_modes(drive)] == pytest.approx(theirs(), rel=1e-10)


def test_gears_as_ratios_of_elastic_links():
    gears = 0.4 + 0.02 * (60 / 20) ** 2 + 0.05 * (60 / 45) ** 2
    drive = Drive(
        [Mass("engine", 1.2), Mass("gears", gears), Mass("fan", 0.3), Mass("pump", 0.11)],
        [
            Link("input", ("engine", "gears"), 8e4),
            Link("fan", ("gears", "fan"), 1.5e4, ratio=20 / 60),
            Link("pump", ("pump", "gears"), 4e4, ratio=60 / 45, shaft="pump"),
        ],
        duration=1,
    )
    assert [mode.frequency for mode in natural_modes(drive)] == pytest.approx(theirs(), rel=1e-10)
