"""What is found in a solid before it is meshed, and its weakest section."""

import math

import cadquery as cq
import numpy as np
import pytest

import gyradius as g
from gyradius.geometry.stress.details import without_details
from gyradius.geometry.stress.sections import weakest_section
from gyradius.geometry.stress.spinning import solver_installed

needs_solver = pytest.mark.skipif(not solver_installed(), reason="NGSolve is not installed")
KEYS = {"material": "S355", "axis": "z", "speed": 300}


def triangles(solid):
    points, faces = solid.tessellate(0.05, 0.1)
    return np.array([point.toTuple() for point in points])[np.array(faces)]


@pytest.mark.parametrize("seed", range(4))
def test_the_weakest_section_of_discs_and_bars(seed):
    outer, share, angle = np.random.default_rng(seed).uniform((50, 0.05, 0), (400, 0.6, 360))
    inner = share * outer
    disc = cq.Workplane().circle(outer).circle(inner).extrude(7).val()
    robinson = (outer**2 + outer * inner + inner**2) / 3
    assert weakest_section(triangles(disc)).stress == pytest.approx(robinson, rel=0.01)
    bar = cq.Workplane().box(2 * outer, 20, 5).rotate((0, 0, 0), (0, 0, 1), angle).val()
    assert weakest_section(triangles(bar)).stress == pytest.approx(outer**2 / 2, rel=0.01)


def lobed(lobes, skew):
    """One spline round a bore. With a `skew` it has no mirror, but the moments of a round face."""
    angles = np.linspace(0, 2 * np.pi, 12 * lobes, endpoint=False)
    radii = 100 + 12 * np.cos(lobes * angles) + skew * np.sin(2 * lobes * angles)
    points = np.column_stack([radii * np.cos(angles), radii * np.sin(angles)]).tolist()
    plate = cq.Workplane().spline(list(map(tuple, points)), periodic=True, makeWire=True)
    return plate.extrude(10).cut(cq.Workplane().circle(25).extrude(10))


@needs_solver
def test_symmetry_is_used_only_where_it_is_true():
    holes = cq.Workplane().polarArray(120, 17, 360, 5).circle(25).extrude(10)
    disc = cq.Workplane().circle(200).circle(30).extrude(10).cut(holes)
    marked = disc.cut(cq.Workplane().center(118, 138).circle(9).extrude(10))  # in low stress
    sector, whole = (g.strength(each, **KEYS).spin for each in (disc, marked))
    assert (sector.field.copies, whole.field.copies) == (20, 2)
    assert sector.peak_stress == pytest.approx(whole.peak_stress, rel=0.03)
    assert g.strength(lobed(3, 4), **KEYS).spin.field.copies == 2


@needs_solver
def test_a_sharp_notch_in_a_plane_of_symmetry_is_judged():
    """Against the same notch with its fillet drawn."""
    notch = cq.Workplane().polyline([(0, 45), (-25, 20), (25, 20)]).close().extrude(6)
    sharp = cq.Workplane().circle(150).circle(35).extrude(6).cut(notch)
    drawn = sharp.edges("|Z").edges(cq.selectors.NearestToPointSelector((0, 45, 3))).fillet(1.5)
    found, expected = (
        g.strength(each, keyway_radius=0.0015, **KEYS).spin for each in (sharp, drawn)
    )
    assert found.field.peak.radius == pytest.approx(0.0015) and found.field.copies == 4
    assert found.peak_stress == pytest.approx(expected.peak_stress, rel=0.08)


@needs_solver
def test_lettering_is_left_out_and_judged_by_the_stress_under_it():
    letters = cq.Workplane(origin=(26, 0, 19.6)).rarray(3, 3, 3, 3).rect(1.5, 1.5).extrude(1)
    disc = cq.Workplane().circle(150).circle(20).extrude(20).cut(letters)
    spin = g.strength(disc, **KEYS).spin
    assert spin.holds and [each.kind for each in spin.details] == ["lettering"]
    hoop = 7850 * 300**2 * (3.3 * 0.15**2 + 0.7 * 0.02**2) / 4
    assert spin.peak_stress == pytest.approx(hoop, rel=0.02)
    near_its_limit = g.strength(disc, **{**KEYS, "speed": 0.99 * spin.safe_speed})
    assert near_its_limit.holds is None and "check it by hand" in near_its_limit.warnings[-1]


@pytest.mark.parametrize("inner", [False, True])
def test_a_thread_is_cut_back_to_its_root(inner):
    side = 1 if inner else -1  # the groove runs from a radius of 10 to 10 ± 1
    corners = [(10 - 0.2 * side, -0.7), (10 + side, -0.1), (10 + side, 0.1), (10 - 0.2 * side, 0.7)]
    path = cq.Workplane(obj=cq.Wire.makeHelix(2, 8, 10))
    groove = cq.Workplane("XZ").polyline(corners).close().sweep(path, isFrenet=True)
    blank = cq.Workplane(origin=(0, 0, -10)).circle(10)
    blank = (blank.circle(20) if inner else blank).extrude(30)
    plain, details = without_details(blank.cut(groove).solids().val().wrapped)
    assert [each.kind for each in details] == ["threads"]
    removed = blank.val().Volume() - cq.Shape.cast(plain).Volume()
    assert removed == pytest.approx(math.pi * abs((10 + 1.15 * side) ** 2 - 100) * 9.5, rel=0.08)


@needs_solver
def test_too_fine_a_part_is_refused_with_the_place_of_its_detail():
    points = np.mgrid[:20, :20].reshape(2, -1).T * 2.0 + (100, 30)
    sieve = cq.Workplane().circle(200).circle(20).pushPoints(points.tolist()).circle(0.3)
    with pytest.raises(g.InputError, match=r"costliest detail is near \(1[0-3]\d"):
        g.strength(sieve.extrude(30), **KEYS)


@needs_solver
def test_the_short_edges_of_a_shallow_pocket_are_all_judged_and_named():
    """The elements at its corners are a hundred times smaller than their neighbours."""
    pocket = cq.Workplane(origin=(50, 25, 19.8)).transformed(rotate=(0, 0, 20)).rect(20, 12)
    disc = cq.Workplane().circle(150).circle(20).extrude(20).cut(pocket.extrude(1))
    found = g.strength(disc, **KEYS)
    upright = [corner for corner in found.spin.field.corners if corner.at[2] > 0.01981]
    assert [corner.radius for corner in upright] == pytest.approx([0.0002 / 3] * 4)
    assert found.holds and any("only 0.2" in warning for warning in found.warnings)


@needs_solver
def test_a_sliver_that_cannot_be_meshed_is_refused_with_its_place():
    tip = 99.999 * np.array([math.cos(0.7), math.sin(0.7)])
    pocket = cq.Workplane(origin=(0, 0, 5)).polyline([tuple(tip), (40, 50), (55, 30)]).close()
    disc = cq.Workplane().circle(100).circle(20).extrude(10).cut(pocket.extrude(5))
    with pytest.raises(g.InputError, match=r"only 0.0010? mm wide near \(76.5, 64.4, 10"):
        g.strength(disc, **KEYS)
