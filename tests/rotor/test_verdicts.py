"""What `gyradius rotor` says of rotors that would break, and of rotors from CAD."""

import cmath
import math
import re
from pathlib import Path

import cadquery as cq
import pytest

import gyradius as gy

PLATE = "{ length = 110, width = 50, thickness = 5, hole = 20, pivot_offset = 28.115 }"
SOUND = {
    "material": '"S355"',
    "shaft_diameter": 50,
    "shaft_length": 400,
    "bearings": [30, 370],
    "discs": "{ count = 4, diameter = 370, thickness = 8, gap = 64 }",
    "pins": "{ count = 4, diameter = 19.5, radius = 164.5 }",
    "rows": '{ per_gap = 2, pattern = "staggered" }',
    "hammer": PLATE,
}
WEAK_PIN = {
    "material": '"steel"',
    "discs": "{ count = 2, diameter = 350, thickness = 8, gap = 300 }",
    "rows": "{ per_gap = 10 }",
}
COLLIDING = {
    "discs": "{ count = 3, diameter = 230, thickness = 8, gap = 60 }",
    "pins": "{ count = 6, diameter = 19.5, radius = 90 }",
    "rows": "{ per_gap = 2 }",
    "hammer": "{ length = 150, width = 50, thickness = 5, hole = 20, pivot_offset = 33 }",
}
SLENDER = {"shaft_diameter": 40, "shaft_length": 1060, "bearings": [30, 1030]}


@pytest.fixture
def mill(gyradius):
    def run(keys, *options, speed=2940):
        lines = [f"{key} = {value}" for key, value in (SOUND | keys).items() if value]
        Path("r.toml").write_text('format = 1\n[[part]]\nmodel = "rotor"\n' + "\n".join(lines))
        return gyradius("rotor", "r.toml", "--speed", f"{speed} rpm", "--no-verify", *options)

    return run


@pytest.mark.parametrize(
    ("keys", "speed", "reason"),
    [
        (WEAK_PIN, 2940, r"The pins are stressed to 2\d\d\d MPa in bending at 2940 rpm, over the"),
        (WEAK_PIN, 2940, r"The discs, with 0.750 mm of metal .* in tear-out"),
        (COLLIDING, 1000, r"A hammer meets another hammer after [\d.]+° of swing, short of"),
        (SLENDER, 1740, r"runs \d % below its first bending critical speed, 1[78]\d\d rpm"),
    ],
)
def test_a_rotor_that_would_break_fails_with_its_reason(mill, keys, speed, reason):
    run = mill(keys, speed=speed)
    assert run.status == 1 and re.search(reason, run.text)


def test_a_sound_rotor_passes_and_lists_what_was_not_checked(mill):
    run = mill({})
    assert run.status == 0 and "safe" not in run.text.lower()
    assert re.search("Not checked: - blows - fatigue .* - keys .* - fits, welds", run.text)
    found = mill({}, "--json").json
    assert found["free_swing"] is None and found["critical_speed"] > 2 * found["speed"]
    assert found["pin_stress"] == found["strength"]["pins"]["bending"]
    assert [each["holds"] for each in found["strength"].values()] == [True] * 3


def test_a_swing_short_of_all_round_warns(mill):
    found = mill(COLLIDING | {"rows": '{ pattern = "staggered" }'}, "--json", speed=1000).json
    assert found["passed"] and math.degrees(found["free_swing"]) == pytest.approx(97.3, abs=0.3)
    assert any("cannot swing all round" in warning for warning in found["warnings"])
    assert mill(COLLIDING, "--working-swing", 5, speed=1000).status == 0


@pytest.mark.parametrize(
    ("material", "options", "holds"),
    [
        ('"steel"', (), None),  # under the assumed grade's yield, but without its margin
        ('"steel"', ("--safety-factor", 2), False),
        ('"S235"', (), False),
        ('"steel"', ("--pin-material", "42CrMo4"), True),
        (None, (), None),
        (None, ("--allowable", "100 MPa"), False),
        (None, ("--allowable", "200 MPa"), True),
    ],
)
def test_what_is_known_of_the_material_decides_what_is_claimed(mill, material, options, holds):
    keys = {"material": material, "density": None if material else 7850}
    found = mill(keys, *options, "--json", speed=3400).json
    assert 120e6 < found["pin_stress"] < 200e6
    assert found["strength"]["pins"]["holds"] is holds and found["passed"] is (holds is not False)
    assert ("the strength of the pins" in found["unchecked"]) == (not material and not options)
    assert mill(keys, *options, speed=3400).status == (holds is False)


def test_brittle_holes_and_unknown_metals_are_not_called_sound(mill):
    assert "the peak at the hole" in mill({"material": '"cast-iron"'}, speed=600).text
    found = mill({"material": None, "density": 2700}, "--json").json
    assert found["critical_speed"] is None and "critical speeds" in found["unchecked"]


def test_soft_bearings_bring_the_critical_speed_down_and_above_it_nothing_is_rigid(mill):
    rigid = mill({}, "--json").json
    least = rigid["whirl"]["least_bearing_stiffness"]
    assert mill({}, "--bearing-stiffness", f"{least} N/m").status == 0
    assert mill({}, "--bearing-stiffness", f"{0.9 * least} N/m").status == 1
    above = mill(SLENDER)
    assert above.status == 0 and "not the rigid rotor" in above.text
    assert "If it were rigid at this speed, the rotor would meet" in above.text


def test_the_fitting_sheet_takes_each_hammer_to_the_place_that_was_found(gyradius):
    gyradius("example", "rotor")
    options = ("rotor", "rotor.toml", "--no-verify", "--place")
    hammers = gyradius(*options, "--json").json["placement"]["hammers"]
    rows = re.findall(
        r"(\d) (\d) and \d ([\d.]+) (\d\.\d)(?: \(stays\))? ([\d.]+) \[ \]", gyradius(*options).text
    )
    assert [(mark, float(mass)) for *_, mark, mass in rows] == [
        (each["from"], round(1e3 * each["mass"], 1)) for each in hammers
    ]
    assert [row[:3] for row in rows[1:3]] == [("2", "1", "37.5"), ("3", "2", "77.5")]


def drilled():
    """A disc on a shaft, with a Ø20 hole through it at 70 mm and 30°. The hole is the unbalance."""
    disc = cq.Workplane(origin=(0, 0, 80)).circle(100).polarArray(70, 30, 360, 1).circle(10)
    return disc.extrude(30).union(cq.Workplane().circle(15).extrude(200)).findSolid()


MISSING = 7850 * math.pi * 0.01**2 * 0.03
RUNNING = ("--density", 7850, "--speed", "3000 rpm", "--bearings", "20,180")


@pytest.mark.parametrize(
    ("turn", "seen"), [(0, "+Z end: from +X"), (120, "+X end: from +Y"), (240, "+Y end: from +Z")]
)
def test_a_cad_rotor_about_any_axis_is_corrected_by_filling_its_hole(gyradius, turn, seen):
    away = cq.Vertex.makeVertex(40, -25, 0).rotate((0, 0, 0), (1, 1, 1), turn).toTuple()
    drilled().rotate((0, 0, 0), (1, 1, 1), turn).translate(away).exportStep("fan.step")
    found = gyradius("rotor", "fan.step", *RUNNING, "--json").json
    shares = [each["amount"] / (MISSING * 0.07) for each in found["unbalance"]["bearings"]]
    assert not found["passed"] and shares == pytest.approx([85 / 160, 75 / 160])
    expected = {"radius": 0.08, "mass": MISSING * 0.07 / 0.08 / 2, "angle": math.pi / 6}
    assert found["corrections"] == [pytest.approx({"z": z, **expected}) for z in (0.08, 0.11)]
    run = gyradius("rotor", "fan.step", *RUNNING, "--correct", "--planes", "0,200")
    assert run.status == 0 and seen in run.text and "Not checked: - stress from" in run.text


def test_seen_from_the_other_end_the_angles_turn_the_other_way():
    keywords = {"density": 7850, "speed": 300.0, "bearings": (-0.18, -0.02)}
    static = gy.rotor(drilled(), axis="-z", **keywords).balance.unbalance.static
    assert static == pytest.approx(cmath.rect(MISSING * 0.07, math.radians(150)))


def test_the_axis_is_never_one_that_hides_the_unbalance(gyradius):
    eccentric = cq.Workplane(origin=(0.2, 0, 80)).circle(100).extrude(40)
    eccentric.union(cq.Workplane().circle(15).extrude(200)).findSolid().exportStep("cam.step")
    run = gyradius("rotor", "cam.step", *RUNNING)
    assert (
        run.status == 1 and run.out == gyradius("rotor", "cam.step", *RUNNING, "--axis", "auto").out
    )
    assert gyradius("rotor", "cam.step", *RUNNING, "--axis", "z").status == 1
    drilled().exportStl("fan.stl", 0.1, 0.3)
    found = gyradius("rotor", "fan.stl", *RUNNING, "--axis", "auto", "--json").json["axis"]
    assert [*found["point"], *found["direction"]] == pytest.approx([0, 0, 0, 0, 0, 1], abs=1e-7)
    assert "may meet G 16" in gyradius("rotor", "fan.stl", *RUNNING, "--correct").text


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (("--place",), "--place: is for a hammer mill"),
        (("--bearings", "180,20"), "--bearings: must be two places"),
        (("--allowable", 120), "--allowable: "),
    ],
)
def test_options_that_do_not_fit_are_refused(gyradius, options, said):
    run = gyradius("rotor", "fan.step", *RUNNING, *options)
    assert run.status == 2 and said in run.err
