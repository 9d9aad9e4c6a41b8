"""Yalpachik and Budenko, on the swing of feed crushers' hammers: figures recomputed from it."""

import math

import pytest

from gyradius.inertia.hammer.swing import period_factor

PLATE = ("--length", 110, "--width", 50, "--thickness", 5, "--hole", 20, "--density", 7850)


@pytest.mark.parametrize(
    ("impact", "offset", "reduced"),
    [(0, 23.555842, 78.555842), (10, 28.115254, 73.115254), (20, 34.639468, 69.639468)],
)
def test_the_table_of_balanced_hammers(gyradius, impact, offset, reduced):
    found = gyradius("hammer", *PLATE, "--impact-offset", impact, "--json").json
    assert 1e3 * found["pivot_offset"] == pytest.approx(offset, abs=5e-7)
    assert 1e3 * found["reduced_length"] == pytest.approx(reduced, abs=5e-7)
    assert found["mass"] == pytest.approx(7850e-9 * 5 * (5500 - 200 * math.pi), rel=1e-13)


def test_part_of_the_papers_range_cannot_be_made(gyradius):
    run = gyradius("hammer", *PLATE, "--impact-offset", 33)
    assert run.status == 2
    assert "--impact-offset: at 33 mm the hole breaks out" in run.err
    assert "from 0 to 30.42 mm" in run.err
    assert gyradius("hammer", *PLATE, "--impact-offset", 30.42).status == 0
    assert gyradius("hammer", *PLATE, "--impact-offset", 30.43).status == 2


@pytest.mark.parametrize(("degrees", "percent"), [(8, 0.12), (20, 0.77), (60, 7.32)])
def test_the_period_grows_with_amplitude(degrees, percent):
    assert 100 * (period_factor(math.radians(degrees)) - 1) == pytest.approx(percent, abs=0.005)


@pytest.mark.parametrize(
    ("tuning", "cutters", "resonant"),
    [(4, 1, True), (4, 2, True), (4, 3, False), (2.25, 1, False), (2.25, 2, False), (9, 3, True)],
)
def test_a_recommended_tuning_can_resonate(gyradius, tuning, cutters, resonant):
    run = gyradius("hammer", *PLATE, "--tuning", tuning, "--cutters", cutters, "--json")
    assert (run.json["resonant"], run.status) == (resonant, int(resonant))
