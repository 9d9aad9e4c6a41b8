"""The STEP text that the kernel is given: only the wanted shapes, strictly written.

Exporters bend ISO 10303-21 in ways that change no geometry. The kernel calls some of those errors,
and silently misreads others, so they are put straight here.
"""

import re
from collections.abc import Callable, Sequence

from ...inertia.errors import InputError
from ..assembly import MM
from .nodes import ShapeItem
from .part21 import Entity, Exchange, real
from .structure import SOLIDS
from .units import Context

_HEADER = (
    "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"
    "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;DATA;\n"
)
_STRING = re.compile(r"(?:'[^']*+')++")
_NO_POINT = re.compile(r"([(,]\s*+[+-]?\d++)E")  # the kernel reads 1E-3 as 1
_NO_DIGITS = str.maketrans("", "", "0123456789+- \t\v\f")
_TYPED_NUMBER = re.compile(r"\w*_MEASURE\s*\(([^()]*)\)")
_ALWAYS = ("GEOMETRIC_REPRESENTATION_ITEM()", "REPRESENTATION_ITEM('')")
_SUPERTYPES = {
    "B_SPLINE_CURVE": ("BOUNDED_CURVE()", "CURVE()", *_ALWAYS),
    "B_SPLINE_SURFACE": ("BOUNDED_SURFACE()", "SURFACE()", *_ALWAYS),
}
_PARAMETER_SPACE = (
    "(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()"
    "REPRESENTATION_CONTEXT('',''))"
)


def kernel_text(
    file: Exchange, groups: Sequence[Sequence[ShapeItem]], whole: bool = True
) -> tuple[bytes, list[int]]:
    """Returns a STEP file for the kernel, and the label of each entity in it, in order.

    The file begins with one shape for each group of items. All that those use follows. A label is
    an entity's number in `file`, or 0 for an entity that is added here. A group is in its first
    item's units. A missing entity is an error if the text must be `whole`. Otherwise the kernel has
    to do without it.
    """
    used = file.reached_from(item.label for group in groups for item in group)
    order = sorted(label for label in used if label in file.sources)
    if whole and len(order) < len(used):
        raise InputError(f"entity #{min(used.difference(order))} is not in the file")
    spare = max(used) + 1  # the first label that is free for the added entities
    added: list[str] = []

    def add(source: str) -> str:
        added.append(source)
        return f"#{spare + len(groups) + len(added) - 1}"

    contexts = {c: _add_context(add, c) for c in dict.fromkeys(g[0].context for g in groups)}
    shapes = []
    for label, group in enumerate(groups, spare):
        is_solid = file[group[0].label].is_a(*SOLIDS)
        kind = "ADVANCED_BREP_SHAPE_REPRESENTATION" if is_solid else "SHAPE_REPRESENTATION"
        items = ",".join(f"#{item.label}" for item in group)
        shapes.append(f"#{label}={kind}('',({items}),{contexts[group[0].context]});")
    strict = {n: _strict(file, n) for n in order if n in file.complex}
    data = _strictly_spelled(
        "\n".join([f"#{n}={strict.get(n) or file.sources[n]};" for n in order])
    )
    ours = [f"#{spare + len(groups) + n}={source};" for n, source in enumerate(added)]
    text = "\n".join([_HEADER, *shapes, data, *ours, "ENDSEC;END-ISO-10303-21;\n"])
    return text.encode("ascii", "replace"), [0] * len(groups) + order + [0] * len(added)


def _strictly_spelled(data: str) -> str:
    """Returns entities without their names, and with their values spelled as the standard asks.

    Names mean nothing to the geometry, and the kernel's parser trips over some. Each pattern is
    slow, so a quick search first tells whether it is needed.
    """
    data = "''".join(filter(None, data.split("'")[::2])).upper()
    bare = data.translate(_NO_DIGITS)
    if ",E" in bare or "(E" in bare:
        data = _NO_POINT.sub(r"\1.E", data)
    data = data.replace(".TRUE.", ".T.").replace(".FALSE.", ".F.")
    if "_MEASURE" in data:
        return _TYPED_NUMBER.sub(r"\1", data)
    return data


def voids(solid: Entity) -> list[int]:
    """Returns the labels of the shells that bound a solid's voids."""
    if solid.is_a("BREP_WITH_VOIDS"):
        return solid.part("BREP_WITH_VOIDS").labels(-1)
    return []


def _add_context(add: Callable[[str], str], context: Context) -> str:
    """Adds the entities for a context's units and precision, and returns its reference.

    The file's own unit entities are never passed on, since they are the most loosely written.
    """
    length = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
    angle = add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
    if context.length != MM:
        size = add(
            f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({real(context.length / MM)}),{length})"
        )
        powers = add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")
        length = add(f"(CONVERSION_BASED_UNIT('',{size})LENGTH_UNIT()NAMED_UNIT({powers}))")
    if context.angle != 1:
        size = add(
            f"PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE({real(context.angle)}),{angle})"
        )
        powers = add("DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.)")
        angle = add(f"(CONVERSION_BASED_UNIT('',{size})NAMED_UNIT({powers})PLANE_ANGLE_UNIT())")
    accuracy = ""
    if context.precision:
        gap = real(context.precision / context.length)
        measure = add(f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({gap}),{length},'','')")
        accuracy = f"GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({measure}))"
    return add(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3){accuracy}"
        f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))REPRESENTATION_CONTEXT('',''))"
    )


def _strict(file: Exchange, label: int) -> str:
    """Returns a complex entity with all of its kinds, in the required alphabetical order."""
    kinds = file.complex[label]
    if "REPRESENTATION_CONTEXT" in kinds:  # within a solid, only that of a curve on a surface
        return _PARAMETER_SPACE
    if SOLIDS[0] in kinds and (inner := voids(file[label])):
        # The kernel drops the voids of a solid that is also a FACETED_BREP.
        outer = file[label].part(SOLIDS[0]).label_at(0)
        return f"BREP_WITH_VOIDS('',#{outer},({','.join(f'#{void}' for void in inner)}))"
    needed = {part.partition("(")[0]: part for kind in kinds for part in _SUPERTYPES.get(kind, ())}
    if kinds == sorted(kinds) and needed.keys() <= set(kinds):
        return file.sources[label]
    parts = needed | _split(_STRING.sub("''", file.sources[label]).upper())
    return f"({''.join(parts[kind] for kind in sorted(parts))})"


def _split(source: str) -> dict[str, str]:
    """Returns the text of each kind in a complex entity, by the name of the kind."""
    parts = {}
    depth = 0
    start = 0
    for bracket in re.finditer(r"[()]", source):
        depth += 1 if bracket[0] == "(" else -1
        if depth == 1:
            if bracket[0] == ")":
                part = source[start : bracket.end()].strip(" \t,")
                parts[part.partition("(")[0].strip()] = part
            start = bracket.end()
    return parts
