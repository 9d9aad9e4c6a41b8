"""Files saved by earlier releases open whole. The expected values are published or closed forms."""

from pathlib import Path

import pytest

FIRST = Path(__file__).parent / "0.1"


def test_a_study(gyradius):
    found = gyradius("check", FIRST / "crusher.toml", "--json").json
    assert found["inertias"]["flywheel"]["value"] == pytest.approx(0.290782798950, rel=1e-9)
    assert found["reconciliation"]["remainder"]["value"] == pytest.approx(0.6261, abs=5e-5)
    assert found["warnings"] == []


def test_an_exported_step_file(gyradius):
    found = gyradius("mass", FIRST / "flywheel.step", "--json").json
    for record in (found, found["stored"]):
        assert record["mass"] == pytest.approx(40.395975, abs=5e-7)
        assert record["axial_inertia"] == pytest.approx(0.290782798950, rel=1e-9)
    assert found["stored"]["measured_inertia"]["value"] == pytest.approx(0.9169, abs=5e-5)
    assert found["stored"]["matches"] and found["warnings"] == []


def test_a_list_of_bodies(gyradius):
    part = gyradius("verify", FIRST / "by-hand.toml", "--json").json["parts"]["pulley"]
    (region,) = part["differences"]
    assert region["volume"] == pytest.approx(3.14159265 * 0.015**2 * 0.008)


def test_a_drive(gyradius):
    found = gyradius("drive", FIRST / "knitting-machine.toml", "--json").json
    assert found["natural_frequencies"] == pytest.approx([318.201, 468.156, 1361.438], abs=1e-3)
    assert found["links"]["take-up"]["overload"] == pytest.approx(8.0135, abs=1e-4)
