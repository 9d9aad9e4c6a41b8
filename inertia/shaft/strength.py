"""The stress along a shaft, judged against yield at the peak torque and against fatigue."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..frames import Array
from ..material.grades import Grade
from . import fatigue, margin
from .loads import NEW, Loads
from .whirl import Step, SteppedShaft

_BESIDE = 1e-9  # of the shaft's length: how far to either side of a node its stress is taken


@dataclass(frozen=True)
class SectionStresses:
    """The nominal stresses at one place on a shaft, in Pa, without those of any notch."""

    z: float
    diameter: float
    state: str  # of the rotor, as in `Loads.unbalances`
    reversed_bending: float  # from weight and belt
    steady_bending: float  # from unbalance
    torsion: float

    @property
    def stress(self) -> float:
        """The von Mises stress, at the moment when the two kinds of bending add."""
        return math.hypot(self.reversed_bending + self.steady_bending, math.sqrt(3) * self.torsion)

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "stress": self.stress}


@dataclass(frozen=True, eq=False)
class ShaftStrength:
    """A shaft under its loads. Without a `grade`, only a given allowed stress can be judged."""

    shaft: SteppedShaft
    loads: Loads
    grade: Grade | None
    safety_factor: float | None = None  # in place of both defaults
    given_allowable: float | None = None

    @property
    def allowable(self) -> float | None:
        """The allowed von Mises stress at the peak torque, in Pa."""
        if self.given_allowable is None and self.grade:
            return self.grade.allowable(self.safety_factor)
        return self.given_allowable

    @property
    def least_fatigue_factor(self) -> float:
        return self.safety_factor or fatigue.SAFETY_FACTOR

    @cached_property
    def new(self) -> SectionStresses:
        """The most stressed section of the new rotor, at the peak torque."""
        return self._most_stressed([NEW])

    @cached_property
    def peak(self) -> SectionStresses:
        """The most stressed section in any state of the rotor, at the peak torque."""
        return self._most_stressed(list(self.loads.unbalances))

    @cached_property
    def fatigued(self) -> tuple[SectionStresses, float] | None:
        """The section that is nearest to cracking, and its safety factor against that."""
        if self.grade is None:
            return None
        sums = {state: self._goodman(state, self.loads.speed) for state in self.loads.unbalances}
        state = max(sums, key=lambda each: sums[each].max())
        worst = int(sums[state].argmax())
        return self._section(worst, state, self.loads.torque), 1 / float(sums[state][worst])

    @property
    def yields(self) -> bool:
        """Whether the stress at the peak torque is over the allowed stress."""
        return self.allowable is not None and self.peak.stress > self.allowable

    @property
    def cracks(self) -> bool:
        """Whether the safety factor against fatigue is too low."""
        return self.fatigued is not None and self.fatigued[1] < self.least_fatigue_factor

    @cached_property
    def passing_grades(self) -> list[str]:
        def is_enough(grade: Grade) -> bool:
            other = replace(self, grade=grade)
            return not (other.yields or other.cracks)

        return margin.passing_grades(self.grade, self.peak.diameter, is_enough)

    @property
    def holds(self) -> bool | None:
        if self.yields or self.cracks:
            return None if self.passing_grades else False
        return True if self.grade else None

    @cached_property
    def highest_speed(self) -> float | None:
        """The speed up to which both checks hold, if the torques and the unbalance stay."""
        allowable = self.allowable
        if allowable is None:
            return None

        def usage(speed: float) -> float:
            shares = [self._stresses(s, speed).max() / allowable for s in self.loads.unbalances]
            if self.grade:
                sums = (self._goodman(state, speed).max() for state in self.loads.unbalances)
                shares.append(self.least_fatigue_factor * max(sums))
            return float(max(shares))

        return margin.highest_speed(usage)

    def diagram(self) -> tuple[Array, Array, Array, Array]:
        """Return z, and there the reversed bending, steady bending and torsion of `peak`."""
        steady = self._steady(self.peak.state, self.loads.speed)
        return self._z, self._reversed, steady, self._torsion(self._greatest_torque)

    def to_json(self) -> dict[str, Any]:
        found: dict[str, Any] = {
            "new": self.new.to_json(),
            "peak": self.peak.to_json(),
            "grade": self.grade and self.grade.label,
            "allowable": self.allowable,
            "fatigue": None,
            "holds": self.holds,
        }
        if self.fatigued and self.grade:
            section, factor = self.fatigued
            found["fatigue"] = section.to_json() | {
                "method": fatigue.METHOD,
                "endurance_limit": fatigue.endurance_limit(self.grade, section.diameter),
                "safety_factor": factor,
                "least_safety_factor": self.least_fatigue_factor,
            }
        return found

    @property
    def _greatest_torque(self) -> float:
        return max(self.loads.peak_torque or 0.0, self.loads.torque or 0.0)

    @cached_property
    def _z(self) -> Array:
        """The places that are checked: both sides of each node, since a step may be there."""
        nodes = self.shaft.nodes()
        beside = _BESIDE * np.ptp(nodes)
        return np.sort(np.r_[nodes[1:] - beside, nodes[:-1] + beside])

    @cached_property
    def _steps(self) -> list[Step]:
        return [self.shaft.step_at(z) for z in self._z]

    @cached_property
    def _moduli(self) -> Array:
        """The section modulus in bending at each place. In torsion it is twice this."""
        return np.array([2 * step.second_moment / step.diameter for step in self._steps])

    @cached_property
    def _reversed(self) -> Array:
        """The bending stress at each place from weight and belt, which reverses at every turn."""
        return self.loads.standing_moments(self.shaft, self._z) / self._moduli

    @cached_property
    def _weights(self) -> Array:
        """The factors of `fatigue.goodman_weights` at each place."""
        assert self.grade is not None
        own = {
            step: fatigue.goodman_weights(self.grade, step.diameter) for step in self.shaft.steps
        }
        return np.array([own[step] for step in self._steps])

    def _steady(self, state: str, speed: float) -> Array:
        """Return the bending stress at each place from unbalance, which turns with the shaft."""
        moments = self.loads.unbalance_moments(state, self._z) * self.loads.unbalance_factor(speed)
        return moments / self._moduli

    def _torsion(self, torque: float | None) -> Array:
        start, end = self.loads.torque_span
        carrying = (self._z >= start) & (self._z <= end)
        return np.where(carrying, (torque or 0.0) / (2 * self._moduli), 0.0)

    def _stresses(self, state: str, speed: float) -> Array:
        bending = self._reversed + self._steady(state, speed)
        return np.hypot(bending, math.sqrt(3) * self._torsion(self._greatest_torque))

    def _goodman(self, state: str, speed: float) -> Array:
        steady = self._steady(state, speed)
        torsion = self._torsion(self.loads.torque)
        return fatigue.goodman_sum(self._weights, self._reversed, steady, torsion)

    def _most_stressed(self, states: list[str]) -> SectionStresses:
        sections = []
        for state in states:
            worst = int(self._stresses(state, self.loads.speed).argmax())
            sections.append(self._section(worst, state, self._greatest_torque))
        return max(sections, key=lambda section: section.stress)

    def _section(self, index: int, state: str, torque: float | None) -> SectionStresses:
        return SectionStresses(
            z=float(self._z[index]),
            diameter=self._steps[index].diameter,
            state=state,
            reversed_bending=float(self._reversed[index]),
            steady_bending=float(self._steady(state, self.loads.speed)[index]),
            torsion=float(self._torsion(torque)[index]),
        )
