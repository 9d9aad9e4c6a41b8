"""What a file says of its own mass properties, against what its geometry gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..inertia.frames import Array
from ..inertia.rigid.bounded import Bounded, agree
from ..inertia.rigid.mass import MassProperties
from .assembly import PlacedPart
from .parts.part_properties import part_properties
from .step.record import Stored

OTHERS_TOLERANCE = 1e-3  # CAD systems integrate to about 1e-4
OWN_TOLERANCE = 1e-7  # STEP holds coordinates to twelve digits


@dataclass(frozen=True, eq=False)
class StoredCheck:
    """A file's stored figures beside those of its geometry."""

    stored: Stored
    filled: MassProperties  # the geometry at unit density
    weighted: MassProperties | None  # at the file's own densities, if it has them all
    centroid: Array  # ours, that the stored one is compared with: of the volume, or of the mass
    matches: bool

    @property
    def volume(self) -> float | None:
        if self.stored.record:
            return self.stored.record.properties.volume
        return self.stored.volume

    @property
    def volume_difference(self) -> float | None:
        """How much larger our volume is than the stored one, as a share of the stored one."""
        if self.volume:
            return self.filled.volume / self.volume - 1
        return None

    @property
    def centroid_distance(self) -> float | None:
        if self.stored.centroid is None:
            return None
        return float(np.linalg.norm(self.centroid - self.stored.centroid))

    @property
    def warnings(self) -> list[str]:
        if self.matches:
            return []
        what = "mass properties" if self.stored.record else "volume and centroid"
        return [
            f"The {what} stored in the file no longer match its geometry: the file has been "
            "changed since, or was translated badly. The figures given are from the geometry."
        ]

    def to_json(self) -> dict[str, Any]:
        record = self.stored.record
        centroid = self.stored.centroid
        keys = ("mass", "center_of_mass", "inertia_tensor", "axial_inertia", "axis", "error_bound")
        found: dict[str, Any] = dict.fromkeys((*keys, "measured_inertia"))
        if record:
            found |= record.properties.to_json(record.axis)
            found |= {"axis": record.axis.to_json(), "error_bound": record.error_bound}
            found["measured_inertia"] = record.measured and record.measured.to_json()
        return found | {
            "volume": self.volume,
            "centroid": None if centroid is None else centroid.tolist(),
            "volume_difference": self.volume_difference,
            "centroid_distance": self.centroid_distance,
            "matches": self.matches,
        }


def check_stored(stored: Stored, leaves: Sequence[PlacedPart]) -> StoredCheck:
    """Compares the figures that a file has stored with those of its bodies.

    `leaves` must be as the file has them, with its own densities and with nothing fused.
    """
    placed = [part_properties(leaf.part).best.placed(leaf.placement) for leaf in leaves]
    filled = Bounded.total(placed)
    whole = filled.properties
    record = stored.record
    size = np.sqrt(np.trace(whole.inertia_tensor) / whole.mass)
    # Coordinates far from the origin have fewer digits left for the shape itself.
    remoteness = max(1.0, float(np.linalg.norm(whole.center_of_mass) / size) * 1e-4)
    tolerance = OTHERS_TOLERANCE
    if record:
        tolerance = OWN_TOLERANCE * remoteness + 2 * record.error_bound
    margin = tolerance + 2 * filled.bound.mass / whole.mass
    volumes = [stored.volume, record and record.properties.volume]
    matches = all(abs(whole.volume / volume - 1) <= margin for volume in volumes if volume)
    densities = [leaf.part.density.value for leaf in leaves if leaf.part.density]
    ours = None
    if len(densities) == len(leaves):
        ours = Bounded.total(map(Bounded.weighted, placed, densities))
    centroid = whole.center_of_mass
    if stored.centroid is not None:
        if not record and np.linalg.norm(centroid - stored.centroid) > margin * size:
            # Some systems, such as I-DEAS, store the centre of mass under that name.
            other = ours.properties.center_of_mass if ours else _nearest(placed, stored.centroid)
            if np.linalg.norm(other - stored.centroid) <= margin * size:
                centroid = other
        matches &= bool(np.linalg.norm(centroid - stored.centroid) <= margin * size)
    if record is None or ours is None:
        return StoredCheck(stored, whole, None, centroid, matches)
    allowed = Bounded(record.properties, ours.properties.weighted(tolerance))
    return StoredCheck(stored, whole, ours.properties, centroid, matches and agree(ours, allowed))


def _nearest(bodies: Sequence[Bounded], point: Array) -> Array:
    """Returns the centre of mass nearest to `point` that any densities of these bodies give."""
    from scipy.optimize import nnls

    arms = np.array([body.properties.center_of_mass - point for body in bodies])
    heavy = 1e3 * np.abs(arms).max()  # holds the shares' sum at one
    shares = nnls(np.vstack([arms.T, np.full(len(arms), heavy)]), np.array([0, 0, 0, heavy]))[0]
    return point + shares @ arms / shares.sum()
