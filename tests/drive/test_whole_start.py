"""Bounds and torque limits that outlast the run, and the spread of the results."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from gyradius.inertia import Estimate
from gyradius.inertia.drive import Clutch, Drive, Link, Mass, Motor, simulate, torque_limit
from gyradius.inertia.drive.questions.bound import amplitude_bound
from gyradius.inertia.drive.questions.uncertainty import MeasuredInput, spread
from gyradius.inertia.quantities.estimate import Toleranced


def knitting(torque=48.6, duration=0.2):
    masses = [
        Mass("motor", 0.023, torque=torque),
        Mass("gears", 0.015),
        Mass("take-up", 0.026, resistance=4.4),
        Mass("knitting", 0.021, resistance=17.7),
    ]
    ends = {
        "belt": ("motor", "gears"),
        **{name: ("gears", name) for name in ("take-up", "knitting")},
    }
    links = [Link(name, ends[name], k) for name, k in zip(ends, (1940, 15310, 3069), strict=True)]
    return Drive(masses, links, duration=duration)


def test_one_mode_reaches_its_bound_in_each_stage():
    masses = [Mass("a", 0.01, torque=10), Mass("b", 0.03, resistance=2)]
    motion = simulate(Drive(masses, [Link("s", ("a", "b"), 1e3)], duration=3e-3))
    bound = amplitude_bound(motion)
    peak = 8 + math.sqrt(63)
    assert motion.links["s"].peak_torque < peak / 2
    assert [stage.torques["s"] for stage in bound.stages] == approx([20, peak, peak])
    assert [stage.counted for stage in bound.stages] == [False, False, True]
    assert bound.overload == approx(peak / 2)


@pytest.mark.parametrize("seed", range(8))
def test_a_long_run_comes_up_to_the_bound_and_never_passes_it(seed):
    rng = np.random.default_rng(seed)
    masses = [Mass(str(i), rng.uniform(0.01, 0.05), load=rng.uniform(0, 5)) for i in range(5)]
    masses[0] = replace(masses[0], torque=50)
    links = [
        Link(
            str(i), (str(rng.integers(i)), str(i)), rng.uniform(1e3, 9e3), ratio=rng.uniform(0.5, 2)
        )
        for i in range(1, 5)
    ]
    links[2] = replace(links[2], stiffness=None, rigid=True)
    short, long = (simulate(Drive(masses, links, duration=time)) for time in (0.002, 20))
    for name, bound in amplitude_bound(short).torques.items():
        assert 0.98 * bound < long.links[name].peak_torque <= bound * (1 + 1e-8)


def test_twin_branches_are_one_mode():
    masses = [Mass("a", 1, torque=9), Mass("b", 1), Mass("c", 1), Mass("d", 1)]
    links = [Link(end, ("a", end), 100) for end in "bcd"]
    bound = amplitude_bound(simulate(Drive(masses, links, duration=0.01)))
    assert bound.torques == approx(dict.fromkeys("bcd", 4.5))


def test_the_knitting_machines_limit_holds_however_long_it_runs():
    assert simulate(knitting(26.52, 5)).overload == approx(5.23, abs=0.005)
    found, brief = (torque_limit(knitting(duration=time), 5) for time in (0.2, 0.001))
    assert found.torque == approx(brief.torque, rel=1e-4)
    assert 4.98 < simulate(knitting(found.torque, 30)).overload <= 5


def test_a_limit_covers_the_breakdown_torque_that_the_run_never_reaches():
    masses = [Mass("a", 0.05, motor=Motor(4000, 150, 3.2, 1.2)), Mass("b", 1, resistance=15)]
    drive = Drive(masses, [Link("s", ("a", "b"), 3000, damping=8)], duration=0.1)
    assert simulate(drive).overload < 4
    limit = torque_limit(drive, 4).torque
    limited = replace(
        drive, masses=[replace(masses[0], torque_limit=limit), masses[1]], duration=20
    )
    assert 3.99 < simulate(limited).overload <= 4 * (1 + 1e-9)


def test_a_clutchs_limit_covers_its_locking():
    masses = [
        Mass("a", 1, speed=150.0, held=True),
        Mass("hub", 0.02),
        Mass("b", 0.2, resistance=10),
    ]
    clutch, shaft = Clutch("c", ("a", "hub"), 60), Link("s", ("hub", "b"), 2000)
    drive = Drive(masses, [shaft], [clutch], duration=0.01)
    limited = replace(clutch, torque=torque_limit(drive, 5).torque)
    motion = simulate(replace(drive, clutches=[limited], duration=4))
    assert motion.clutches["c"].lock_time < 3
    assert 4.9 < motion.overload <= 5 * (1 + 1e-9)


def speed_spread(first, second, torque=12.0):
    def figures(drive):
        return {"speed": simulate(drive).final_speeds["b"]}

    masses = [Mass("a", first, torque=torque), Mass("b", second)]
    drive = Drive(masses, [Link("s", ("a", "b"), rigid=True)], duration=1)
    return spread(drive, figures, figures(drive)).estimates["speed"]


def test_independent_inputs_add_in_squares_and_a_shared_one_in_full():
    apart = speed_spread(Toleranced(1, 0.03), Toleranced(2, 0.04), Toleranced(12, 0.12))
    assert apart.u == approx(4 * math.hypot(0.01, 0.04 / 3, 0.01), rel=1e-3)
    assert apart.budget()[0][0].name == "'b': inertia"
    shared = (MeasuredInput.of(Estimate.of(j, "density", 0.01)) for j in (1, 2))
    assert speed_spread(*shared).u == approx(0.04, rel=1e-3)


def test_a_wide_spread_against_sampling():
    draws = 12 / (1 + np.random.default_rng(1).normal(2, 0.3, 400_000))
    expected = math.sqrt(np.mean((draws - 4) ** 2))
    assert speed_spread(1, Toleranced(2, 0.3)).u == approx(expected, rel=0.01)
