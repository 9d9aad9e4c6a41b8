"""A shape of several densities, divided among the things that it was made from."""

from __future__ import annotations

from itertools import chain
from typing import Any, NamedTuple, Sequence

import FreeCAD
import Part

from .recipe import Recipe
from .shapes import placed, without_placement

_SLIVER = 1e-7  # of the volume: what booleans leave between faces that coincide
_MOST_ADDED = 0.02  # of the volume: more than fillets add, so the operands do not explain the shape
_KEPT = 64


class Division(NamedTuple):
    shapes: list[Any]  # for each of the recipe's leaves, a compound in the object's own frame
    warnings: list[str]


_recent: dict[Any, tuple[Any, object, Division | None]] = {}


def divide(obj: Any, recipe: Recipe) -> Division | None:
    """Divide a shape among its operands. It is None if they cannot be found in the shape."""
    if not recipe.ingredients:
        return Division([without_placement(obj.Shape)], [])
    shape, outline, found = _recent.pop(obj, (None, None, None))
    if shape is None or not shape.isPartner(obj.Shape) or outline != _outline(recipe):
        try:
            found = _divide(obj, recipe)
        except (Part.OCCError, ValueError):
            found = None
    _recent[obj] = Part.Shape(obj.Shape), _outline(recipe), found
    if len(_recent) > _KEPT:
        del _recent[next(iter(_recent))]
    return found


def _outline(recipe: Recipe) -> object:
    """Return all that a division depends on. Of the densities, that is only which are equal."""
    inner = [(each.object, each.matrices, _outline(each.recipe)) for each in recipe.ingredients]
    return inner, _kinds(recipe), [leaf.holder.Label for leaf in recipe.leaves()]


def _kinds(recipe: Recipe) -> list[int]:
    values = [leaf.density and leaf.density.amount for leaf in recipe.leaves()]
    return [values.index(value) for value in values]


def _divide(obj: Any, recipe: Recipe) -> Division | None:
    """Give each operand the material that lies in it, and a neighbour the little that is left."""
    regions, warnings = [], []
    for each in recipe.ingredients:
        inner = divide(each.object, each.recipe) if each.matrices else None
        if inner is None:
            return None
        warnings += inner.warnings
        matrices = [FreeCAD.Matrix(*values) for values in each.matrices]
        for shape in inner.shapes:
            copies = [placed(solid, matrix) for matrix in matrices for solid in shape.Solids]
            regions.append([solid for copy in copies for solid in copy.Solids])
    solids = without_placement(obj.Shape).Solids
    if not recipe.density and _fingerprints(solids) == _fingerprints(list(chain(*regions))):
        return Division([Part.makeCompound(region) for region in regions], warnings)  # mere copies

    whole, shares, rest = _volume(solids), [], solids
    for region in regions:
        shares.append(_boolean("common", rest, region, whole))
        rest = _boolean("cut", rest, region, whole)
    if abs(sum(map(_volume, [*shares, rest])) - whole) > 1e-3 * whole:
        return None  # a boolean has failed quietly
    warnings += _shared(obj, recipe, regions, shares, whole)
    if recipe.density:
        shares.append(rest)
    elif _volume(rest) > _MOST_ADDED * whole:
        return None
    elif rest:
        for solid in rest:
            near = (share for share in shares if share)
            min(near, key=lambda s: solid.distToShape(Part.makeCompound(s))[0]).append(solid)
        warnings.append(
            f"{_volume(rest):.4g} mm³ of '{obj.Label}' is in none of the shapes that it was made "
            "from, so its density cannot be told. It is given that of a neighbour."
        )
    return Division([Part.makeCompound(share) for share in shares], warnings)


def _shared(
    obj: Any, recipe: Recipe, regions: list[list[Any]], shares: list[list[Any]], whole: float
) -> list[str]:
    """Warnings of the material that operands of different densities both claim."""
    kinds, leaves, warnings = _kinds(recipe), list(recipe.leaves()), []
    for index, region in enumerate(regions):
        earlier = [
            s for share, kind in zip(shares[:index], kinds) if kind != kinds[index] for s in share
        ]
        if volume := _volume(_boolean("common", earlier, region, whole)):
            warnings.append(
                f"In '{obj.Label}', {volume:.4g} mm³ of '{leaves[index].holder.Label}' is also in "
                "an operand of another density. Which is meant cannot be told: it is given that "
                "of the operand which comes first."
            )
    return warnings


def _boolean(operation: str, solids: list[Any], tools: list[Any], whole: float) -> list[Any]:
    found = []
    for solid in solids:
        near = [tool for tool in tools if tool.BoundBox.intersect(solid.BoundBox)]
        if near:
            found += getattr(solid, operation)(near).Solids
        elif operation == "cut":
            found.append(solid)
    return [solid for solid in found if solid.Volume > _SLIVER * whole]


def _volume(solids: Sequence[Any]) -> float:
    return sum(solid.Volume for solid in solids)


def _fingerprints(solids: Sequence[Any]) -> list[tuple[float, ...]]:
    """Return figures that are equal for the same solids in the same places.

    Rounding may make them differ for equal solids. That only costs time.
    """
    return sorted(
        (*(round(x, 5) for x in s.CenterOfMass), *(float(f"{x:.7g}") for x in (s.Volume, s.Area)))
        for s in solids
    )
