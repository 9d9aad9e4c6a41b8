"""A user's own bodies beside a bored disc: 200 mm across, 40 thick, with a 50 mm bore."""

import math
from pathlib import Path

import cadquery as cq
import pytest
from designs import random_flywheel

from gyradius.app import export_step, measure, verify
from gyradius.inertia import InputError
from gyradius.inertia.primitives import Body, Cylinder, Tube
from gyradius.models import Flywheel

MODEL = 'model = "flywheel"\nouter_diameter = 200\nwidth = 40\nbore = 50'
DISC = '{ name = "disc", shape = "cylinder", diameter = 200, height = 40 }'
BORE = '{ name = "bore", shape = "cylinder", diameter = 50, height = 40, remove = true }'
BOX = '{{ name = "box", shape = "box", size = [10, 20, 5], at = [70, 0, {z}], remove = {remove} }}'
INERTIA = math.pi * 7850 * 0.04 * (0.1**4 - 0.025**4) / 2


def solid():
    return cq.Workplane().circle(100).circle(25).extrude(40)


def verified(gyradius, *bodies, source=MODEL):
    head = 'format = 1\n[[part]]\nname = "p"\ndensity = 7850'
    Path("part.toml").write_text(f"{head}\n{source}\nbodies = [{', '.join(bodies)}]")
    run = gyradius("verify", "part.toml", "--json")
    assert run.status == (0 if run.json["parts"]["p"]["agree"] else 1)
    assert run.json["warnings"] == []
    return run.json["parts"]["p"]


def test_right_bodies_agree(gyradius):
    part = verified(gyradius, DISC, BORE)
    assert (part["agree"], part["differences"]) == (True, [])


@pytest.mark.parametrize(
    ("z", "remove", "kind"),
    [
        (40, "false", "extra"),
        (10, "false", "counted twice"),
        (10, "true", "missing"),
        (50, "true", "removed from nothing"),
    ],
)
def test_each_kind_of_difference_is_located(gyradius, z, remove, kind):
    (region,) = verified(gyradius, DISC, BORE, BOX.format(z=z, remove=remove))["differences"]
    inertia = (-1 if remove == "true" else 1) * 7850e-6 * ((0.01**2 + 0.02**2) / 12 + 0.07**2)
    assert region["kind"] == kind
    assert region["volume"] == pytest.approx(1e-6)
    assert (region["axial_inertia"], region["share"]) == pytest.approx((inertia, inertia / INERTIA))
    low, high = region["bounding_box"]
    assert [*low, *high] == pytest.approx(
        [0.065, -0.01, z / 1e3, 0.075, 0.01, (z + 5) / 1e3], abs=1e-8
    )
    assert region["bodies"] == (["box"] if z == 50 else ["disc", "box"])


def test_a_misplaced_body_shows_although_mass_and_axial_inertia_match(gyradius):
    moved = BORE.replace("remove", "at = [0, 0, 5], remove")
    differences = verified(gyradius, DISC, moved)["differences"]
    assert sorted(each["kind"] for each in differences) == ["extra", "removed from nothing"]
    assert [each["volume"] for each in differences] == pytest.approx(
        [math.pi * 0.025**2 * 0.005] * 2
    )


def test_bodies_beside_a_step_file(gyradius):
    cq.exporters.export(solid(), "disc.step")
    assert verified(gyradius, DISC, BORE, source='file = "disc.step"')["agree"]
    (region,) = verified(gyradius, DISC, source='file = "disc.step"')["differences"]
    assert region["volume"] == pytest.approx(math.pi * 0.025**2 * 0.04)


def test_a_body_along_another_axis(gyradius):
    cq.exporters.export(cq.Workplane("YZ").rect(10, 30).extrude(40, both=True), "bar.step")
    bar = '{ shape = "box", size = [10, 30, 80], at = [-40, 0, 0], axis = [1, 0, 0], turn = 90 }'
    assert verified(gyradius, bar, source='file = "bar.step"')["agree"]


def test_a_cad_file_alone(gyradius):
    cq.exporters.export(solid(), "disc.step")
    part = gyradius("verify", "disc.step", "--material", "steel", "--json").json["parts"]["disc"]
    assert part["agree"] and set(part["methods"]) == {"brep", "mesh"}
    assert part["methods"]["brep"]["axial_inertia"] == pytest.approx(INERTIA, rel=1e-9)


def test_the_api_takes_any_cadquery_object(tmp_path):
    for source in (solid(), solid().val(), cq.Assembly(solid()), Flywheel(0.2, 0.04, 0.05)):
        assert measure(source, density="steel").about() == pytest.approx(INERTIA, rel=1e-9)
        assert verify(source, density=7850, bodies=[Body("ring", Tube(0.2, 0.05, 0.04))]).agree
    assert not verify(solid(), density=7850, bodies=[Body("disc", Cylinder(0.2, 0.04))]).agree
    export_step(solid(), tmp_path / "disc.step", density="steel")
    read_back = measure(tmp_path / "disc.step")
    assert read_back.about() == pytest.approx(INERTIA, rel=1e-9)
    with pytest.raises(InputError, match="is an input"):
        export_step(read_back, tmp_path / "disc.step")


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 6])
def test_a_body_left_out_of_a_random_flywheel_is_found(seed):
    wheel = random_flywheel(seed)
    bodies = list(wheel.bodies())
    lost = bodies.pop(1 + seed % (len(bodies) - 1))
    check = verify(wheel, density=1000, bodies=bodies).parts["part"]
    assert not check.agree and not check.warnings
    found = sum(region.excess.volume for region in check.differences)
    assert found == pytest.approx(lost.shape.mass_properties(1).volume, rel=1e-6)
