"""Assemblies in memory: placements, repeated parts, overlaps and fusing."""

import math

import cadquery as cq
import numpy as np
import pytest
import trimesh
from cad.made import STEEL, assert_same, box, box_formula, cylinder, together

from gyradius.app import measure
from gyradius.geometry.assembly import Assembly, Instance, Mesh, Part, distinct_names
from gyradius.geometry.occ.kernel import compound, from_trsf, placed, to_trsf
from gyradius.geometry.overlaps import pairs
from gyradius.geometry.parts import solids
from gyradius.inertia import Axis, InputError, Placement
from gyradius.inertia.rigid.bounded import agree

TILT = Placement.turn(0.7, Axis((0.1, 0.2, 0.3), (1, 2, 3)))
MIRROR = Placement(np.diag([1.0, -1.0, 1.0]))


def counted(monkeypatch, module, name):
    calls, real = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *args: calls.append(args) or real(*args))
    return calls


def assembly(*uses):
    return Assembly("whole", tuple(Instance(p.name, p, where) for p, where in uses))


@pytest.mark.parametrize("placement", [TILT, TILT @ MIRROR])
def test_a_placed_shape_has_the_placed_properties(placement):
    assert from_trsf(to_trsf(placement)).rotation == pytest.approx(placement.rotation)
    result = measure(placed(box(10, 20, 30).wrapped, placement), density=7850)
    assert_same(result.properties, box_formula(10, 20, 30).placed(placement))


def test_any_cadquery_object_is_accepted():
    plate = cq.Workplane().box(10, 20, 30, centered=False)
    moved = cq.Assembly(plate, loc=cq.Location((5, 0, 0)))
    for source in (plate, plate.faces(">Z"), plate.val(), plate.val().wrapped, cq.Assembly(plate)):
        assert_same(measure(source, density="steel").properties, box_formula(10, 20, 30))
    assert_same(
        measure(moved, density="7.85 g/cm^3").properties, box_formula(10, 20, 30, (5, 0, 0))
    )


@pytest.mark.parametrize(
    ("source", "cause"),
    [(cq.Workplane(), "no solid"), (cq.Face.makePlane(1, 1), "only surfaces"), (3, "not int")],
)
def test_what_is_not_a_solid_is_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        measure(source, density=7850)


def test_a_cadquery_material_counts_only_if_its_density_was_given():
    light = cq.Assembly(box(10, 20, 30), material=cq.Material("alloy", density=2.7))
    assert_same(measure(light).properties, box_formula(10, 20, 30, density=2700))
    with pytest.raises(InputError, match="no density"):  # CadQuery would say 7.85 g/cm³
        measure(cq.Assembly(box(10, 20, 30), material=cq.Material("aluminium")))
    graded = cq.Assembly(box(10, 20, 30), material=cq.Material("S355", density=7.85))
    assert_same(measure(graded).properties, box_formula(10, 20, 30, density=7850))


def test_a_numbered_copy_does_not_take_the_name_of_another_body():
    names = distinct_names([("bolt",), ("bolt",), ("bolt #1",)])
    assert names == ["bolt #2", "bolt #3", "bolt #1"]


def test_a_repeated_part_is_integrated_once(monkeypatch):
    calls = counted(monkeypatch, solids, "integral_of_solid")
    brick, wall = box(10, 20, 30), cq.Assembly()
    for n in range(50):
        wall.add(brick, loc=cq.Location((10 * n, 0, 0)))
    result = measure(wall, density=7850)
    assert_same(result.properties, box_formula(500, 20, 30))
    assert (len(calls), len(result.bodies), result.overlaps) == (1, 50, ())
    assert agree(result.methods["brep"], result.methods["mesh"])


def test_rings_on_a_pin_are_intersected_once_and_a_stray_one_is_still_found(monkeypatch):
    calls = counted(monkeypatch, pairs, "meeting")
    pin = Part("pin", cylinder(10, 500).wrapped, STEEL)
    ring = Part("ring", cylinder(30, 5).cut(cylinder(10, 5)).Solids()[0].wrapped, STEEL)
    uses = [(pin, TILT), *((ring, TILT @ Placement.shift((0, 0, n / 200))) for n in range(90))]
    assert measure(assembly(*uses)).overlaps == ()
    assert len(calls) == 1
    (found,) = measure(assembly(*uses, (ring, TILT @ Placement.shift((0.02, 0, 0.47))))).overlaps
    assert found.names == ("pin", "ring #91")
    assert found.volume == pytest.approx(math.pi * 100 * 5e-9)


def test_a_pin_with_a_collar_is_not_taken_for_an_extrusion():
    pin = Part("pin", cylinder(10, 100).fuse(cylinder(12, 10, (0, 0, 60))).wrapped, STEEL)
    ring = Part("ring", cylinder(11.5, 5).cut(cylinder(10, 5)).wrapped, STEEL)
    places = (Placement.shift((0, 0, z)) for z in (0.01, 0.062))
    (found,) = measure(assembly((pin, Placement()), *((ring, p) for p in places))).overlaps
    assert found.volume == pytest.approx(math.pi * (11.5**2 - 100) * 5e-9)


@pytest.mark.parametrize(
    ("radius", "shared"), [(10, 0), (9.99, 0), (10.005, math.pi * (10.005**2 - 100) * 20)]
)
def test_a_close_fit_touches_and_a_press_fit_overlaps(radius, shared):
    hub = cylinder(30, 20).cut(cylinder(10, 20))
    shaft = cylinder(radius, 60, (0, 0, -20)).rotate((0, 0, 0), (0, 0, 1), 33)
    result = measure(together(hub, shaft), density=7850)
    assert sum(overlap.volume for overlap in result.overlaps) == pytest.approx(shared * 1e-9)
    assert bool(result.warnings) == bool(shared)


def test_an_overlap_that_the_kernel_misses_is_found_by_sampling():
    """Equal spline cylinders that cross are tangent at two points. They share 16r³/3."""
    arms = cylinder(10, 60, (0, 0, -30)), cylinder(10, 60, (-30, 0, 0), (1, 0, 0))
    arms = arms[0], arms[1].rotate((0, 0, 0), (0, 0, 1), 234.6)
    (found,) = measure(together(*(arm.toNURBS() for arm in arms)), density=7850).overlaps
    assert found.volume == pytest.approx(16e-6 / 3, rel=0.02)


@pytest.mark.parametrize("meshed", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_fusing_boxes_in_a_row_gives_one_box(seed, meshed):
    """They overlap in twos and threes; one is a copy and one lies wholly inside another."""
    starts = np.sort(np.random.default_rng(seed).integers(1, 30, 3))

    def part(*sides):
        mesh = trimesh.creation.box(bounds=[(0, 0, 0), np.divide(sides, 1e3)])
        shape = Mesh(np.array(mesh.vertices), np.array(mesh.faces))
        return Part("box", shape if meshed else box(*sides).wrapped, STEEL)

    brick = part(30, 20, 10)
    uses = [(brick, TILT @ Placement.shift((x / 1e3, 0, 0))) for x in (0, 0, *starts)]
    whole = assembly(*uses, (part(2, 2, 2), TILT @ Placement.shift((0.001,) * 3)))
    assert "counted twice" in measure(whole).warnings[0]
    fused = measure(whole, fuse=True)
    assert fused.fused and not fused.overlaps and not fused.measurement.warnings
    assert_same(fused.properties, box_formula(30 + starts[-1], 20, 10).placed(TILT), 1e-7)


def test_fusing_keeps_a_weighed_mass_and_says_which_density_wins():
    pair = together(box(30, 20, 10), box(30, 20, 10, (20, 0, 0)))
    assert_same(measure(pair, mass=1, fuse=True).properties, box_formula(50, 20, 10, density=1e5))
    mixed = measure(pair, density=7850, densities={"part 2": 2700}, fuse=True)
    expected = box_formula(30, 20, 10) + box_formula(20, 20, 10, (30, 0, 0), 2700)
    assert_same(mixed.properties, expected)
    assert "'part 1'" in mixed.warnings[0]


def test_an_inside_out_solid_overlaps_only_what_it_should():
    turned = cq.Shape.cast(cylinder(10, 10).wrapped.Reversed())
    result = measure(together(turned, box(5, 5, 5, (9, 9, 0))), density=1000)
    assert result.overlaps == ()
    assert result.properties.volume == pytest.approx((1000 * math.pi + 125) * 1e-9)


def test_a_solid_with_a_face_missing_is_refused():
    solid = cq.Solid.makeSolid(cq.Shell.makeShell(box(10, 20, 30).Faces()[1:]))
    with pytest.raises(InputError, match=r"not closed.*4 edge"):
        measure(solid, density=7850)


def test_a_solid_with_impossible_moments_is_refused():
    bow = cq.Workplane().polyline([(0, 0), (10, 10), (10, 0), (0, 20)]).close().extrude(5)
    with pytest.raises(InputError, match="not a valid solid"):
        measure(bow, density=7850)


def test_a_loop_that_the_kernel_heals_into_validity_is_flagged(gyradius):
    outline = [(0, 0), (100, 0), (100, 100), (20, 100), (0, 120), (20, 120), (0, 100)]
    cq.Workplane().polyline(outline).close().extrude(5).val().exportStep("loop.step")
    found = gyradius("mass", "loop.step", "--density", 7850, "--json").json
    assert "passes through itself" in found["warnings"][0]
    assert abs(found["volume"] / 51_000e-9 - 1) < 1.5 * found["error_bound"] < 0.1
    run = gyradius("verify", "loop.step", "--density", 7850)
    assert run.status == 1 and "pass through each other" in run.text


@pytest.mark.parametrize(("pitch", "crossed"), [(4, ["part"]), (6.05, [])])
def test_a_coil_crosses_itself_only_if_its_turns_overlap(pitch, crossed):
    path = cq.Workplane(obj=cq.Wire.makeHelix(pitch, 1.3 * pitch, 20))
    coil = cq.Workplane("XZ").center(20, 0).rect(6, 6).sweep(path, isFrenet=True)
    assert coil.val().isValid() and measure(coil, density=7850).self_intersecting == crossed


def test_the_intersecting_facets_of_a_thin_wall_are_no_fault():
    bore = cq.Solid.makeCylinder(99.95, 50).rotate((0, 0, 0), (0, 0, 1), 5)
    tube = cq.Solid.makeCylinder(100, 50).cut(bore).rotate((0, 0, 0), (1, 0, 0), 30)
    assert not measure(cq.Shape.cast(tube.wrapped).copy(), density=7850).measurement.warnings


def test_the_sum_over_pairs_is_only_a_limit_where_three_bodies_meet():
    def said(*steps):
        cubes = [cq.Solid.makeBox(10, 10, 10, (x, 0, 0)) for x in steps]
        return measure(cq.Compound.makeCompound(cubes), density=7850).warnings[0]

    assert "so 400 mm³ is" in said(0, 8, 16)
    assert "so up to 2200 mm³ is" in said(0, 2, 4)


def test_compounds_that_multiply_past_the_limit_are_refused_without_walking_them():
    shape = box(1, 1, 1).wrapped
    for _ in range(40):
        shape = compound([shape, placed(shape, TILT)])
    with pytest.raises(InputError, match="over the limit"):
        measure(shape, density=7850)


def test_a_tree_that_multiplies_past_the_limit_is_refused_without_walking_it():
    item = Part("nut", box(1, 1, 1).wrapped, STEEL)
    for _ in range(40):
        item = Assembly("pair", (Instance("a", item), Instance("b", item)))
    with pytest.raises(InputError, match="over the limit"):
        measure(item)
