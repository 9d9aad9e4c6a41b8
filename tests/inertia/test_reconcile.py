"""A motor (J 0.05) drives a rotor (J 2.0) at half its speed: 0.55 kg·m² at the motor."""

import math

import pytest

from gyradius.inertia import Estimate
from gyradius.inertia.reconcile import Item, Shaft, explain, reconcile


def machine(drive, *, complete=True, motor=0.05, density=7850.0):
    rotor = Item("rotor", Estimate(2.0, 0.008), density)
    shafts = [
        Shaft(
            "motor", Estimate(100), (Item("motor", Estimate(motor, motor / 100), catalogue=True),)
        ),
        Shaft("rotor", Estimate(50), (rotor,), complete),
    ]
    return reconcile(shafts, Estimate(drive, drive / 200), "motor")


def plausibility(result, **context):
    return {each.cause: each.plausibility for each in explain(result, **context)}


def test_inertia_crosses_a_ratio_by_its_square():
    result = machine(0.555)
    measured_u = 4 * math.hypot(0.555 / 200, 0.0005)
    assert (result.shaft, result.verdict) == ("rotor", "consistent")
    assert (result.measured.value, result.measured.u) == pytest.approx((2.02, measured_u))
    assert result.normalized_error == pytest.approx(0.02 / (2 * math.hypot(measured_u, 0.008)))
    assert explain(result) == []


@pytest.mark.parametrize(
    ("drive", "complete", "verdict"),
    [
        (0.56, True, "inconsistent"),
        (0.54, True, "inconsistent"),
        (0.8, False, "incomplete"),
        (0.548, False, "incomplete"),
        (0.5, False, "inconsistent"),
    ],
)
def test_verdicts(drive, complete, verdict):
    assert machine(drive, complete=complete).verdict == verdict


@pytest.mark.parametrize(
    ("result", "cause", "words"),
    [
        (machine(0.05 + 0.5 * 2700 / 7850), "density", "aluminium"),
        (machine(0.55 * 1.25), "unmodelled inertia", "0.55 kg·m² on rotor"),
        (machine(0.05 + 2.0 / 2), "ratio", "unsquared"),
        (machine(0.05 + 2.0 * 4), "ratio", "upside down"),
        (machine(0.55, motor=0.2), "unit slip", "GD²"),
        (machine(0.55 / (30 / math.pi) ** 2), "unit slip", "rpm taken for rad/s"),
    ],
)
def test_a_planted_cause_is_found_likely(result, cause, words):
    found = {each.cause: each for each in explain(result)}[cause]
    assert found.plausibility == "likely"
    assert words in found.detail


def test_causes_that_do_not_fit_are_unlikely():
    causes = plausibility(machine(0.05 + 0.5 * 2700 / 7850))
    assert [cause for cause, rank in causes.items() if rank != "unlikely"] == ["density"]


def test_the_wrong_loss_law():
    laws = {"constant-torque": Estimate(0.55, 0.003), "constant-power": Estimate(1.1, 0.006)}
    found = explain(machine(1.1), loss="constant-power", alternatives=laws)
    assert any(e.plausibility == "likely" and "constant-torque" in e.detail for e in found)


@pytest.mark.parametrize(
    ("result", "cause", "words"),
    [
        (machine(2.2), "ratio", "read on rotor"),
        (machine(0.05 + 0.5 * 7200 / 7850), "density", "cast-iron"),
        (machine(0.05 + 500, density=7.85), "unit slip", "g/cm³"),
        (machine(0.5001, motor=20.0), "unit slip", "check its unit"),
    ],
)
def test_the_planted_cause_comes_first(result, cause, words):
    first = explain(result)[0]
    assert (first.cause, first.plausibility) == (cause, "likely")
    assert words in first.detail


def test_a_chance_fit_is_not_called_likely():
    assert plausibility(machine(0.05 + 0.5 * 8930 / 7850))["density"] == "possible"
    # A quarter of this motor's J would bring the gap within 2u, yet leave most of it.
    barely = machine(0.4951, motor=0.003)
    assert plausibility(barely)["unit slip"] == "unlikely"
