import csv
import math
from pathlib import Path

import pytest

DISC = """format = 1
[[part]]
name = "=1+1"
model = "flywheel"
density = 7850
outer_diameter = 400
width = 50
"""
PER_METRE = math.pi * 7850 * 0.4**4 / 32  # J of that disc for each metre of width
DUTY = ("--speed", "100 rad/s", "--fluctuation", "20 %")


@pytest.fixture(autouse=True)
def disc(gyradius):
    Path("disc.toml").write_text(DISC)


def test_from_a_blow_to_a_part_file_that_verifies(gyradius):
    duty = ("--energy", "5 kJ", *DUTY, "--existing", 0.5)
    run = gyradius("flywheel", "disc.toml", *duty, "--solve", "width", "-o", "sized.toml", "--json")
    assert (run.status, run.json["required_inertia"], run.json["target_inertia"]) == (0, 2.5, 2.0)
    design = run.json["design"]
    assert design["parameters"]["width"] == pytest.approx(2 / PER_METRE)
    assert design["stress"] == pytest.approx(3.3 / 8 * 7850 * (110 * 0.2) ** 2)
    brep = gyradius("verify", "sized.toml", "--json").json["parts"]["=1+1"]["methods"]["brep"]
    assert brep["axial_inertia"] == pytest.approx(2, rel=1e-9)


def test_the_lightest_plain_disc_as_step(gyradius):
    search = ("--lightest", "--material", "steel", "--max-diameter", 400)
    run = gyradius("flywheel", "--inertia", 2, *search, "-o", "d.step", "--report", "r.html")
    assert run.status == 0 and "Limited by: diameter." in run.text
    found = gyradius("mass", "d.step", "--json").json
    assert (found["axial_inertia"], found["mass"]) == pytest.approx((2, 100), rel=1e-6)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--lightest", "--max-diameter", 400, "--max-width", 60), "No flywheel within the limits"),
        (("--solve", "width", "--max-width", 60), "over the limit on width"),
        ((), "short of 2.000"),
    ],
)
def test_a_design_that_falls_short_fails_and_is_not_written(gyradius, options, words):
    run = gyradius("flywheel", "disc.toml", "--inertia", 2, *options, "-o", "out.toml")
    assert run.status == 1 and words in run.text
    assert not Path("out.toml").exists()


@pytest.mark.parametrize(
    "table",
    [
        "angle,torque\n0,0\n180,100\n360,0\n",
        "0 0\n90 50\n180 100\n270 50\n",
        "Drehmoment [kNm];Winkel [°]\n0;0\n0,1;180\n0;360\n",
        "point,angle,torque\n-,deg,kNm\nA,0,0\nB,180,0.1\nC,360,0\n",
        "angle_rev,torque_Nm\n0,0\n0.5,100\n1,0\n",
        "angle_deg,load_kNm\n0,0\n180,0.1\n360,0\n",
    ],
)
def test_a_torque_table_in_any_spelling(gyradius, table):
    Path("t.csv").write_text(table, encoding="utf-8")
    run = gyradius("flywheel", "--torque-table", "t.csv", *DUTY, "--json", "--plot", "t.png")
    assert run.json["energy"] == pytest.approx(25 * math.pi)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("0,0\n3.14,100\n6.28,0\n", "--angle-unit"),
        ("angle,torque (kg)\n0,0\n180,100\n360,0\n", "not a unit for a torque"),
        ("angle,torque\n0,0\n200,100\n180,100\n360,0\n", "the angle falls"),
        ("angle,torque x1000 (Nm)\n0,0\n180,1.5\n360,0\n", "multiplier"),
        ("angle,torque\n0,5\n360,5\n", "needs no flywheel"),
    ],
)
def test_a_doubtful_torque_table_is_refused(gyradius, table, words):
    Path("t.csv").write_text(table)
    run = gyradius("flywheel", "--torque-table", "t.csv", *DUTY)
    assert run.status == 2 and words in run.err and "t.csv" in run.err


@pytest.mark.parametrize("points", [3, 9])
def test_sweep_to_csv_and_a_plot(gyradius, points):
    vary = ("--vary", f"width=10:90:{points}", "--vary", "bore=0,500")
    run = gyradius("sweep", "disc.toml", *vary, "--csv", "s.csv", "--plot", "s.png", "--json")
    rows = list(csv.DictReader(Path("s.csv").read_text("utf-8").splitlines()))
    assert (run.json["count"], run.json["faults"]) == (2 * points, {"bore": points})
    assert [row["impossible"] for row in rows] == ["", "bore"] * points
    for row in rows[::2]:
        expected = float(row["width [mm]"]) / 1e3 * PER_METRE
        assert float(row["axial_inertia [kg*m^2]"]) == pytest.approx(expected)
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("vary", "words"),
    [("widht=1:2", "did you mean 'width'"), ("width", "NAME="), ("width=1:2:1e9", "points")],
)
def test_a_bad_sweep(gyradius, vary, words):
    run = gyradius("sweep", "disc.toml", "--vary", vary)
    assert run.status == 2 and words in run.err


def test_a_sweep_in_which_nothing_can_be_made_is_still_plotted(gyradius):
    vary = ("--vary", "bore=500,600", "--vary", "width=10:90:9")
    run = gyradius("sweep", "disc.toml", *vary, "--plot", "s.png")
    assert run.status == 1 and "0 of 18" in run.text and Path("s.png").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--inertia", 1, "--speed", "900 rpm", "--fluctuation", 20), "between 0 and 2"),
        (("--inertia", 1, "--speed", "900 rpm", "--fluctuation", -1), "between 0 and 2"),
        (("--inertia", 1, "--max-diameter", -5), "--max-diameter: must"),
        (("--energy", 1, "--speed", "1e-9 rpm", "--fluctuation", 0.1), "so low a speed"),
    ],
)
def test_a_bad_duty(gyradius, options, words):
    run = gyradius("flywheel", "disc.toml", *options)
    assert run.status == 2 and words in run.err


@pytest.mark.parametrize("job", [("flywheel",), ("sweep", "--vary", "width=10,20")])
def test_a_count_that_is_left_out_is_told(gyradius, job):
    Path("pair.toml").write_text(Path("disc.toml").read_text("utf-8") + "\ncount = 2\n")
    assert "in its own frame" in gyradius(*job, "pair.toml", "--json").json["warnings"][0]
