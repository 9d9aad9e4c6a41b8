"""What `decompose` finds."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ....geometry.measuring.measure import Measurement
from ....inertia.frames import Axis
from ....inertia.primitives.body import Body, precision_needed
from ....inertia.primitives.labels import short_names
from ....inertia.quantities.formatting import percent
from ....inertia.rigid.drawn import as_made
from ....models.bodylist import BodyList
from ..job import Result
from ..judgement import Judgement, status_of

if TYPE_CHECKING:
    from ....geometry.decompose.whole import BodyListing

MOST_UNEXPLAINED = 0.005  # as a share of J; a handbook's density is about as uncertain
EXACT = 1e-7  # what `verify` asks of a list, since it is typed to about seven figures
MINOR_SHARE = 0.01  # A long sheet folds away its smallest lines, up to this share of J in all.
_SHORT_SHEET = 12  # lines; a sheet with no more is shown whole


@dataclass(frozen=True, kw_only=True, eq=False)
class Decomposed(Result):
    """A part written as added and removed bodies.

    Attributes:
        listing: Its `patterns` are the lines of the list, in a frame whose Z is the axis.
        how: How the axis was found, if it was not given.
    """

    name: str
    measurement: Measurement
    listing: "BodyListing"
    how: str = ""

    @property
    def axis(self) -> Axis:
        return self.listing.axis

    @property
    def inertia(self) -> float:
        """The sum of the bodies, in kg·m²."""
        return as_made(self.listing.inertia, (body.density for body in self.measurement.bodies))

    @property
    def mass(self) -> float:
        """The sum of the bodies, in kg."""
        mass = sum(line.mass for line in self.listing.lines)
        return as_made(mass, (body.density for body in self.measurement.bodies))

    @cached_property
    def minor(self) -> frozenset[int]:
        """The indices of the lines that a long sheet folds away. The others make 99 % of J."""
        sizes = np.abs([line.about() for line in self.listing.lines])
        if len(sizes) <= _SHORT_SHEET:
            return frozenset()
        order = np.argsort(sizes)
        small = order[np.cumsum(sizes[order]) <= MINOR_SHARE * self.listing.solid.about()]
        return frozenset(small.tolist()) if len(small) > 1 else frozenset()

    @property
    def unexplained(self) -> float:
        """The share of the solid's J that the bodies do not account for."""
        return self.listing.unexplained_share

    @property
    def approximated(self) -> float:
        """The share of J that is added or removed by bodies that are not exact."""
        pairs = zip(self.listing.patterns, self.listing.lines, strict=True)
        rough = sum(abs(line.about()) for pattern, line in pairs if pattern.approximation)
        return rough / self.listing.solid.about()

    @property
    def explained(self) -> bool:
        return self.unexplained < MOST_UNEXPLAINED

    @property
    def passed(self) -> bool:
        return self.explained and self.measurement.passed(self.axis)

    def judgements(self) -> list[Judgement]:
        count = len(self.listing.patterns)
        missed = "exact" if self.unexplained <= EXACT else f"{percent(self.unexplained, 2)} missed"
        lines = [
            Judgement(
                check="decomposition",
                subject=self.name,
                status=status_of(self.explained),
                figure=f"{count} {'line' if count == 1 else 'lines'}, {missed}",
                limit=percent(MOST_UNEXPLAINED, 1),
                value=self.unexplained,
                allowed=MOST_UNEXPLAINED,
            )
        ]
        if not self.measurement.passed(self.axis):
            note = "Its bodies overlap, or a solid passes through itself."
            lines.append(Judgement(check="inertia", subject=self.name, status="failed", note=note))
        return lines

    @property
    def bodies(self) -> tuple[Body, ...]:
        """All the bodies and their copies, in the file's coordinates, as `verify` takes them."""
        return self.model.in_file()

    @cached_property
    def model(self) -> BodyList:
        """The list as a model, for `sweep` and `solve`."""
        return BodyList(self.listing.patterns, self.listing.frame)

    @cached_property
    def precision(self) -> float:
        """The relative error that each body needs for the list to match the solid, rounded up.

        The match is in mass, centre and tensor. It is 1 if there is no list to speak of.
        """
        if not self.listing.patterns or sum(line.mass for line in self.listing.lines) <= 0:
            return 1.0
        return precision_needed(self.bodies, self.listing.density, self.measurement.best, EXACT)

    def figures(self) -> dict[str, Any]:
        """Return the JSON keys: the lines, their sums, and what they leave unexplained."""
        listing = self.listing
        whole = self.listing.solid.about()
        return {
            "axis": self.axis.to_json(),
            "frame": {
                "origin": listing.frame.offset.tolist(),
                "axes": listing.frame.rotation.T.tolist(),
            },
            "bodies": self._lines(),
            "mass": sum(line.mass for line in listing.lines),
            "axial_inertia": listing.inertia,
            "approximated": self.approximated,
            "unexplained": self.unexplained,
            "unexplained_places": [
                {
                    "cause": place.cause,
                    "axial_inertia": place.inertia,
                    "share": place.size / whole,
                    "radii": place.radii and list(place.radii),
                    "heights": place.heights and list(place.heights),
                }
                for place in listing.unexplained
            ],
            "solid": self.measurement.best.to_json(self.axis),
            "overlaps": [overlap.to_json() for overlap in self.measurement.overlaps],
        }

    def _lines(self) -> list[dict[str, Any]]:
        """List each line for the JSON, with its shape's own dimensions."""
        listing = self.listing
        found: list[dict[str, Any]] = []
        keys = short_names([pattern.name for pattern in listing.patterns])
        for pattern, line, key in zip(listing.patterns, listing.lines, keys, strict=True):
            body = pattern.body
            shape = pattern.body.shape
            sizes = {each.name: getattr(shape, each.name) for each in fields(shape)}  # type: ignore[arg-type]
            found.append(
                {
                    "name": pattern.name,
                    "key": key,
                    "shape": type(shape).__name__.lower(),
                    **{name: np.asarray(value).tolist() for name, value in sizes.items()},
                    "at": np.asarray(body.at, float).tolist(),
                    "axes": body.rotation.T.tolist(),
                    "remove": body.remove,
                    "count": pattern.count,
                    "mirrored": pattern.mirrored,
                    "folded": len(found) in self.minor,
                    "step": list(pattern.step or (0.0, 0.0, 0.0)),
                    "step_angle": pattern.angle if pattern.count > 1 else 0.0,
                    "density": float(body.density or listing.density),
                    "mass": line.mass,
                    "axial_inertia": line.about(),
                    "share": line.about() / listing.solid.about(),
                    "approximation": pattern.approximation or None,
                }
            )
        return found
