"""Each job from FreeCAD's Python, against closed forms."""

import math

import FreeCAD
from FreeCAD import Vector
from freecad.gyradius.density import ENGINE_MATERIALS
from tools import add, at, close, cylinder_inertia, give_material, new_document, refused

from freecad import gyradius
from freecad.gyradius import engine

MOTOR = {"power": "4 kW", "speed": "1440 rpm", "starting": 2.0, "breakdown": 2.8}
PIN_MASS = 7850e-9 * math.pi * 5**2 * 10  # kg; it stands 80 mm from the axis


def unbalanced_rotor(document, place=None):
    """A disc with a pin on its face, between stub shafts whose middles are at z = −30 and 50."""
    parts = [
        add(document, "Part::Cylinder", "Disc", Radius=100, Height=20),
        add(document, "Part::Cylinder", "Near", Radius=15, Height=60, Placement=at(z=-60)),
        add(document, "Part::Cylinder", "Far", Radius=15, Height=60, Placement=at(z=20)),
        add(document, "Part::Cylinder", "Pin", Radius=5, Height=10, Placement=at(80, 0, 20)),
    ]
    rotor = add(document, "App::Part", "Fan", Group=parts, Placement=place or at())
    gyradius.set_density(rotor, "steel")
    document.recompute()
    return rotor


def disc(document):
    obj = add(document, "Part::Cylinder", "Disc", Radius=200, Height=50)
    gyradius.set_density(obj, 7850)
    return obj, cylinder_inertia(7850, 200, 50)


def check_the_densities_known_without_the_engine_are_the_engines():
    theirs = engine.call("about").wait()["materials"]
    assert {name: theirs[name] for name in ENGINE_MATERIALS} == ENGINE_MATERIALS


def check_balance_between_two_faces():
    document = new_document()
    rotor = unbalanced_rotor(document, at(40, 50, 60, (1, 2, 3), 70))
    faces = [(document.Far, "Face1"), (document.Near, "Face1")]
    found = gyradius.rotor(rotor, speed="3000 rpm", grade=6.3, bearings=faces)
    assert not found["passed"]
    first, second = found["inputs"]["bearings"]
    close(second - first, 0.08)
    # Together the corrections cancel the pin's static unbalance.
    moment = Vector(PIN_MASS * 80, 0, 0)
    for correction, point in zip(found["corrections"], found["correction_points"], strict=True):
        own = rotor.Placement.inverse().multVec(Vector(*point) * 1e3)
        moment += Vector(own.x, own.y, 0) * correction["mass"]
    assert moment.Length < 1e-6 * PIN_MASS * 80, moment
    with refused("is not round"):
        gyradius.rotor(rotor, speed=100, bearings=[(document.Far, "Face2"), faces[1]])


def check_strength_takes_a_library_materials_yield():
    obj, _ = disc(new_document())
    gyradius.set_density(obj, None)
    give_material(obj, "Steel-S355J2G3")
    found = gyradius.strength(obj, speed="3000 rpm")
    assert found["passed"]
    close(found["allowable"], 355e6 / 2)


def check_a_pendulum_a_duty_and_a_sweep():
    obj, inertia = disc(new_document())
    period = 2 * math.pi * math.sqrt(inertia / 12)
    stiffness = FreeCAD.Units.Quantity("12 N*m/rad")  # which FreeCAD keeps by the degree
    found = gyradius.pendulum(obj, period=period, stiffness=stiffness)
    close([found["inertia"]["value"], found["modelled"]["value"]], [inertia, inertia])
    duty = {"speed": 100.0, "energy": "3 kJ"}  # which needs J = E / (C ω²)
    assert gyradius.flywheel(obj, **duty, fluctuation=1.01 * 0.3 / inertia)["passed"]
    assert not gyradius.flywheel(obj, **duty, fluctuation=0.99 * 0.3 / inertia)["passed"]
    hammer = gyradius.make_hammer(Density="steel")  # which is no flywheel
    found = gyradius.flywheel(hammer, **duty, fluctuation=0.2)
    assert found["warnings"][0].startswith("The selection is not judged"), found
    designs = gyradius.sweep(obj, vary={"disc.height": [0.025, 0.1]})["designs"]
    close([each["axial_inertia"] for each in designs], [inertia / 2, 2 * inertia], 1e-7)


def check_a_review_has_the_figures_of_the_jobs_on_their_own():
    obj, inertia = disc(new_document())
    gyradius.set_density(obj, "S235")
    obj.Placement = at(5, 6, 7, (1, 0, 0), 30)
    found = gyradius.review(obj, speed="1440 rpm", motor=MOTOR)
    lines = {line["check"]: line for line in found["checks"]}
    assert found["passed"] and lines["start"]["status"] == lines["strength"]["status"] == "ok", (
        lines
    )
    close(lines["inertia"]["value"], inertia)
    close(found["drive"]["start"]["time"], gyradius.drive(obj, motor=MOTOR)["start"]["time"])
    # At the centre of a thin solid disc the stress is (3 + ν)ρω²R²/8.
    close(lines["strength"]["value"], 3.3 * 7850 * (48 * math.pi * 0.2) ** 2 / 8, 0.03)


def check_a_motor_starts_the_selection():
    obj, inertia = disc(new_document())
    found = gyradius.drive(obj, motor=MOTOR, ratio=2, motor_inertia=0.02)
    assert found["passed"]
    # The motor's torque lies between its starting and its breakdown torque for most of the start.
    speed = 0.95 * 1440 * math.pi / 30
    at_rated_torque = (0.02 + inertia / 4) * speed / (4000 / (speed / 0.95))
    assert at_rated_torque / 2.8 < found["start"]["time"] < at_rated_torque / 1.6, found["start"]
    assert not gyradius.drive(obj, motor=MOTOR, resistance="80 N*m")["passed"]
    with refused("did you mean 'motor.pull_up'"):
        gyradius.drive(obj, motor={**MOTOR, "pullup": 1.5})
    with refused("motor.breakdown", "must be given"):
        gyradius.drive(obj, motor={"power": "4 kW", "speed": "1440 rpm"})
