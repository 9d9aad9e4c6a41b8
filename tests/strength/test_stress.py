"""Finite elements against closed forms and other programs' figures, through the job."""

import math
import subprocess
import sys
from pathlib import Path

import cadquery as cq
import numpy as np
import pytest

import gyradius as g
from gyradius.geometry.occ.storing import brep_bytes
from gyradius.geometry.stress.spinning import solver_installed
from gyradius.inertia.material.stress import arc_angles, equivalent, keyway_radius, rounded_corner

pytestmark = pytest.mark.skipif(not solver_installed(), reason="NGSolve is not installed")
HERE = Path(__file__).parent
SPEED = 100 * math.pi
LOAD = 7850 * SPEED**2


@pytest.mark.parametrize(
    ("bore", "expected"),
    [(0.0, 3.3 / 8 * 0.25**2), (0.05, (3.3 * 0.25**2 + 0.7 * 0.025**2) / 4)],
)
def test_thin_discs_meet_their_closed_forms(bore, expected):
    found = g.strength(g.Flywheel(0.5, 0.01, bore), material="S235", speed=SPEED)
    assert found.peak_stress == pytest.approx(LOAD * expected, rel=0.005)
    assert math.hypot(*found.at[:2]) == pytest.approx(bore / 2, abs=0.005)
    assert found.safe_speed == pytest.approx(SPEED * (117.5e6 / LOAD / expected) ** 0.5, rel=0.01)
    assert found.burst_speed == pytest.approx(SPEED * (360e6 / LOAD / expected) ** 0.5, rel=0.01)


def test_a_web_with_holes_fails_at_a_hole(gyradius):
    run = gyradius("strength", HERE / "web-with-holes.toml", "--speed", "3000 rpm", "--json")
    assert (run.status, run.json["grade"]["assumed"]) == (1, True)
    assert run.json["peak_stress"] == pytest.approx(170e6, rel=0.05)  # by plane stress
    x, y, _ = run.json["at"]
    centres = 0.15j * np.exp(1j * np.pi / 3 * np.arange(6))
    assert np.abs(x + 1j * y - centres).min() == pytest.approx(0.065, abs=1e-3)
    assert len(run.json["corners"]) == 4 and "fatigue" in run.json["unchecked"]


def test_only_a_density_claims_nothing(gyradius):
    source = (HERE / "disc-with-holes.toml", "--density", 7850, "--speed", "3000 rpm")
    run = gyradius("strength", *source, "--report", "r.html")
    assert run.status == 0 and "--allowable" in run.text
    assert "OK" not in run.text and "safe" not in run.text.lower()
    stress = float(run.text.partition("spinning is ")[2].split()[0])
    assert stress == pytest.approx(43.6, rel=0.05)  # by NGSolve alone, on the whole disc
    assert Path("r.html").read_text("utf-8").count("<img") == 2  # the stress, and the drawing


def test_a_keyway_in_a_tilted_cad_solid_is_judged_with_the_standard_radius():
    disc = cq.Workplane().circle(250).circle(25).extrude(15)
    disc = disc.cut(cq.Workplane().center(0, 14.4).rect(14, 28.8).extrude(15))
    tilted = disc.rotate((0, 0, 0), (1, 0, 0), 90).translate((100, 0, 40))
    found = g.strength(tilted, density=7850, allowable=150e6, axis="auto", speed=SPEED)
    assert found.peak_stress == pytest.approx(202e6, rel=0.05)  # plane stress, 0.4 mm fillets
    x, _, z = found.at
    assert (abs(x - 0.1), z - 0.04) == pytest.approx((0.007, 0.0288), abs=1e-5)
    assert (found.spin.field.peak.radius, found.passed) == (pytest.approx(4e-4), False)
    assert found.burst_speed is None


def test_an_arm_on_one_side_is_held_by_its_bore():
    arm = cq.Workplane().center(230, 0).rect(540, 20).extrude(10)
    arm = arm.union(cq.Workplane().circle(50).extrude(10)).cut(
        cq.Workplane().circle(15).extrude(10)
    )
    field = g.strength(arm, material="steel", speed=SPEED).spin.field
    x = field.triangles[..., 0]
    along = (x > 0.1) & (x < 0.4)
    assert field.surface_stress[along] == pytest.approx((0.5**2 - x[along] ** 2) / 2, rel=0.01)
    assert field.off_centre > 0.5


BLOCK = cq.Workplane().box(20, 20, 20)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (BLOCK.translate((200, 0, 0)), "nothing holds it"),
        (BLOCK.add(BLOCK.translate((0, 0, 20))).translate((0, 90, 0)), "nothing holds them"),
    ],
)
def test_what_cannot_be_judged_is_refused(source, words):
    with pytest.raises(g.InputError, match=words):
        g.strength(source, material="steel", axis="z", speed=100)


def test_a_crack_field_gives_the_peak_of_a_blunt_crack():
    """Irwin's field with a shift and a turn added; a round-ended slot has 2.99 K/√(2πρ)."""
    half, poisson = np.array([np.pi - 1e-4]), 0.3
    angle = arc_angles(half)
    cos, sin = np.cos(angle / 2), np.sin(angle / 2)
    stress = np.zeros((*angle.shape, 3, 3))
    stress[..., 0, 0] = cos * (1 - sin * np.sin(1.5 * angle))
    stress[..., 1, 1] = cos * (1 + sin * np.sin(1.5 * angle))
    stress[..., 0, 1] = stress[..., 1, 0] = cos * sin * np.cos(1.5 * angle)
    stress[..., 2, 2] = 2 * poisson * cos
    size = (1 + poisson) * (3 - 4 * poisson - np.cos(angle))
    moved = np.stack(
        [size * cos + 9 - 4 * np.sin(angle), size * sin + 4 * np.cos(angle), 0 * sin], -1
    )
    rounded = rounded_corner(half, stress, moved, np.array([0.04]), poisson)
    assert equivalent(rounded, "principal") == pytest.approx(2.99 / 0.2, rel=0.01)


def test_criteria_and_keyway_radii():
    shear = np.array([[0, 1.0, 0], [1, 0, 0], [0, 0, 0]])
    assert [equivalent(shear, c) for c in ("principal", "von-mises", "either")] == pytest.approx(
        [1, 3**0.5, 3**0.5]
    )
    assert [1e3 * keyway_radius(w / 1e3) for w in (6, 14, 20)] == pytest.approx([0.25, 0.4, 0.6])


_WITHOUT_REFINING = """
import sys
from gyradius.geometry.stress import field, meshing, solver

meshing.Mesher.restrict = lambda *arguments: None
problem = field.Problem(sys.stdin.buffer.read(), 0.3, "either", None, None, 36)
print(solver.stress_field(problem, lambda stage: None).unsettled)
"""


def test_a_mesh_that_cannot_be_made_finer_does_not_pass_for_settled():
    brep = brep_bytes(g.Flywheel(0.5, 0.02, 0.05).solid().wrapped)
    command = [sys.executable, "-c", _WITHOUT_REFINING]  # The solver needs a process of its own.
    done = subprocess.run(command, input=brep, capture_output=True, check=True)
    assert float(done.stdout.split()[-1]) > 0.05  # which is where the warning begins
