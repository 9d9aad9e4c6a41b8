"""The solids and meshes that a selection holds: each once, where it stands."""

from __future__ import annotations

import html
import re
from typing import Any, Iterator, NamedTuple, Sequence, Tuple

import FreeCAD

from .decomposition import marked_bodies
from .errors import GyradiusError, listed
from .operands import operands
from .places import Place, file_of, folders_of, is_folder, is_link_array, own_property
from .shapes import without_placement

LIMIT = 100_000
_DRAWN = ("Part::Datum", "Part::Part2DObject", "PartDesign::ShapeBinder")
_LINKS = ("App::Link", "App::LinkPython", "Assembly::AssemblyLink")
_LINKED_FILE = re.compile(r'<XLink file="([^"]+)"')
_HIDDEN = "Hidden, and so left out: {}."
_SURFACE = "Only surfaces, and so left out: {}. Convert them to solids to count them."
_OPERAND = "Used up in making another shape, and so left out: {}. To count one, link to it."
_BODY = "Marked as bodies of a decomposition, and so left out: {}. To count one, link to it."
Key = Tuple[str, ...]  # one name for a place, whichever way it was selected


class PlacedShape(NamedTuple):
    key: Key
    labels: tuple[str, ...]
    trail: tuple[Any, ...]  # the containers and links that lead to the object, then the object
    matrix: Any  # from the object's own frame to the global one

    @property
    def object(self) -> Any:
        return self.trail[-1]


def is_mesh(obj: Any) -> bool:
    return obj.isDerivedFrom("Mesh::Feature")


def whole_shape_at(place: Place) -> Place:
    """Return the whole shape that a place is in. A feature of a PartDesign body means the body."""
    return next((step for step in place.descent() if is_single_shape(step.target()[0])), place)


def pieces_in(obj: Any) -> list[PlacedShape]:
    """List an object's solids as an operation takes them, without its containers' placements."""
    if is_single_shape(obj) and not obj.isDerivedFrom(
        "Part::Compound"
    ):  # without a walk of its history
        piece = _enter(PlacedShape((), (), (), FreeCAD.Matrix()), Place(obj), FreeCAD.Matrix())
        return [piece] if _material(obj) == "solid" else []
    contents = Contents()
    for _ in contents.search([Place(obj)]):
        pass
    return contents.pieces


def is_single_shape(obj: Any) -> bool:
    if is_link_array(obj):
        return bool(own_property(obj, "Fuse") or any(marked_bodies(obj))) and not own_property(
            obj, "ExpandArray"
        )
    return is_mesh(obj) or obj.isDerivedFrom("Part::Feature")


class Contents:
    """Call `search` to its end, then read `pieces` and `warnings`."""

    def __init__(self) -> None:
        self.pieces: list[PlacedShape] = []
        self.warnings: list[str] = []
        self._found: dict[Key, PlacedShape] = {}
        self._hidden: dict[Key, PlacedShape] = {}
        self._used_up: dict[Key, str] = {}  # each with the warning that says why
        self._holds: dict[Any, str] = {}
        self._compounds: dict[Any, bool] = {}

    def search(self, places: Sequence[Place]) -> Iterator[None]:
        """Find the pieces in these places. It pauses often, so that a window can stay alive."""
        for place in map(whole_shape_at, places):
            outer = PlacedShape((), (), (), FreeCAD.Matrix())
            for step in list(place.descent())[:-1]:
                outer = _enter(outer, step, FreeCAD.Matrix())
            yield from self._visit(outer._replace(labels=()), place, FreeCAD.Matrix())
        self._settle()

    def _visit(self, outer: PlacedShape, place: Place, frame: Any) -> Iterator[None]:
        """Note the piece at a place, or else go into each of its visible members."""
        yield
        piece = _enter(outer, place, frame)
        obj, target = place.object, place.target()[0]
        if target.TypeId in _LINKS and target.LinkedObject is None:
            raise GyradiusError(_broken_link(target))
        self._note_operands(outer.key, obj)
        if self._is_its_members(target):
            for member in target.Links:  # one by one, since they may differ in density
                yield from self._visit(piece, Place(member), piece.matrix)
            return
        if is_single_shape(target):
            self._found.setdefault(piece.key, piece)
            if len(self._found) > LIMIT:
                raise GyradiusError(f"The selection holds more than the limit of {LIMIT:,} parts.")
            return
        # A link to a folder shows or hides the members of its inner folders itself.
        owner = obj
        if is_folder(obj):
            way = [each.object for each in place.descent()]
            owner = next((each for each in reversed(way) if not is_folder(each)), obj)
        for step in obj.getSubObjects():
            child = place.child(step)
            visible = owner.isElementVisible(step[:-1])
            if visible > 0 or (visible < 0 and child.object.Visibility):
                yield from self._visit(piece, child, frame)
            elif not is_folder(child.object):
                hidden = _enter(piece, child, frame)
                self._hidden[hidden.key] = hidden

    def _is_its_members(self, obj: Any) -> bool:
        """Whether it is a compound whose shape, which is what is drawn, still follows them."""
        if obj not in self._compounds:
            plain = obj.isDerivedFrom("Part::Compound") and not any(marked_bodies(obj))
            self._compounds[obj] = plain and _follows_members(obj)
        return self._compounds[obj]

    def _note_operands(self, scope: Key, result: Any) -> None:
        waiting = [result]
        while waiting:
            obj = waiting.pop()
            bodies = [each for group in marked_bodies(obj) for each in group if each is not obj]
            for others, why in ((operands(obj), _OPERAND), (bodies, _BODY)):
                for each in others:
                    if (*scope, each.Name) not in self._used_up:
                        self._used_up[(*scope, each.Name)] = why
                        waiting.append(each)

    def _settle(self) -> None:
        left_out: dict[str, list[str]] = {}
        for piece in self._found.values():
            holds = self._material(piece.object)
            why = self._why_used_up(piece.key) or (_SURFACE if holds == "surface" else "")
            if holds and why:
                left_out.setdefault(why, []).append(piece.labels[-1])
            elif holds:
                self.pieces.append(piece)
        for key, piece in self._hidden.items():
            if not (key in self._found or self._why_used_up(key)) and self._may_weigh(piece.object):
                left_out.setdefault(_HIDDEN, []).append(piece.labels[-1])
        self.warnings = [why.format(listed(sorted(names))) for why, names in left_out.items()]

    def _why_used_up(self, key: Key) -> str:
        prefixes = (key[:end] for end in range(1, len(key) + 1))
        return next((self._used_up[each] for each in prefixes if each in self._used_up), "")

    def _may_weigh(self, obj: Any) -> bool:
        if is_single_shape(obj):
            return self._material(obj) == "solid"
        return not obj.isDerivedFrom("App::Origin") and bool(obj.getSubObjects())

    def _material(self, obj: Any) -> str:
        if obj not in self._holds:
            self._holds[obj] = _material(obj)
        return self._holds[obj]


def _broken_link(link: Any) -> str:
    """Say that a link has no target, and name the file in which that should be."""
    cause = f"The link '{link.Label}' in {file_of(link)} leads nowhere"
    if file := _LINKED_FILE.search(link.Content):
        return (
            f"{cause}: the file {html.unescape(file[1])} is missing, or no longer holds the part. "
            "Put the file back and open the document again, or hide the link."
        )
    return f"{cause}. Mend it or hide it."


def _follows_members(compound: Any) -> bool:
    def corners(shape: Any, matrix: Any) -> list[Any]:
        points = (
            solid.Vertexes for solid in (() if shape.isNull() else without_placement(shape).Solids)
        )
        return [matrix.multVec(ends[at].Point) for ends in points if ends for at in (0, -1)]

    if compound.Shape.isNull():
        return True
    pieces = [p for member in compound.Links for p in pieces_in(member) if not is_mesh(p.object)]
    theirs = [point for piece in pieces for point in corners(piece.object.Shape, piece.matrix)]
    ours = corners(compound.Shape, FreeCAD.Matrix())
    return len(ours) == len(theirs) and all((a - b).Length < 1e-6 for a, b in zip(ours, theirs))


def _material(obj: Any) -> str:
    """Say what an object holds: "solid", "surface" or "". A failed shape counts as a solid."""
    if is_mesh(obj):
        return "solid" if obj.Mesh.CountFacets else ""
    if any(obj.isDerivedFrom(kind) for kind in _DRAWN):
        return ""
    shape = obj.Shape
    if "Invalid" in obj.State or (not shape.isNull() and shape.countElement("Solid")):
        return "solid"
    return "surface" if not shape.isNull() and shape.countElement("Face") else ""


def _enter(outer: PlacedShape, place: Place, frame: Any) -> PlacedShape:
    obj = place.object
    if is_folder(obj):
        return outer
    name, label = obj.Name, obj.Label
    step = place.path[:-1].rpartition(".")[2]
    if step.isdigit() and not obj.isDerivedFrom("App::LinkElement"):  # of a collapsed array
        name, label = step, f"{label} {int(step) + 1}"
    trail = [obj]
    folders = [] if step.isdigit() else folders_of(obj)
    while trail[-1].getLinkedObject(False) not in (None, *trail):
        trail.append(trail[-1].getLinkedObject(False))
    matrix = frame.multiply(place.target()[1])
    way = (*outer.trail, *folders, *trail)
    return PlacedShape((*outer.key, name), (*outer.labels, label), way, matrix)
