"""The checks of shaft, key, bearings and critical speed, which serve every kind of rotor.

`mill` and `cad` each describe their rotor as a `Mounting`. `check_mounting` does the rest.
"""

from dataclasses import dataclass, replace
from typing import Any

from ....inertia.balance.unbalance import Balance, Planes, Unbalance
from ....inertia.material.grades import Grade, grade_of
from ....inertia.material.materials import Density
from ....inertia.rigid.mass import MassProperties
from ....inertia.shaft.bearings import USUAL_LIFE, BearingLives
from ....inertia.shaft.critical import Critical, elastic_grade
from ....inertia.shaft.key import USUAL_STEEL, KeyCheck, ParallelKey
from ....inertia.shaft.loads import AT_GRADE, NEW, WORN, Loads
from ....inertia.shaft.strength import ShaftStrength
from ....inertia.shaft.whirl import Disc, SteppedShaft
from .request import RotorRequest


@dataclass(frozen=True)
class Joint:
    """A key, and the material of its hub if the hub is known."""

    key: ParallelKey
    hub: Density | None


@dataclass(frozen=True, kw_only=True)
class Mounting:
    """How a rotor sits on its shaft and bearings. Its `z` are those of the rotor's frame."""

    # None if its bearings or its diameter are not known. Its modulus is replaced by that of its
    # material before the critical speed is found.
    shaft: SteppedShaft | None
    missing: tuple[str, ...] = ()  # the keys that would give a `shaft`
    material: Density  # of the shaft
    material_keys: dict[str, str]  # the request's key for the grade of "shaft" and of "hub"
    is_bore_sized: bool = False  # whether the shaft was only taken to be as thick as the bore
    seat_diameter: float | None  # where a key that is given by its size sits
    joints: tuple[Joint, ...]
    torque_span: Planes  # the two z between which the shaft carries the torque
    belt_at: float  # the z at which a belt would pull


@dataclass(frozen=True, eq=False)
class ShaftChecks:
    """The four checks. Each is None if the rotor lacks what it needs."""

    mounting: Mounting
    critical: Critical | None
    strength: ShaftStrength | None
    key: KeyCheck | None
    bearings: BearingLives | None
    is_rated: bool = True  # whether the bearings' rating was given, if they were not checked

    @property
    def is_rigid(self) -> bool:
        """False if the rotor is known to run too fast for the other checks to hold."""
        return not self.critical or self.mounting.is_bore_sized or bool(self.critical.holds)

    def to_json(self) -> dict[str, Any]:
        return {
            "critical_speed": self.critical and self.critical.speeds[0],
            "whirl": self.critical and self.critical.to_json(),
            "shaft": self.strength and self.strength.to_json(),
            "key": self.key and self.key.to_json(),
            "bearing_loads": self.bearings and self.bearings.to_json(),
        }


def check_mounting(
    mounting: Mounting,
    balance: Balance,
    request: RotorRequest,
    carried: list[MassProperties],
    worn: Balance | None = None,
) -> ShaftChecks:
    """Check all that the mounting allows.

    `carried` are other parts on the same shaft, of which only the weight counts. `worn` is a mill's
    balance with a worn hammer.
    """
    torque = request.torque if request.power is None else request.power / balance.speed
    key = _key(mounting, request, torque)
    if "bearings" in mounting.missing:
        return ShaftChecks(mounting, None, None, key, None, request.bearing_rating is not None)
    shaft, critical = _with_critical(mounting, carried, request, balance.speed)
    # The loads are found for the rotor new, worn, and as unbalanced as its grade allows.
    unbalances = {NEW: balance.unbalance}
    if worn:
        unbalances[WORN] = worn.unbalance
    unbalances[AT_GRADE] = Unbalance(complex(balance.permissible), 0j, balance.unbalance.center)
    whole = MassProperties.total([balance.properties, *carried])
    loads = Loads(
        bearings=balance.bearings,
        mass=whole.mass,
        center=float(whole.center_of_mass[2]),
        unbalances=unbalances,
        speed=balance.speed,
        first_critical=critical.speeds[0] if critical else None,
        torque=torque,
        peak_torque=request.peak_torque,
        torque_span=mounting.torque_span,
        belt_pull=request.belt_pull or 0.0,
        belt_at=mounting.belt_at,
    )
    strength = None
    if shaft:
        grade = _shaft_grade(mounting, request, _bar_diameter(shaft))
        allowable = None if request.shaft_material else request.allowable
        strength = ShaftStrength(shaft, loads, grade, request.safety_factor, allowable)
    kind = request.bearing_type or "ball"
    life = request.required_life or USUAL_LIFE
    bearings = BearingLives(loads, request.bearing_rating, kind, life)
    return ShaftChecks(mounting, critical, strength, key, bearings)


def longer_end(ends: Planes, bearings: Planes) -> float:
    """Return the end of a shaft that stands further out from its bearing, as a drive's end does."""
    first_overhang = bearings[0] - ends[0]
    last_overhang = ends[1] - bearings[1]
    return ends[0] if first_overhang > last_overhang else ends[1]


def _with_critical(
    mounting: Mounting, carried: list[MassProperties], request: RotorRequest, speed: float
) -> tuple[SteppedShaft | None, Critical | None]:
    """Complete the shaft, and find its critical speeds if its modulus is known."""
    shaft = mounting.shaft
    if shaft is None:
        return None, None
    others = []  # Each other part is taken as a thin disc, and is kept within the shaft's ends.
    for part in carried:
        z = min(max(float(part.center_of_mass[2]), shaft.start), shaft.steps[-1].end)
        others.append(Disc(z, part.mass, part.about(), part.about() / 2))
    shaft = replace(
        shaft, discs=(*shaft.discs, *others), bearing_stiffness=request.bearing_stiffness
    )
    elastic = elastic_grade(_shaft_material(mounting, request), _bar_diameter(shaft))
    if elastic is None:
        return shaft, None
    shaft = replace(shaft, modulus=elastic.modulus, poisson=elastic.poisson)
    return shaft, Critical.of(shaft, elastic, speed)


def _bar_diameter(shaft: SteppedShaft) -> float:
    """Return the size of the bar that a shaft is turned from, which decides its strength.

    A step that is over twice as thick as the journals is a wheel, and not part of that bar.
    """
    journal = max(shaft.step_at(z).diameter for z in shaft.bearings)
    return max(step.diameter for step in shaft.steps if step.diameter <= 2 * journal)


def _shaft_material(mounting: Mounting, request: RotorRequest) -> Density:
    if request.shaft_material:
        return Density.of_material(request.shaft_material)
    return mounting.material


def _shaft_grade(mounting: Mounting, request: RotorRequest, diameter: float) -> Grade | None:
    return _shaft_material(mounting, request).grade(diameter)


def _key(mounting: Mounting, request: RotorRequest, torque: float | None) -> KeyCheck | None:
    """Check each keyed joint, and return the one that fails or else allows the least torque."""
    joints = list(mounting.joints)
    if request.key_size:
        width, height, length = request.key_size
        sizes: dict[str, Any] = {"width": width, "height": height, "length": length}
        joints = [replace(joint, key=replace(joint.key, **sizes)) for joint in joints]
        if not joints and mounting.seat_diameter:
            joints = [Joint(ParallelKey(**sizes, diameter=mounting.seat_diameter), None)]
    greatest = max(request.peak_torque or 0.0, torque or 0.0) or None
    is_peak = request.peak_torque is not None
    checks = []
    for joint in joints:
        key = joint.key
        steel = grade_of(request.key_material or USUAL_STEEL, key.height)
        grades = {
            "key": steel if request.key_material else replace(steel, given_as="the key"),
            "shaft": _shaft_grade(mounting, request, key.diameter),
        }
        if joint.hub:
            grades["hub"] = joint.hub.grade(min(key.hub_wall or key.length, key.length))
        checks.append(KeyCheck(key, grades, greatest, is_peak, request.safety_factor))

    def rank(check: KeyCheck) -> tuple[int, float]:
        worst_first = [False, None, True]  # fails, not known, holds
        return worst_first.index(check.holds), check.weakest.torque

    return min(checks, key=rank, default=None)
