"""The mass properties of an assembly by each method, body by body, with its faults."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from ...inertia.errors import InputError
from ...inertia.rigid.plausibility import note_unusual_size
from ..assembly import WEIGHED, Assembly, Part, PlacedPart
from ..names import listed
from ..overlaps.fusing import fused_parts
from ..overlaps.overlap import Overlap, Progress, find_overlaps
from ..parts.part_properties import Question, learn, volumes_of
from .faults import counted_twice, faults_of, fusing_notes, too_close
from .measurement import MeasuredBody, Measurement
from .slivers import find_slivers

__all__ = ["MeasuredBody", "Measurement", "Overlap", "Progress", "listed", "measure"]


def measure(
    assembly: Assembly,
    *,
    names: Sequence[str] | None = None,
    fuse: bool = False,
    progress: Progress | None = None,
    checked: bool = True,
    overlap_check: bool = True,
    allow_overlap: float = 0.0,
    preview: Callable[[Measurement], None] | None = None,
) -> Measurement:
    """Integrate each distinct part once, check it by its mesh, and look for overlaps.

    With `fuse`, shared material is counted once, in the body that comes first. Overlaps that make
    up to the share `allow_overlap` of mass and J do not fail. If not `checked`, there are only the
    integrals; that is also what `preview` is given, while the checks go on. `names` are for the
    leaves, if they are known by others than their own.
    """
    report = progress or (lambda stage, done, total: None)
    assembly.check_size()
    leaves = assembly.named_leaves()
    if names:
        leaves = [replace(leaf, name=name) for leaf, name in zip(leaves, names, strict=True)]
    if not leaves:
        raise InputError("there is no solid to measure")
    if lacking := [leaf.part.name for leaf in leaves if leaf.part.density is None]:
        raise InputError(f"no density for {listed(lacking)}")
    searching = checked and (overlap_check or fuse) and len(leaves) > 1
    checks: Question | None = None
    if checked:
        checks = "checks and envelope" if searching else "checks"

    def integrated() -> None:
        if preview:
            preview(_summed(assembly, leaves, False)[0])
        else:
            find_slivers(leaves)  # which refuses a bad body before the rest are checked

    _learn([leaf.part for leaf in leaves], checks, report, integrated)
    whole, leaves = _summed(assembly, leaves, checked)
    note_unusual_size(whole.properties)
    if not searching:
        skipped = checked and len(leaves) > 1
        notes = []
        if skipped:
            notes.append(
                "Overlaps were not looked for: any material that bodies share is counted twice."
            )
        return _warned(whole, notes, overlaps_sought=checked and not skipped)
    overlaps, possible, unchecked = find_overlaps(leaves, [leaf.name for leaf in leaves], report)
    whole = replace(whole, possible=tuple(possible))
    notes = [*too_close(possible), *unchecked]
    if fuse and overlaps:
        fused = _fused(whole, leaves, overlaps, report)
        return _warned(fused, notes, overlaps_sought=not unchecked)
    notes = [*counted_twice(overlaps), *notes]
    whole = replace(whole, overlaps=tuple(overlaps), allowance=allow_overlap)
    return _warned(whole, notes, overlaps_sought=not unchecked)


def _learn(
    parts: list[Part], checks: Question | None, progress: Progress, integrated: Callable[[], None]
) -> None:
    """Has every part integrated and then checked. `integrated` is called between the two."""
    shapes = list({id(part.geometry): part for part in parts}.values())
    solids = [part for part in shapes if not part.is_mesh]
    questions: list[tuple[Question, Part]] = [("integral", part) for part in shapes]
    if checks:
        questions += [(checks, part) for part in solids]
    done = Counter[Question]()
    progress("Integrating parts", 0, len(shapes))
    for question in learn(questions):
        done[question] += 1
        if done["integral"] < len(shapes):
            progress("Integrating parts", done["integral"], len(shapes))
            continue
        if question == "integral":
            integrated()
        if done.total() < len(questions):
            progress("Checking parts", done.total() - len(shapes), len(solids))


def _summed(
    assembly: Assembly, leaves: list[PlacedPart], checked: bool
) -> tuple[Measurement, list[PlacedPart]]:
    """Returns the measurement without its slivers, and the leaves that remain."""
    slivers = find_slivers(leaves)
    if slivers:
        parts = (None if n in slivers else leaf.part for n, leaf in enumerate(leaves))
        assembly = assembly.with_parts(parts)
        leaves = [leaf for n, leaf in enumerate(leaves) if n not in slivers]
    bodies = tuple(MeasuredBody.of(leaf, checked) for leaf in leaves)
    names = tuple(sliver.name for sliver in slivers.values())
    found = tuple(slivers.values())
    return Measurement(assembly, bodies, left_out=names, slivers=found, checked=checked), leaves


def _warned(whole: Measurement, notes: Sequence[str], overlaps_sought: bool) -> Measurement:
    """Returns the measurement with all its warnings: on its bodies, its slivers, and `notes`."""
    slivers = dict.fromkeys(sliver.warning for sliver in whole.slivers)
    warnings = (*faults_of(whole), *slivers, *whole.warnings, *notes)
    return replace(whole, warnings=warnings, overlaps_sought=overlaps_sought)


def _fused(
    whole: Measurement, leaves: list[PlacedPart], overlaps: list[Overlap], progress: Progress
) -> Measurement:
    """Returns the measurement with the shared material counted only once."""
    parts = _reweighed(fused_parts(leaves, overlaps, progress), whole.properties.mass)
    left = [replace(leaf, part=part) for leaf, part in zip(leaves, parts, strict=True) if part]
    bodies = tuple(MeasuredBody.of(leaf, True) for leaf in left)
    notes = tuple(fusing_notes(whole.bodies, bodies, overlaps))
    assembly = whole.assembly.with_parts(parts)
    return replace(whole, assembly=assembly, bodies=bodies, fused=tuple(overlaps), warnings=notes)


def _reweighed(parts: list[Part | None], mass: float) -> list[Part | None]:
    """Scales the weighed densities, so that the whole keeps its `mass` after fusing."""
    volumes = volumes_of(filter(None, parts))
    weighed = known = 0.0
    for part in parts:
        if part and part.density and part.density.source == WEIGHED:
            weighed += part.density.value * volumes[part]
        elif part and part.density:
            known += part.density.value * volumes[part]
    if not weighed:
        return parts
    factor = (mass - known) / weighed
    scaled: dict[Part | None, Part] = {
        part: replace(part, density=replace(part.density, value=part.density.value * factor))
        for part in parts
        if part and part.density and part.density.source == WEIGHED
    }
    return [scaled.get(part, part) for part in parts]
