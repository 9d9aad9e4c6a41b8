"""What `strength` finds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....geometry.stress.check import SpinCheck
from ....inertia.frames import Array, Axis, Vector
from ....models.model import Model
from ..job import Result
from ..judgement import Judgement
from .spin import spin_json, spin_judgement

UNCHECKED = (
    "press fits",
    "torque on keys",
    "belt and shock loads",
    "fatigue",
    "welds",
    "flaws in castings",
    "residual and thermal stress",
    "vibration",
)


class StressSurface(NamedTuple):
    """The surface of the checked parts, where they stand, with the stress on it."""

    vertices: Array  # (n, 3), in metres
    triangles: NDArray[np.int_]  # (m, 3), wound outward
    stress: Array  # (n,), in Pa


@dataclass(frozen=True, kw_only=True, eq=False)
class StrengthResult(Result):
    """Stresses are in Pa and speeds in rad/s. With only a density, `safe_speed` is None.

    Attributes:
        spins: The check of each piece that was solved, by its name.
        joints: Sentences on how an assembly's bodies were taken to be joined.
        gaps: Sentences on what could not be checked. Any of them leaves the verdict open.
        inertia: J of the whole about `axis`, in kg·m².
    """

    name: str
    spins: Mapping[str, SpinCheck]
    axis: Axis
    speed: float
    mass: float
    inertia: float
    joints: tuple[str, ...] = ()
    gaps: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = UNCHECKED
    model: Model | None = None

    @property
    def spin(self) -> SpinCheck:
        """The check of the piece that is nearest to its limit, or furthest past it."""

        def rank(spin: SpinCheck) -> tuple[bool, float, float]:
            return spin.holds is not False, spin.safe_speed or np.inf, -spin.peak_stress

        return min(self.spins.values(), key=rank)

    @property
    def peak_stress(self) -> float:
        return self.spin.peak_stress

    @property
    def at(self) -> Vector:
        return self.spin.place(self.spin.field.peak)

    @property
    def safe_speed(self) -> float | None:
        return _least(spin.safe_speed for spin in self.spins.values())

    @property
    def burst_speed(self) -> float | None:
        """The lower end of the range in which it bursts."""
        return _least(spin.burst_speed for spin in self.spins.values())

    @property
    def mean_burst_speed(self) -> float | None:
        """The upper end of the range in which it bursts."""
        return _least(spin.mean_burst_speed for spin in self.spins.values())

    @property
    def rim_speed(self) -> float:
        return max(spin.rim_speed for spin in self.spins.values())

    @property
    def energy(self) -> float:
        """The energy that the whole stores, in J, which a guard must contain."""
        return self.inertia * self.speed**2 / 2

    @property
    def holds(self) -> bool | None:
        """The verdict, which is None if it is open."""
        statuses = {each.status for each in self.judgements()}
        if "failed" in statuses:
            return False
        return None if "open" in statuses else True

    @property
    def passed(self) -> bool:
        return self.holds is not False

    def judgements(self) -> list[Judgement]:
        found = [spin_judgement(name, spin) for name, spin in self.spins.items()]
        if self.gaps:
            subject = f"{self.name}: other bodies"
            missing = tuple(key for key in ("fuse", "only") if f"`{key}`" in " ".join(self.gaps))
            note = self.gaps[0].partition(". ")[0].rstrip(".") + "."
            found.append(
                Judgement(
                    check="strength", subject=subject, status="open", missing=missing, note=note
                )
            )
        return found

    def surface(self) -> StressSurface:
        """Give the surface of every piece that was solved, with the stress at each vertex."""
        spins = list(self.spins.values()) or [self.spin]
        corners = np.concatenate([s.placement.apply(s.field.triangles) for s in spins])
        stress = np.concatenate([spin.surface_stress for spin in spins]).ravel()
        # Pieces that touch keep their own vertices, since their stresses differ.
        piece = np.repeat(np.arange(len(spins)), [s.field.surface_stress.size for s in spins])
        points = corners.reshape(-1, 3)
        cells = np.column_stack([np.round(points / np.ptp(points, axis=0).max() * 1e6), piece])
        _, first, vertex = np.unique(cells, axis=0, return_index=True, return_inverse=True)
        return StressSurface(points[first], vertex.reshape(-1, 3), stress[first])

    def figures(self) -> dict[str, Any]:
        whole = ("holds", "safe_speed", "burst_speed", "mean_burst_speed", "rim_speed", "energy")
        figures = spin_json(self.spin) | {key: getattr(self, key) for key in whole}
        if self.joints or len(self.spins) > 1:
            figures["parts"] = {name: spin_json(spin) for name, spin in self.spins.items()}
        return figures | {
            "axis": self.axis.to_json(),
            "joints": [*self.joints, *self.gaps],
            "unchecked": list(self.unchecked),
        }


def _least(speeds: Iterable[float | None]) -> float | None:
    return min(filter(None, speeds), default=None)
