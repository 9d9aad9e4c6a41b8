"""What is wrong with a measurement's bodies, in words."""

from collections.abc import Iterator, Sequence

from ...inertia.quantities import display
from ..assembly import Part
from ..mesh.closing import millimetres
from ..names import listed
from ..overlaps.overlap import Overlap, excess_text
from ..parts.part_properties import PartProperties, part_properties
from .measurement import MeasuredBody, Measurement

_WIDE = 0.005  # of the volume: an error bound this wide matters beside the uncertainty of a density


def faults_of(whole: Measurement) -> list[str]:
    """Returns the warnings about each distinct part and each density of a measurement."""
    warnings: list[str] = []
    for part in dict.fromkeys(body.part for body in whole.bodies):
        warnings += _faults(part, part_properties(part, checked=whole.checked))
    for density in dict.fromkeys(body.density for body in whole.bodies):
        warnings += density.warnings()
    return list(dict.fromkeys(warnings))


def _faults(part: Part, found: PartProperties) -> Iterator[str]:
    """Yields a warning for each thing that is wrong or doubtful in one part."""
    name = part.name
    if found.solid and (fault := found.solid.self_intersection):
        yield (
            f"'{name}' is not a valid solid: it passes through itself near "
            f"{millimetres(fault.places[0])} in its own frame, so about "
            f"{100 * fault.share:.2g} % of its volume counts twice or backwards. "
            "Its figures are wrong; repair it in your CAD."
        )
    elif found.solid and not found.solid.valid:
        yield (
            f"'{name}' is not a valid solid: its faces cross or fit badly. "
            "Its figures may be wrong; repair it in your CAD."
        )
    if "brep" in found.methods:
        result = found.methods["brep"]
        share = result.bound.mass / result.properties.mass
        if part.gaps:
            yield (
                f"Gaps of up to {display.length.plain(part.gaps.widest, 2)} between the faces of "
                f"'{name}' were sewn shut, so its error bound is {100 * share:.2g} % of its "
                "volume. For a tighter bound, export it as a solid in STEP."
            )
        elif share > _WIDE:
            yield (
                f"The faces of '{name}' meet so loosely that its volume is known only to "
                f"{100 * share:.2g} %. Export it with a finer tolerance, or repair it in your CAD."
            )
    if found.unchecked:
        yield (
            f"No mesh checks the figures of '{name}': {found.unchecked}. "
            "Compare its volume with that in your CAD."
        )
    if not found.agree:
        brep, mesh = (found.methods[method].properties for method in ("brep", "mesh"))
        moments = abs(mesh.inertia_tensor - brep.inertia_tensor).max()
        yield (
            f"The B-rep and mesh figures for '{name}' disagree by more than their "
            f"bounds: by {abs(mesh.mass / brep.mass - 1):.1e} in volume and "
            f"{moments / brep.inertia_tensor.max():.1e} in the tensor. "
            "The B-rep figure is given, with an error bound that covers both."
        )


def counted_twice(overlaps: Sequence[Overlap]) -> list[str]:
    """Returns a warning of the material that overlaps add, if there are any."""
    if not overlaps:
        return []
    names = listed([name for overlap in overlaps for name in overlap.names])
    return [f"Bodies overlap, so {excess_text(overlaps)} is counted twice: {names}."]


def too_close(possible: Sequence[Overlap]) -> list[str]:
    """Returns a warning of the fits in which an overlap cannot be ruled out, if there are any."""
    if not possible:
        return []
    names = listed([name for overlap in possible for name in overlap.names])
    most = display.volume.plain(sum(overlap.volume for overlap in possible), 2)
    return [
        f"{names} fit so closely along free-form faces, as a modelled thread does, that an overlap "
        f"cannot be ruled out. It is {most} at most, which is in the error bound."
    ]


def fusing_notes(
    before: Sequence[MeasuredBody], after: Sequence[MeasuredBody], overlaps: Sequence[Overlap]
) -> Iterator[str]:
    """Yields warnings if fused bodies differ in density, or if a body could not be cut."""
    mixed = [o for o in overlaps if len({before[n].density.value for n in o.indices}) > 1]
    if mixed:
        yield (
            "Fused bodies differ in density. Shared material has that of the body that comes "
            f"first: {listed([overlap.names[0] for overlap in mixed])}."
        )
    if uncut := {body.name: body.part.uncut for body in after if body.part.uncut}:
        volume = sum(each.properties.volume for each in uncut.values())
        bound = sum(each.bound.mass for each in uncut.values())
        yield (
            f"The shared material could not be cut from {listed(list(uncut))}. Its "
            f"{display.volume.plain(volume, 4)} is subtracted from the figures instead, and "
            f"{display.volume.plain(bound, 2)} is added to the error bound; the shapes themselves "
            "still overlap."
        )
