"""What `flywheel` finds: the duty, the design, and the limits that it keeps or breaks."""

from dataclasses import asdict, dataclass, field
from typing import Any

from ....geometry.compare.crosscheck import CrossCheck
from ....geometry.stress.check import SpinCheck
from ....inertia.frames import Axis
from ....inertia.material.rating import Rating
from ....inertia.quantities import display
from ....inertia.quantities.formatting import percent
from ....inertia.rigid.drawn import as_made
from ....models.design.limits import Limits, WallThickness
from ....models.design.solving import Sensitivity
from ....models.flywheel import Flywheel
from ....models.flywheel.strength import is_plain_disc
from ....models.parameters import parameters
from ...io.study.designs import ModelPart
from ..decompose.resize import Resized
from ..job import Result
from ..judgement import Judgement, status_of
from ..strength.result import UNCHECKED, StrengthResult
from ..strength.spin import spin_json, spin_judgement
from .duty import FlywheelDuty

STALLS = 2.0  # At this fluctuation, (greatest − least) / mean speed, the least speed is zero.
_ROUNDING = 1 + 1e-9  # A figure that is past its limit by less than this factor still keeps it.
_STRENGTH_KEYS = ("peak_stress", "safe_speed", "burst_speed", "mean_burst_speed")


@dataclass(frozen=True)
class Design:
    """One flywheel, with its cross-check, its loads and its strength."""

    part: ModelPart
    wheel: Flywheel
    check: CrossCheck
    loads: dict[str, float]  # its diameter, rim speed and so on, by the names of their limits
    sensitivities: list[Sensitivity]
    rating: Rating
    walls: list[WallThickness]
    quick_stress: float | None = None  # by the formula for a free disc or ring
    spin: SpinCheck | None = None  # its stress by finite elements
    why_unchecked: str = ""  # if there is no `spin`

    @property
    def inertia(self) -> float:
        return self.check.methods["analytic"].properties.about()

    @property
    def overstressed(self) -> bool:
        """Whether its stress fails. Without finite elements, the quick formula can show that."""
        if self.spin:
            return self.spin.overstressed and self.spin.holds is False
        ratings = [self.rating]  # If the grade was assumed, it must fail in each possible grade.
        if self.rating.grade and self.rating.grade.assumed:
            ratings += self.rating.alternatives()
        return all((self.quick_stress or 0.0) > (r.allowable or float("inf")) for r in ratings)


@dataclass(frozen=True, eq=False)
class Sizing(Result):
    """The duty, and the flywheel that was sized or judged for it. All figures are in SI."""

    duty: FlywheelDuty | None
    limits: Limits
    design: Design | None = None
    fits: bool = True  # False if the search found no design within the limits
    binding: tuple[str, ...] = ()  # the limits that the search ran into
    changed: dict[str, float] = field(default_factory=dict)  # each changed dimension's old value
    resized: Resized | None = None  # in place of `design`, for a part that is a list of bodies
    strength: StrengthResult | None = None  # of a CAD part, which has no `design`
    why_unchecked: str = ""  # if that check could not be made
    allowed_fluctuation: float | None = None
    max_motor_torque: float | None = None

    @property
    def total_inertia(self) -> float:
        """J of the whole drive, with the design or else with what the duty needs."""
        existing = self.duty.existing if self.duty else 0.0
        if self.design:
            return existing + self.design.inertia
        if self.resized:
            return existing + self.resized.after.about()
        if self.duty:
            return existing + self.duty.target
        return 0.0

    @property
    def fluctuation(self) -> float | None:
        return self.duty.fluctuation(self.total_inertia) if self.duty else None

    @property
    def motor_torque(self) -> float | None:
        """The motor's greatest torque, if its slip is known."""
        blows = self.duty.blows if self.duty else None
        if blows and blows.slip:
            return blows.motor_torques(max(self.total_inertia, 1e-30))[1]
        return None

    @property
    def inertia(self) -> float | None:
        """J of the flywheel. It is None if only a duty was given."""
        if self.design:
            return as_made(self.design.inertia, [self.design.part.density])
        if self.resized:
            return as_made(self.resized.after.about(), [self.resized.part.density])
        return None

    @property
    def mass(self) -> float | None:
        if self.design:
            mass = self.design.check.methods["analytic"].properties.mass
            return as_made(mass, [self.design.part.density])
        if self.resized:
            return as_made(self.resized.after.mass, [self.resized.part.density])
        return None

    @property
    def axis(self) -> Axis | None:
        return self.design.check.axis if self.design else None

    @property
    def speed(self) -> float | None:
        """The mean speed. `limits.speed` is the top of the fluctuation."""
        return self.inputs.get("speed") if self.duty is None else self.duty.speed

    @property
    def safe_speed(self) -> float | None:
        if self.strength:
            return self.strength.safe_speed
        return self.design.spin.safe_speed if self.design and self.design.spin else None

    @property
    def exceeded(self) -> list[str]:
        """The limits that are broken, by their keys."""
        loads: dict[str, tuple[float | None, float | None]] = {
            "fluctuation": (self.fluctuation, self.allowed_fluctuation or STALLS),
            "max_motor_torque": (self.motor_torque, self.max_motor_torque),
        }
        if design := self.design:
            loads |= {n: (load, getattr(self.limits, n)) for n, load in design.loads.items()}
            if design.spin:
                loads["max_stress"] = (design.spin.judged_stress, self.limits.max_stress)
        over = [n for n, (load, most) in loads.items() if load and most and load > most * _ROUNDING]
        if self.duty and self.duty.blows and self.duty.blows.underpowered:
            over.append("motor_power")
        if design:
            over += dict.fromkeys(wall.limit for wall in design.walls if wall.thin and wall.given)
            if design.overstressed:
                over.append("allowable")
        if self.strength and not self.strength.passed and self.strength.spin.overstressed:
            over.append("allowable")
        return over + (self.resized.exceeded if self.resized else [])

    @property
    def short(self) -> bool:
        """Whether the flywheel has less J than the duty needs."""
        if self.design is None or self.duty is None:
            return bool(self.resized and self.resized.short)
        return self.design.inertia * _ROUNDING < self.duty.target

    @property
    def unchecked(self) -> tuple[str, ...]:
        if not (design := self.design):
            if self.strength:
                return self.strength.unchecked
            return ("strength", *UNCHECKED) if self.resized else ()
        judged = design.spin and (design.rating.allowable or self.limits.max_stress)
        return tuple(UNCHECKED) if judged else ("strength", *UNCHECKED)

    @property
    def passed(self) -> bool:
        agree = self.design is None or self.design.check.agree
        strong = self.strength is None or self.strength.passed
        return self.fits and agree and strong and not (self.short or self.exceeded)

    def judgements(self) -> list[Judgement]:
        """List the flywheel's strength, as `strength` gives it, and then its sizing."""
        found = self.strength.judgements() if self.strength else []
        name = self.design.part.name if self.design else "flywheel"
        if self.design and self.design.spin:
            found.append(spin_judgement(name, self.design.spin))
        # The check of strength covers these two limits. Every other limit counts for the sizing.
        covered = ("allowable", "max_rim_speed") if found else ()
        broken = [key for key in self.exceeded if key not in covered]
        agree = self.design is None or self.design.check.agree
        holds = self.fits and agree and not (self.short or broken)
        figure = display.inertia(self.inertia or self.total_inertia)
        limit = ""
        if self.fluctuation is not None and self.allowed_fluctuation:
            figure = f"{percent(self.fluctuation)} fluctuation"
            limit = percent(self.allowed_fluctuation)
        note = f"It is past the limit of {', '.join(f'`{key}`' for key in broken)}."
        sizing = Judgement(
            check="flywheel",
            subject=name,
            status=status_of(holds),
            figure=figure,
            limit=limit,
            note=note if broken else "",
        )
        return [*found, sizing]

    def figures(self) -> dict[str, Any]:
        """Return the JSON keys of the duty, and of the design or the resized part."""
        duty = self.duty
        design = self.design
        strength = spin_json(design.spin) if design and design.spin else {}
        if self.strength:
            strength = self.strength.figures()
        design_json = None
        if self.resized:
            design_json = self.resized.figures()["design"]
        elif design:
            design_json = _design_json(design, strength)
        return {
            "energy": duty and duty.energy,
            "required_inertia": duty and duty.needed,
            "target_inertia": None if duty is None or duty.needed is None else duty.target,
            "fluctuation": self.fluctuation,
            "motor_power": duty and duty.motor_power,
            "motor_torque": self.motor_torque,
            "recovery_time": duty.blows.recovery_time if duty and duty.blows else None,
            "fits": not (self.short or self.exceeded) and self.fits,
            "binding": list(self.binding),
            "exceeded": self.exceeded,
            **{key: strength.get(key) for key in _STRENGTH_KEYS},
            "unchecked": list(self.unchecked),
            "design": design_json,
        }


def _design_json(design: Design, strength: dict[str, Any]) -> dict[str, Any]:
    stress = design.loads.get("max_stress")
    if is_plain_disc(design.wheel):  # The closed form holds for a plain disc, and for nothing else.
        stress = design.quick_stress
    return {
        "parameters": {n: value for n, (value, _) in parameters(design.wheel).items()},
        **design.check.methods["analytic"].to_json(),
        "rim_speed": design.loads.get("max_rim_speed"),
        "stress": stress,
        "strength": strength or None,
        "sensitivities": [asdict(each) for each in design.sensitivities],
        "check": design.check.to_json(),
    }
