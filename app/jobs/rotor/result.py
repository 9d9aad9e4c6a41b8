"""What is found of a rotor, as given and after what was asked to improve it."""

from dataclasses import dataclass
from typing import Any

from ....geometry.compare.crosscheck import CrossCheck
from ....geometry.measuring.measure import Measurement
from ....inertia.balance.arrangement import Arrangement
from ....inertia.balance.corrections import Correction
from ....inertia.balance.frame import rotor_frame
from ....inertia.balance.unbalance import Balance
from ....inertia.frames import Array, Axis, Z
from ....inertia.material.materials import Density
from ....inertia.quantities.estimate import Toleranced
from ....inertia.rigid.drawn import as_made
from ....inertia.rigid.mass import MassProperties
from ....inertia.shaft.critical import Critical
from ....models.rotor import Rotor
from ....models.rotor.faults import Faults
from ....models.rotor.layout import seats
from ....models.rotor.strength import Judged, MillStrength
from ....models.rotor.swing import FreeSwing
from ..job import Result
from ..judgement import Judgement
from .judgements import balance_judgement, shaft_judgements, swing_judgement
from .request import RotorRequest
from .shaft import ShaftChecks
from .strength import strength_json, strength_judgements

_NEVER_CHECKED = ("axial loads", "fits, welds and flaws in castings", "the built rotor's runout")
# How the list "Not checked" names the checks that did not run. `review` has a line for each.
SPIN_STRESS = "stress from spinning"
SKIPPED_CHECKS = {
    "shaft": "the shaft's strength",
    "key": "keys",
    "bearings": "the bearings' life",
    "critical_speed": "critical speeds",
}


@dataclass(frozen=True)
class Placing:
    """The best places for the weighed hammers, and the balance that they give."""

    rotor: Rotor
    arrangement: Arrangement
    balance: Balance

    def to_json(self) -> dict[str, Any]:
        places = seats(self.rotor)
        rows = zip(places, self.arrangement.order, self.rotor.hammer_masses, strict=True)
        return {
            "proven": self.arrangement.proven,
            "hammers": [
                {"seat": seat.label, "from": places[index].label, "mass": float(mass)}
                for seat, index, mass in rows
            ],
            **self.balance.to_json(),
        }


@dataclass(frozen=True, kw_only=True, eq=False)
class RotorBalance(Result):
    """What is found of any rotor, in SI.

    Attributes:
        properties: Its mass properties, with its axis as Z. They include fitted corrections, but
            not half keys.
        as_given: Its balance before `place` and `correct`.
        corrections: The two weights that balance it, each with its `point` and its `drill`.
        balance: Its balance after `place` and `correct`.
        shaft: The checks of its shaft, key, bearings and critical speed.
        axis: The axis that it turns about, in the part's own frame.
    """

    name: str
    request: RotorRequest
    properties: MassProperties
    as_given: Balance
    corrections: list[Correction]
    balance: Balance
    shaft: ShaftChecks
    axis: Axis = Z
    usage_bound: float = 0.0  # on `balance.usage`, from the error bound of the geometry

    @property
    def densities(self) -> list[Density]:
        raise NotImplementedError

    @property
    def inertia(self) -> Toleranced:
        """J about the rotor's axis in kg·m², with the uncertainty of its densities."""
        return as_made(self.properties.about(), self.densities)

    @property
    def mass(self) -> Toleranced:
        return as_made(self.properties.mass, self.densities)

    @property
    def speed(self) -> float:
        return self.balance.speed

    @property
    def is_on_its_own(self) -> bool:
        """Whether it is a wheel of which neither a shaft nor bearings are known."""
        return False

    @property
    def critical(self) -> Critical | None:
        """The critical speeds, or None if the shaft or its modulus is not known."""
        return self.shaft.critical

    @property
    def shaft_stress(self) -> float | None:
        """The greatest nominal stress in the new rotor's shaft, by von Mises, in Pa."""
        return self.shaft.strength.new.stress if self.shaft.strength else None

    @property
    def bearing_life(self) -> float | None:
        """The shorter rating life of the new rotor's two bearings, in s."""
        return self.shaft.bearings.life() if self.shaft.bearings else None

    @property
    def passed(self) -> bool:
        return all(each.status != "failed" for each in self.judgements())

    def judgements(self) -> list[Judgement]:
        balance = balance_judgement(self.name, self.balance, self.usage_bound, self.shaft.is_rigid)
        return [balance, *shaft_judgements(self.name, self.shaft)]

    @property
    def unchecked(self) -> list[str]:
        """The things that may break this rotor, and were not checked."""
        checks = shaft_judgements(self.name, self.shaft)
        found = [SKIPPED_CHECKS[each.check] for each in checks if each.status == "skipped"]
        if self.shaft.strength and not self.shaft.strength.loads.has_torque:
            found.append("torsion")
        if self.shaft.bearings and self.request.belt_pull is None:
            found.append("the pull of a belt")
        if self.critical and self.request.bearing_stiffness is None:
            found.append("the frame's flexibility")
        return [*found, *_NEVER_CHECKED]

    def figures(self) -> dict[str, Any]:
        return {
            **self.properties.to_json(),
            "speed": float(self.speed),
            "grade": self.balance.grade,
            "unbalance": self.balance.to_json(),
            "as_given": self.as_given.to_json(),
            "corrections": [each.to_json() for each in self.corrections],
            "correction_points": [list(each.point) for each in self.corrections],
            "drills": [each.drill and each.drill.to_json() for each in self.corrections],
            "shaft_stress": self.shaft_stress,
            "bearing_life": self.bearing_life,
            **self.shaft.to_json(),
            "checks": [each.to_json() for each in self.judgements()],
            "unchecked": self.unchecked,
        }


@dataclass(frozen=True, kw_only=True, eq=False)
class CadRotor(RotorBalance):
    """A rotor that is given as solids or a mesh, or as a model that is not a hammer mill."""

    measurement: Measurement
    how: str  # how the axis was found
    triangles: Array  # (n, 3, 3) in the rotor's frame
    is_wheel: bool  # whether it has no shaft of its own
    half_key_mass: float | None  # that was fitted: 0 if no keyway is empty, None if not asked for
    with_half_keys: Balance | None  # what half keys would give, if they were not asked for

    @property
    def densities(self) -> list[Density]:
        return [body.density for body in self.measurement.bodies]

    @property
    def is_on_its_own(self) -> bool:
        return self.is_wheel and self.request.bearings is None

    def judgements(self) -> list[Judgement]:
        found = super().judgements()
        if not self.measurement.passed(self.axis):
            note = "Its bodies overlap or pass through themselves, so its mass is wrong."
            found.append(Judgement(check="inertia", subject=self.name, status="failed", note=note))
        return found

    @property
    def unchecked(self) -> list[str]:
        return [SPIN_STRESS, *super().unchecked]

    def figures(self) -> dict[str, Any]:
        """Give the mass record in the part's own frame, as the job `mass` does."""
        frame = rotor_frame(self.axis)
        return super().figures() | {
            **self.properties.placed(frame.inverse()).to_json(self.axis),
            "axis": self.axis.to_json(),
            "zero_angle": frame.rotation[0].tolist(),
            "grade_bound": self.usage_bound * self.balance.grade,
            "half_key_mass": self.half_key_mass,
        }


@dataclass(frozen=True, kw_only=True, eq=False)
class RotorAnalysis(RotorBalance):
    """What is found of a hammer mill's rotor.

    `rotor` is the one given, with its hammers placed and its weights fitted if that was asked. All
    but `as_given` and `placing` describe that rotor.
    """

    rotor: Rotor
    density: Density
    components: dict[str, MassProperties]
    placing: Placing | None
    faults: Faults
    swing: FreeSwing
    spinning: MillStrength
    check: CrossCheck | None

    @property
    def densities(self) -> list[Density]:
        wheel = self.spinning.flywheel
        return [self.density, wheel.density] if wheel else [self.density]

    @property
    def strength(self) -> dict[str, Judged]:
        """The strength of the "pins", "discs" and "hammers". `spinning` has the flywheel's too."""
        return self.spinning.parts

    @property
    def swings_freely(self) -> bool:
        return swing_judgement(self.name, self.swing, self.request.working_swing).status == "ok"

    def judgements(self) -> list[Judgement]:
        balance, *of_shaft = super().judgements()
        found = [balance, *strength_judgements(self.name, self.spinning), *of_shaft]
        found.append(swing_judgement(self.name, self.swing, self.request.working_swing))
        if self.check and not self.check.agree:
            note = "The closed forms and the solids disagree."
            found.append(Judgement(check="inertia", subject=self.name, status="failed", note=note))
        return found

    @property
    def tip_radius(self) -> float:
        return self.rotor.pivot_radius + self.rotor.hammer.reach

    @property
    def unchecked(self) -> list[str]:
        unknown = [name for name, each in self.strength.items() if not each.allowable]
        found = [f"the strength of the {name}" for name in unknown]
        if self.spinning.flywheel and not self.spinning.flywheel.spin:
            found.append("the flywheel's peak stress")
        found += ["blows", "fatigue of pins and hammers", "clearance to the screen"]
        return [*found, *super().unchecked]

    def figures(self) -> dict[str, Any]:
        return super().figures() | {
            "density": float(self.density.value),
            "density_source": self.density.source,
            "hammer_count": self.rotor.hammer_count,
            "tip_diameter": 2 * self.tip_radius,
            "components": {name: each.to_json() for name, each in self.components.items()},
            "placement": self.placing and self.placing.to_json(),
            "lost_hammer": self.faults.lost.to_json(),
            "worn_hammer": {"wear": float(self.faults.wear), **self.faults.worn.to_json()},
            "spare_mass": self.faults.spare_mass,
            "free_swing": self.swing.angle,
            "swing": {"contacts": self.swing.contacts, "opposed": self.swing.opposed},
            "pin_stress": self.strength["pins"].loaded.stress,
            "strength": strength_json(self.spinning),
            "check": self.check and self.check.to_json(),
        }
