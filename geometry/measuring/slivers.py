"""Bodies that have no figures: slivers, which are left out, and the rest, which are refused.

A sliver is a body so thin and so small that it cannot be meant as a part.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...inertia.errors import InputError
from ...inertia.quantities import display
from ...inertia.rigid.mass import MassProperties
from ..assembly import Part, PlacedPart
from ..mesh.overlap import box_of
from ..parts.findings import Integral, RoughSize
from ..parts.part_properties import answer

_FILM = 1e-7  # metres: no part is this thin, even if it can be integrated
_SLIVER = 1e-5  # metres: a body with no figures that is thicker than this is meant as a part
_NEGLIGIBLE = 1e-4  # A sliver may hold this share of the volume of the sound bodies.
_MOST_NAMED = 5  # bodies in one error message


@dataclass(frozen=True, eq=False)
class Sliver:
    name: str
    most: MassProperties  # the most that it could add, at its density and in the frame of the whole
    warning: str


class UnmeasurableError(InputError):
    """Some bodies have no figures.

    Leaving out `names` would allow the rest to be measured. There are none if nothing would be
    left.
    """

    names: tuple[str, ...] = ()


def find_slivers(leaves: Sequence[PlacedPart]) -> dict[int, Sliver]:
    """Returns the slivers by their place among `leaves`.

    Any other body that has no integral raises an UnmeasurableError.
    """
    found = {leaf.part: answer("integral", leaf.part) for leaf in leaves}
    sound = [found[leaf.part] for leaf in leaves if isinstance(found[leaf.part], Integral)]
    allowed = _NEGLIGIBLE * sum(integral.result.properties.volume for integral in sound)
    extents = {part: _extent(part, integral) for part, integral in found.items()}
    slivers = {}
    refused = dict[Part, list[PlacedPart]]()
    for index, leaf in enumerate(leaves):
        extent = extents[leaf.part]
        density = leaf.part.density
        if extent and extent.thickness < _SLIVER and extent.most.mass < allowed:
            assert density is not None
            most = extent.most.weighted(density.value).placed(leaf.placement)
            warning = (
                f"'{leaf.part.name}' is a sliver, and is left out: it is {_size_text(extent)} and "
                f"holds at most {display.volume.plain(extent.most.mass, 2)}, "
                "which is in the error bound."
            )
            slivers[index] = Sliver(leaf.name, most, warning)
        elif isinstance(found[leaf.part], InputError):
            refused.setdefault(leaf.part, []).append(leaf)
    if not refused:
        return slivers
    sentences = []
    for part in list(refused)[:_MOST_NAMED]:
        extent = extents[part]
        size = f" ({_size_text(extent)})" if extent else ""
        sentences.append(f"body '{part.name}'{size} cannot be measured: {found[part]}")
    if len(refused) > _MOST_NAMED:
        sentences.append(f"nor can {len(refused) - _MOST_NAMED} more")
    error = UnmeasurableError("; and ".join(sentences))
    # A part is left out by its own name, unless that would also leave out a sound part.
    namesakes = {part.name for part in found if part not in refused}
    if sound:
        error.names = tuple(
            dict.fromkeys(
                leaf.name if part.name in namesakes else part.name
                for part, uses in refused.items()
                for leaf in uses
            )
        )
    raise error


def _extent(part: Part, integral: Integral | InputError) -> RoughSize | None:
    """Returns the size of a body that may be a sliver.

    It returns None for a sound body, and for one of which nothing can be said.
    """
    if isinstance(integral, Integral):
        result = integral.result
        if part.is_mesh or 2 * result.properties.volume > _FILM * integral.skin.mass:
            return None
    if part.is_mesh:
        if not len(part.shape.vertices):
            return None
        box = box_of(part.shape)
        sides = np.sort(box[1] - box[0])[::-1]
        # With no faces, these are only the corners of what could be read: it may be thicker.
        thickness = sides[2] if len(part.shape.faces) else np.inf
        found = RoughSize(sides, MassProperties.point(sides.prod(), box.mean(axis=0)), thickness)
    elif isinstance(found := answer("extent", part), InputError):
        return None
    if isinstance(integral, Integral):
        return RoughSize(found.sides, result.properties + result.bound, _FILM)
    return found


def _size_text(extent: RoughSize) -> str:
    sides = display.length.of(extent.sides)
    return " × ".join(f"{float(f'{side:.3g}'):g}" for side in sides) + f" {display.length}"
