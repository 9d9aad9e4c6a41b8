"""Wheels that would break, or could not be made, get no OK."""

import math
from pathlib import Path

import pytest

import gyradius as g
from gyradius.app.jobs.flywheel import run as flywheel_job
from gyradius.geometry.stress import spinning
from gyradius.models import Limits, lightest

HERE = Path(__file__).parent
needs_solver = pytest.mark.skipif(not spinning.solver_installed(), reason="needs NGSolve")
WHEEL = g.Flywheel(
    0.52, 0.08, 0.05, g.Keyway(0.014, 0.0038), None, None,
    g.Rim(0.42), g.Web(0.024), g.Hub(0.1, 0.09), g.Spokes(6, 0.036),
)  # fmt: skip


@needs_solver
def test_the_example_bursts_at_9000_rpm_and_holds_at_its_duty(gyradius):
    gyradius("example", "flywheel")
    run = gyradius("flywheel", "flywheel.toml", "--speed", "9000 rpm", "-o", "out.toml", "--json")
    assert (run.status, run.json["exceeded"]) == (1, ["max_rim_speed", "allowable"])
    assert run.json["design"]["stress"] > 406e6 and not Path("out.toml").exists()
    assert (
        990 < run.json["safe_speed"] * 30 / math.pi < run.json["burst_speed"] * 30 / math.pi < 9000
    )


def test_without_the_solver_strength_is_not_claimed(gyradius, monkeypatch):
    for module in (spinning, flywheel_job):
        monkeypatch.setattr(module, "solver_installed", lambda: False)
    gyradius("example", "flywheel")
    slow, fast = (gyradius("flywheel", "flywheel.toml", "--speed", f"{n} rpm") for n in (900, 9000))
    assert slow.status == 0 and "Strength was not checked" in slow.text
    assert fast.status == 1 and "plain disc or ring" in fast.text
    alone = gyradius("strength", "flywheel.toml", "--speed", "900 rpm")
    assert alone.status == 2 and "the solver for strength is not installed" in alone.err


@needs_solver
def test_the_lightest_is_held_to_its_real_peak():
    source, vary = HERE / "disc-with-holes.toml", {"holes.diameter": (0.04, 0.124)}
    found = g.flywheel(
        source, inertia=1.5, lightest=True, vary=vary, speed="3000 rpm", max_stress=55e6
    )
    assert found.passed and "max_stress" in found.binding
    assert 0.85 * 55e6 < found.design.spin.peak_stress <= 55e6
    assert 0.08 < found.design.wheel.holes.diameter < 0.12  # 80 mm holes have 43 MPa


@pytest.mark.parametrize(("least", "expected"), [(None, 0.005), (0.02, 0.02)])
def test_metal_stays_between_holes(least, expected):
    disc = g.Flywheel(0.5, 0.05, 0.05, holes=g.Holes(6, 0.08, 0.25))
    limits = Limits(min_ligament=least)
    found = lightest(disc, 7850, 1.0, limits, {"holes.diameter": (0.01, 0.2)})
    assert 0.125 - found.flywheel.holes.diameter == pytest.approx(expected, rel=1e-4)
    assert found.binding == ("min_ligament: the metal between the holes",)


def test_spokes_and_the_wall_over_a_keyway_stay():
    vary = {"spokes.width": (0.001, 0.04), "hub.diameter": (0.05, 0.12)}
    wheel = lightest(WHEEL, 7200, 2.0, Limits(min_wall=0.012), vary).flywheel
    assert wheel.spokes.width == pytest.approx(0.012, rel=1e-4)
    assert wheel.hub.diameter / 2 - math.hypot(0.007, 0.0288) == pytest.approx(0.012, rel=1e-4)


def test_the_rim_stays_over_its_hub():
    found = lightest(WHEEL, 7200, 4.0, Limits(max_diameter=0.55))
    assert found.flywheel.width == pytest.approx(1.5 * 0.09, rel=1e-4)
    assert "rim over hub" in found.binding


def test_a_wall_under_the_least_that_is_asked_for_fails():
    found = g.flywheel(WHEEL, material="steel", min_wall=0.03)
    assert (found.passed, found.exceeded) == (False, ["min_wall"])
