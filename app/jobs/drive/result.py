"""Everything that is worked out for a drive."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from ....inertia.drive import Mode, Motion, TorqueLimit
from ....inertia.drive.description.tree import Tree
from ....inertia.drive.motion.modes import Margin
from ....inertia.drive.questions.analysis import Analysis, Figure
from ....inertia.drive.questions.assumptions import assumptions
from ....inertia.drive.questions.cyclic import Recuperation
from ....inertia.drive.questions.ratings import MotorCheck
from ....inertia.drive.questions.uncertainty import Spread
from ....inertia.drive.solver.steady import running_speed
from ....inertia.errors import InputError
from ....inertia.quantities.estimate import Estimate
from ..job import Result, budget_json
from ..judgement import Judgement
from . import judging
from .shafts import ShaftTorques

MOTOR_UNCHECKED = ("the supply's voltage dip", "the stator's temperature")  # in any motor's start
_WORTH_SHOWING = 0.004  # a smaller ± would claim more than any model of a drive is good for
# The JSON keys of the motion, with the empty values that they have if it was not simulated.
_WITHOUT_A_RUN: dict[str, Any] = {
    **dict.fromkeys(("duration", "energy")),
    **{key: {} for key in ("links", "clutches", "masses", "final_speeds", "added_damping")},
    **{key: [] for key in ("events", "stages", "cycles")},
}


@dataclass(frozen=True)
class Campbell:
    """The orders of one shaft's running speed, each against the nearest natural frequency."""

    shaft: str
    speed: float
    margins: tuple[Margin, ...]
    min_margin: float | None

    def nearer_than(self, margin: float) -> list[Margin]:
        return [found for found in self.margins if abs(found.margin) < margin]


@dataclass(frozen=True)
class StudyStart:
    """What is known of a drive that was made of a study's shafts.

    Attributes:
        torques: What each shaft carries.
        measured: Whether the J is that of the study's test.
        upper_bound: Whether that test gives only the most that J can be.
        incomplete: The shafts on which something is neither modelled nor measured.
        assumed: What was taken for granted.
    """

    torques: Mapping[str, ShaftTorques]
    measured: bool
    upper_bound: bool
    incomplete: tuple[str, ...]
    assumed: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class DriveResult(Result):
    """What `drive` finds, in SI.

    Attributes:
        analysis: The run, the start, the motors and the stop.
        slipping_modes: With no clutch locked. It is empty if the drive has no clutch.
        origins: Where each inertia that is no plain number comes from, in the file's words.
        machine: It is None unless the drive was made of a study's shafts.
    """

    name: str
    analysis: Analysis
    slipping_modes: tuple[Mode, ...]
    campbell: Campbell | None
    recuperation: tuple[Recuperation, ...]
    limit: TorqueLimit | None = None
    variants: tuple["DriveResult", ...] = ()
    spread: Spread[Figure] | None = None
    origins: Mapping[str, str] = field(default_factory=dict)
    machine: StudyStart | None = None

    @property
    def motion(self) -> Motion:
        if self.analysis.motion is None:
            raise InputError("give a `duration` for which to follow the drive")
        return self.analysis.motion

    @property
    def modes(self) -> tuple[Mode, ...]:
        """The natural modes with every clutch locked, lowest first."""
        return self.analysis.modes

    @property
    def shaft_torques(self) -> Mapping[str, ShaftTorques]:
        """What each shaft of a study carries. It is empty for a drive file."""
        return self.machine.torques if self.machine else {}

    @property
    def inertia(self) -> Estimate:
        """The whole drive's J, referred to its source."""
        drive = self.analysis.drive
        tree = Tree(drive)
        known = self.estimate("motors", drive.masses[tree.root].name, "inertia")
        pairs = zip(drive.inertias(), tree.gearing, strict=True)
        return known or Estimate(sum(inertia * gearing**2 for inertia, gearing in pairs))

    @property
    def speed(self) -> float | None:
        """The running speed of its source, if it has one."""
        return running_speed(self.analysis.drive, Tree(self.analysis.drive))

    @property
    def assumed(self) -> list[str]:
        """What was taken for granted."""
        return [*(self.machine.assumed if self.machine else ()), *assumptions(self.analysis.drive)]

    @property
    def verdict_turns_on(self) -> str | None:
        """The input within whose ± the verdict changes, if there is such an input."""
        verdict = ("verdict", str(self.analysis.passed))
        return self.spread.lost.get(verdict) if self.spread else None

    @property
    def passed(self) -> bool:
        """Whether it starts, its motors hold, and any overload and margin asked for are kept."""
        return all(judgement.status != "failed" for judgement in self.judgements())

    def judgements(self) -> list[Judgement]:
        return judging.judgements(self)

    def estimate(self, *figure: str) -> Estimate | None:
        """Return a figure with its ±, or None if it has none.

        The figure is named by its JSON keys, such as "links", "belt", "peak_torque".
        """
        return self.spread.estimates.get(figure) if self.spread else None

    def notable_estimate(self, *figure: str) -> Estimate | None:
        """Return a figure with its ±, or None unless that ± is large enough to be printed."""
        known = self.estimate(*figure)
        return known if known and known.u > _WORTH_SHOWING * abs(known.value) else None

    def figures(self) -> dict[str, Any]:
        """Return the figures for JSON, in SI."""
        campbell = self.campbell
        analysis = self.analysis
        run = _WITHOUT_A_RUN
        if analysis.motion:
            run = analysis.motion.to_json()
            for name, check in analysis.motors.items():  # the start may outlast the run
                run["masses"][name]["start_heat"] = check.start_heat
        return {
            "name": self.name,
            "start": analysis.start and _start_json(analysis),
            "motors": {name: _motor_json(check) for name, check in analysis.motors.items()},
            "stop": analysis.stop and asdict(analysis.stop),
            "shafts": {name: found.to_json() for name, found in self.shaft_torques.items()},
            "inertia_measured": self.machine is not None and self.machine.measured,
            **run,
            "bound": analysis.bound and _tuples_as_lists(asdict(analysis.bound)),
            "natural_frequencies": [mode.frequency for mode in self.modes],
            "modes": [asdict(mode) for mode in self.modes],
            "slipping_modes": [asdict(mode) for mode in self.slipping_modes],
            "campbell": campbell and _tuples_as_lists(asdict(campbell)),
            "recuperation": [asdict(cycle) for cycle in self.recuperation],
            "torque_limit": self.limit and _limit_json(self.limit),
            "uncertainty": self.spread and _spread_json(self.spread),
            "assumed": self.assumed,
            "variants": {variant.name: variant.to_json() for variant in self.variants},
        }


def _tuples_as_lists(table: dict[str, Any]) -> dict[str, Any]:
    return {key: list(value) if isinstance(value, tuple) else value for key, value in table.items()}


def _start_json(analysis: Analysis) -> dict[str, Any]:
    keys = ("outcome", "source", "time", "in_run", "final_speed", "lagging")
    return _tuples_as_lists({key: getattr(analysis.start, key) for key in keys})


def _motor_json(check: MotorCheck) -> dict[str, Any]:
    own = ("pull_up", "inertia", "start_time", "start_heat", "standard_heat")
    limits = ("usual_start_time", "starts_per_hour", "permitted_starts")
    verdicts = ("overloaded", "overheats", "too_slow", "too_heavy", "inverter_trips")
    duty = ("rms_torque", "load", "heat_load", "period")
    return {
        "rated_torque": check.motor.rated_torque,
        "start": check.motor.starter.method,
        **{key: getattr(check, key) for key in (*own, *limits, *verdicts)},
        "inverter_overload": check.overload and asdict(check.overload),
        **{key: check.duty and getattr(check.duty, key) for key in duty},
    }


def _limit_json(limit: TorqueLimit) -> dict[str, Any]:
    return {
        "name": limit.name,
        "max_overload": limit.max_overload,
        "torque": limit.torque,
        "met": limit.met,
        "least_torque": limit.least_torque,
        "overloads": {name: link.overload for name, link in limit.motion.links.items()},
        "bounds": limit.bound and limit.bound.overloads,
        "duration": limit.motion.drive.duration,
    }


def _spread_json(spread: Spread[Figure]) -> dict[str, Any]:
    """Nest each figure that has a ± under the same keys as the figure itself."""
    tree: dict[str, Any] = {}
    for (*path, key), estimate in spread.estimates.items():
        branch = tree
        for step in path:
            branch = branch.setdefault(step, {})
        branch[key] = {**estimate.to_json(), "budget": budget_json(estimate)}
    tree["natural_frequencies"] = list(tree.get("natural_frequencies", {}).values())
    tree["verdict_holds"] = tree.pop("verdict", None) is not None
    return tree
