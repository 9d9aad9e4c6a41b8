"""Random trees with gears, clutches, reversal and every kind of source and load."""

from dataclasses import replace

import numpy as np
import pytest
from drive.stepper import random_drive, stepped, tied_drive

from gyradius.inertia.drive import simulate


def compare(drive, steps):
    motion = simulate(drive)
    history = motion.history(drive.duration / 2000)
    ours = np.array([trace.values for trace in history.speeds.values()]).T
    speeds, torques = stepped(drive, ours[0], steps)
    assert np.abs(ours - speeds).max() <= 2e-3 * max(np.abs(ours).max(), 1e-3)
    elastic = [link.name for link in drive.links if not link.rigid]
    for name, expected in zip(elastic, torques.T, strict=True):
        peak, sampled = motion.links[name].peak_torque, history.torques[name].values
        assert np.abs(sampled - expected).max() <= 2e-3 * (peak + 1)
        assert np.abs(sampled).max() <= peak * (1 + 1e-8) + 1e-12
    return motion


@pytest.mark.parametrize("seed", range(15))
def test_an_independent_integrator_agrees(seed):
    compare(random_drive(seed), 100_000)


@pytest.mark.parametrize("seed", [*range(12), 52, 103, 106, 299])
def test_limits_met_exactly_and_events_that_tie(seed):
    motion = compare(tied_drive(seed), 20_000)
    assert min(stage.end - stage.start for stage in motion.stages) > 1e-8


@pytest.mark.parametrize("seed", range(100, 160))
def test_energy_balances(seed):
    drive = random_drive(seed)
    if seed % 4 == 0:  # in cycles, with an inertia that falls
        last = replace(drive.masses[-1], final_inertia=drive.masses[-1].inertia / 3)
        drive = replace(drive, masses=[*drive.masses[:-1], last], cycle=0.4, duration=0.8)
    motion = simulate(drive)
    energy = motion.energy
    terms = [energy.kinetic, energy.elastic, *energy.losses.values()]
    assert abs(energy.supplied - sum(terms)) <= 1e-7 * sum(map(abs, terms)) + 1e-12
    for kind in ("resistance", "blows", "viscous", "damping", "clutch", "brake"):
        assert energy.losses[kind] > -1e-9
