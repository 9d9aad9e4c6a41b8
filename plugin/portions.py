"""Dividing a shape of several densities among the operands that it was made from.

A recipe says which densities a shape has. It is a tree: its ingredients are the operands, each with
its own recipe, and each of its leaves has one density. A portion is the part of the shape that
belongs to one leaf. An operand's region is the space that it took up before the operation.
"""

from __future__ import annotations

from itertools import chain
from typing import Any, NamedTuple, Sequence

import FreeCAD
import Part

from .recipe import Recipe
from .shapes import placed, without_placement

# Both are shares of the shape's volume. Booleans leave slivers between faces that coincide.
_SLIVER = 1e-7
_MOST_ADDED = 0.02  # Fillets add less. If more lies in no operand, the shape cannot be divided.
_VOLUME_TOLERANCE = 1e-3  # The portions must add up to the shape's volume within this share.
_KEPT = 64  # The most entries in `_recent`.


class Division(NamedTuple):
    shapes: list[Any]  # The portion of each leaf, as a compound in the object's own frame.
    warnings: list[str]


# For each object: the shape that was divided, the outline of its recipe, and the result.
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
    return inner, _density_groups(recipe), [leaf.holder.Label for leaf in recipe.leaves()]


def _density_groups(recipe: Recipe) -> list[int]:
    """Give each leaf a number, which is the same for leaves of the same density."""
    values = [leaf.density.amount if leaf.density else None for leaf in recipe.leaves()]
    return [values.index(value) for value in values]


def _divide(obj: Any, recipe: Recipe) -> Division | None:
    """Give each operand the material that lies in it, and a neighbour the little that is left."""
    regions = []
    warnings = []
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
        # The shape is only a collection of unchanged copies, so no boolean is needed.
        return Division([Part.makeCompound(region) for region in regions], warnings)

    total_volume = _volume(solids)
    portions = []
    rest = solids
    for region in regions:
        portions.append(_boolean("common", rest, region, total_volume))
        rest = _boolean("cut", rest, region, total_volume)
    if abs(sum(map(_volume, [*portions, rest])) - total_volume) > _VOLUME_TOLERANCE * total_volume:
        return None  # a boolean has failed quietly
    warnings += _overlap_warnings(obj, recipe, regions, portions, total_volume)
    if recipe.density:
        portions.append(rest)
    elif _volume(rest) > _MOST_ADDED * total_volume:
        return None
    elif rest:
        for solid in rest:
            near = (portion for portion in portions if portion)
            min(near, key=lambda s: solid.distToShape(Part.makeCompound(s))[0]).append(solid)
        warnings.append(
            f"{_volume(rest):.4g} mm³ of '{obj.Label}' is in none of the shapes that it was made "
            "from, so its density cannot be told. It is given that of a neighbour."
        )
    return Division([Part.makeCompound(portion) for portion in portions], warnings)


def _overlap_warnings(
    obj: Any,
    recipe: Recipe,
    regions: list[list[Any]],
    portions: list[list[Any]],
    total_volume: float,
) -> list[str]:
    """Return a warning for each operand that overlaps an earlier one of another density."""
    groups = _density_groups(recipe)
    leaves = list(recipe.leaves())
    warnings = []
    for index, region in enumerate(regions):
        earlier = []
        for portion, group in zip(portions[:index], groups):
            if group != groups[index]:
                earlier += portion
        if volume := _volume(_boolean("common", earlier, region, total_volume)):
            warnings.append(
                f"In '{obj.Label}', {volume:.4g} mm³ of '{leaves[index].holder.Label}' is also in "
                "an operand of another density. Which is meant cannot be told: it is given that "
                "of the operand which comes first."
            )
    return warnings


def _boolean(operation: str, solids: list[Any], tools: list[Any], total_volume: float) -> list[Any]:
    """Apply "common" or "cut" to each solid, with the tools that are near it. Drop slivers."""
    found = []
    for solid in solids:
        near = [tool for tool in tools if tool.BoundBox.intersect(solid.BoundBox)]
        if near:
            found += getattr(solid, operation)(near).Solids
        elif operation == "cut":
            found.append(solid)
    return [solid for solid in found if solid.Volume > _SLIVER * total_volume]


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
