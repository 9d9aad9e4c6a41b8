"""Free swing, stresses and critical speeds, against closed forms, solids and ROSS."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from gyradius.inertia.material.grades import grade_of
from gyradius.inertia.primitives import add_up
from gyradius.inertia.shaft.beam import continuous_beam
from gyradius.inertia.shaft.whirl import Disc, Step, SteppedShaft
from gyradius.models import Discs, Flywheel, Hammer, Pins, Rotor, Rows, Spacers
from gyradius.models.rotor.bodies import components
from gyradius.models.rotor.critical import as_shaft
from gyradius.models.rotor.stresses import stresses
from gyradius.models.rotor.swing import free_swing

RPM = math.tau / 60
PLATE = Hammer(0.11, 0.05, 0.005, 0.02, 0.028115)
WEAK = Rotor(0.05, 0.5, Discs(2, 0.35, 0.008, 0.3), Pins(4, 0.0195, 0.1645), PLATE, Rows(10))
CROWDED = Rotor(
    *(0.05, 0.4, Discs(3, 0.23, 0.008, 0.06), Pins(6, 0.0195, 0.09)),
    *(Hammer(0.15, 0.05, 0.005, 0.02, 0.033), Rows(2)),
)
LONG = Rotor(
    *(0.04, 1.06, Discs(4, 0.37, 0.008, 0.064), Pins(4, 0.0195, 0.1645), PLATE),
    rows=Rows(2, "staggered"),
    bearings=(0.03, 1.03),
)
OVERHUNG = replace(
    LONG,
    shaft_diameter=0.05,
    shaft_length=0.56,
    bearings=(0.04, 0.42),
    flywheel=Flywheel(0.4, 0.06, 0.045),
)


@pytest.mark.parametrize(
    ("spans", "moment", "shear", "reactions"),
    [(1, 1 / 8, 1 / 2, [0.5] * 2), (2, 1 / 8, 5 / 8, [0.375, 1.25]), (3, 0.1, 0.6, [0.4, 1.1])],
)
def test_equal_spans_under_an_even_load(spans, moment, shear, reactions):
    places = (np.arange(1000 * spans) + 0.5) / 1000
    found = continuous_beam(np.arange(spans + 1), places, np.full(len(places), 1e-3))
    assert (found.moment, found.shear) == pytest.approx((moment, shear), rel=1e-5)
    assert found.reactions[:2] == pytest.approx(reactions, rel=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_the_reactions_leave_no_deflection_at_any_support(seed):
    rng = np.random.default_rng(seed)
    supports, forces = np.cumsum(rng.uniform(0.2, 1, 5)), rng.uniform(0, 9, 12)
    places = rng.uniform(supports[0], supports[-1], 12)
    reactions = continuous_beam(supports, places, forces).reactions
    arms = np.maximum(supports[:, None] - np.r_[supports, places], 0)
    bent = arms**3 @ np.r_[reactions, -forces]  # Macaulay's form, less a straight line
    assert bent == pytest.approx(np.interp(supports, supports[[0, -1]], bent[[0, -1]]), abs=1e-9)
    assert (reactions.sum(), reactions @ supports) == pytest.approx((forces.sum(), forces @ places))


def test_the_weak_pin_by_hand():
    speed, modulus = 2940 * RPM, math.pi * 0.0195**3 / 32
    mass = 7850 * 0.005 * (0.11 * 0.05 - math.pi * 0.02**2 / 2)
    pull = mass * speed**2 * (0.16475 + 0.028115)
    own = 7850 * math.pi * 0.0195**2 / 4 * 0.1645 * speed**2  # N/m
    # Between the discs' middles, 308 mm. The hammers alone, over the gap, give 1800 MPa.
    assert 10 * pull * 0.3 / 8 / modulus == pytest.approx(1800e6, rel=0.01)
    moment = 10 * pull * (0.3 / 8 + 0.004 / 2) + own * 0.308**2 / 8
    force = 5 * pull + own * 0.316 / 2
    found = stresses(WEAK, 7850, speed)
    assert found["pins"].stress == pytest.approx(moment / modulus, rel=1e-3)
    assert found["pins"].stresses["shear"] == pytest.approx(force / 2.2399e-4, rel=0.01)
    assert found["discs"].stresses["tear-out"] == pytest.approx(force / (2 * 0.00075 * 0.008))
    assert found["discs"].stresses["bearing"] == pytest.approx(force / (0.0195 * 0.008))
    areas = {"tension": 0.03, "tear-out": 2 * 0.016885, "bearing": 0.0195}
    assert found["hammers"].stresses == pytest.approx(
        {k: pull / 0.005 / a for k, a in areas.items()}
    )


def test_the_heaviest_hammer_and_the_spacers_load_the_pin():
    masses = [0.19] * 40
    masses[24] = 0.22
    weighed = replace(WEAK, hammer_masses=tuple(masses))
    found = stresses(weighed, 7850, 300)
    assert (found["pins"].where, found["hammers"].where) == ("pin 3", "hammer 3.5")
    tubes = 7850 * math.pi / 4 * (0.028**2 - 0.0195**2) * 0.25 * 0.1645 * 300**2
    spaced = stresses(replace(weighed, spacers=Spacers(0.028)), 7850, 300)
    assert spaced["pins"].force - found["pins"].force == pytest.approx(tubes)


def test_the_crowded_rotor_meets_a_hammer_then_a_pin_then_the_shaft():
    found = free_swing(CROWDED)
    assert list(found.contacts) == ["another hammer", "another pin", "the shaft"]
    assert [round(math.degrees(a)) for a in found.contacts.values()][1:] == [97, 146]
    # As two swing apart, a heel's corner reaches the plane half way between their pins.
    corner, bearing = math.hypot(0.042, 0.025), math.atan2(0.025, -0.042) - 2 * math.pi / 3
    assert found.opposed == pytest.approx(bearing - math.acos(0.09025 / 2 / corner), abs=1e-6)
    assert free_swing(LONG).angle is None and free_swing(LONG).opposed is None


@pytest.mark.parametrize(
    "rotor",
    [
        CROWDED,
        replace(CROWDED, rows=Rows(1, "staggered"), spacers=Spacers(0.03, 0.07)),
        replace(CROWDED, rows=Rows(1, "staggered"), pins=Pins(5, 0.0195, 0.09)),
        replace(CROWDED, pins=Pins(2, 0.02, 0.09), spacers=Spacers(on_shaft=0.08)),
    ],
)
def test_the_solids_first_touch_at_the_free_swing(rotor):
    solids = rotor.solid().Solids()
    hammers = [s for s in solids if abs(s.BoundingBox().zlen - 5) < 1e-3 and len(s.Faces()) == 8]
    first = min(hammers, key=lambda s: (round(abs(s.Center().y), 3), -s.Center().x, s.Center().z))
    others, pivot = [s for s in solids if s is not first], 1e3 * rotor.pivot_radius

    def shared(degrees):
        swung = first.rotate((pivot, 0, 0), (pivot, 0, 1), degrees)
        near = [s for s in others if not s.BoundingBox().wrapped.IsOut(swung.BoundingBox().wrapped)]
        return sum(swung.intersect(other).Volume() for other in near)

    angle = math.degrees(free_swing(rotor).angle)
    assert max(shared(angle - 0.2), shared(0.2 - angle)) < 1e-6
    assert max(shared(angle + 0.2), shared(-0.2 - angle)) > 1e-3


def test_a_slender_bare_shaft_and_a_mass_on_springs():
    bare = SteppedShaft((Step(2.0, 0.01),), (), (0.0, 2.0), 7850, 210e9, 0.3)
    first = (math.pi / 2) ** 2 * 0.0025 * math.sqrt(210e9 / 7850)
    assert bare.critical_speeds(2) == pytest.approx([first, 4 * first], rel=2e-4)
    loaded = replace(bare, discs=(Disc(1.0, 5.0, 0.0, 0.0),), density=1e-3, bearing_stiffness=500.0)
    bending = 2.0**3 / (48 * 210e9 * math.pi * 0.01**4 / 64)
    assert loaded.critical_speeds(1)[0] == pytest.approx((5 * (bending + 1e-3)) ** -0.5, rel=1e-4)


def shaft_of(rotor, stiffness):
    parts = {name: add_up(bodies, 7850).properties for name, bodies in components(rotor).items()}
    shaft = as_shaft(rotor, parts, 7850, replace(grade_of("steel"), modulus=210e9, poisson=0.3))
    return replace(shaft, bearing_stiffness=stiffness)


def test_the_lumped_rotor_keeps_its_mass_centre_and_inertia():
    shaft, whole = shaft_of(OVERHUNG, None), OVERHUNG.mass_properties(7850)
    bare = add_up(components(OVERHUNG)["shaft"], 7850).properties
    masses, places, polar = np.array([(d.mass, d.z, d.polar) for d in shaft.discs]).T
    assert (masses.sum(), polar.sum()) == pytest.approx(
        ((whole - bare).mass, (whole - bare).about())
    )
    assert masses @ places / masses.sum() == pytest.approx((whole - bare).center_of_mass[2])


def test_the_least_stiffness_gives_the_speed_that_was_asked():
    shaft = shaft_of(OVERHUNG, None)
    speed = 0.6 * shaft.critical_speeds(1)[0]
    sprung = replace(shaft, bearing_stiffness=shaft.stiffness_for(speed))
    assert sprung.critical_speeds(1)[0] == pytest.approx(1.003 * speed, rel=0.003)
    assert shaft.stiffness_for(2 * speed) is None


# The first forward critical speed in rad/s by ROSS 2.3.0, as `in_ross` finds it.
BY_ROSS = [
    (LONG, None, 188.477),
    (LONG, 2e6, 161.037),
    (OVERHUNG, None, 1046.87),
    (OVERHUNG, 5e7, 580.807),
]


@pytest.mark.parametrize(("rotor", "stiffness", "expected"), BY_ROSS)
def test_critical_speeds_against_those_recorded_from_ross(rotor, stiffness, expected):
    assert shaft_of(rotor, stiffness).critical_speeds(1)[0] == pytest.approx(expected, rel=1e-3)


def in_ross(ross, shaft, guess):
    """The speed at which its lowest forward whirl keeps pace with it."""
    steel = ross.Material(name="steel", rho=shaft.density, E=shaft.modulus, Poisson=shaft.poisson)
    fixed = {0.0, *shaft.bearings, *(s.end for s in shaft.steps), *(d.z for d in shaft.discs)}
    ends = np.unique(np.round(list(fixed), 9))
    nodes = np.interp(np.arange(2 * len(ends) - 1) / 2, np.arange(len(ends)), ends)
    elements = [
        ross.ShaftElement(
            b - a, 0, next(s.diameter for s in shaft.steps if a < s.end - 1e-9), material=steel
        )
        for a, b in pairwise(nodes)
    ]

    def node(z):
        return int(np.abs(nodes - z).argmin())

    discs = [ross.DiskElement(node(d.z), d.mass, d.diametral, d.polar) for d in shaft.discs]
    rate = shaft.bearing_stiffness or 1e13
    bearings = [ross.BearingElement(node(z), kxx=rate, cxx=0) for z in shaft.bearings]
    rotor = ross.Rotor(elements, discs, bearings)
    for _ in range(8):
        modes = rotor.run_modal(guess, num_modes=16, sparse=False)
        forward = zip(modes.wn, modes.whirl_direction(), strict=True)
        guess = min(speed for speed, way in forward if way == "Forward" and speed > 1)
    return guess


@pytest.mark.parametrize(("rotor", "stiffness", "expected"), BY_ROSS)
def test_ross_gives_the_recorded_speeds(rotor, stiffness, expected):
    ross = pytest.importorskip("ross", reason="ROSS is not installed")
    assert in_ross(ross, shaft_of(rotor, stiffness), 300.0) == pytest.approx(expected, rel=1e-4)
