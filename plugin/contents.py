"""Finding the solids and meshes that a selection holds.

A piece is one occurrence of a shape: an object that is linked to three times gives three pieces.
Each is found once, however it was selected. A place is an object with the path to it through
containers and links. An operand is an object that another shape was made from.
"""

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

LIMIT = 100_000  # The most pieces that a selection may hold.
# Objects of these types have a shape that is only drawn. They have no mass.
_DRAWN = ("Part::Datum", "Part::Part2DObject", "PartDesign::ShapeBinder")
_LINKS = ("App::Link", "App::LinkPython", "Assembly::AssemblyLink")
_LINKED_FILE = re.compile(r'<XLink file="([^"]+)"')
_HIDDEN = "Hidden, and so left out: {}."
_SURFACE = "Only surfaces, and so left out: {}. Convert them to solids to count them."
_OPERAND = "Used up in making another shape, and so left out: {}. To count one, link to it."
_BODY = "Marked as bodies of a decomposition, and so left out: {}. To count one, link to it."
Key = Tuple[str, ...]  # It identifies a piece, whichever way that was selected.


class PlacedShape(NamedTuple):
    """One piece: a shape, with the way to it and its placement."""

    key: Key
    labels: tuple[str, ...]  # The labels from the selected object down to this one.
    trail: tuple[Any, ...]  # The containers and links that lead to the object, and then the object.
    matrix: Any  # It leads from the object's own frame to the global one.

    @property
    def object(self) -> Any:
        return self.trail[-1]


def is_mesh(obj: Any) -> bool:
    return obj.isDerivedFrom("Mesh::Feature")


def whole_shape_at(place: Place) -> Place:
    """Return the place of the shape that a place lies in: for a PartDesign feature, its body."""
    for step in place.descent():
        if is_single_shape(step.target()[0]):
            return step
    return place


def pieces_in(obj: Any) -> list[PlacedShape]:
    """List an object's solids as an operation takes them, without its containers' placements."""
    # A single shape needs no search, which would also walk through all its operands.
    if is_single_shape(obj) and not obj.isDerivedFrom(
        "Part::Compound"
    ):  # without a walk of its history
        piece = _enter(PlacedShape((), (), (), FreeCAD.Matrix()), Place(obj), FreeCAD.Matrix())
        return [piece] if _kind_of_shape(obj) == "solid" else []
    contents = Contents()
    for _ in contents.search([Place(obj)]):
        pass
    return contents.pieces


def is_single_shape(obj: Any) -> bool:
    """Whether an object is measured as one shape, and is not opened to find its members."""
    if is_link_array(obj):
        return bool(own_property(obj, "Fuse") or any(marked_bodies(obj))) and not own_property(
            obj, "ExpandArray"
        )
    return is_mesh(obj) or obj.isDerivedFrom("Part::Feature")


class Contents:
    """The search for a selection's pieces.

    Run `search` to its end, and then read `pieces` and `warnings`.
    """

    def __init__(self) -> None:
        self.pieces: list[PlacedShape] = []
        self.warnings: list[str] = []
        self._found: dict[Key, PlacedShape] = {}
        self._hidden: dict[Key, PlacedShape] = {}
        self._used_up: dict[Key, str] = {}  # Each has the warning that says why it is left out.
        self._holds: dict[Any, str] = {}  # The results of `_kind_of_shape`, by object.
        self._compounds: dict[Any, bool] = {}  # The results of `_is_its_members`, by object.

    def search(self, places: Sequence[Place]) -> Iterator[None]:
        """Find the pieces in these places. It pauses often, so that a window can stay alive."""
        for place in map(whole_shape_at, places):
            outer = PlacedShape((), (), (), FreeCAD.Matrix())
            for step in list(place.descent())[:-1]:
                outer = _enter(outer, step, FreeCAD.Matrix())
            yield from self._visit(outer._replace(labels=()), place, FreeCAD.Matrix())
        self._sort_out()

    def _visit(self, outer: PlacedShape, place: Place, frame: Any) -> Iterator[None]:
        """Note the piece at a place, or else go into each of its visible members."""
        yield
        piece = _enter(outer, place, frame)
        obj = place.object
        target = place.target()[0]
        if target.TypeId in _LINKS and target.LinkedObject is None:
            raise GyradiusError(_broken_link(target))
        self._note_operands(outer.key, obj)
        if self._is_its_members(target):
            for member in target.Links:  # Each member may have its own density.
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
            # FreeCAD answers 1 or 0, or -1 if the owner leaves it to the member's own Visibility.
            visible = owner.isElementVisible(step[:-1])
            if visible > 0 or (visible < 0 and child.object.Visibility):
                yield from self._visit(piece, child, frame)
            elif not is_folder(child.object):
                hidden = _enter(piece, child, frame)
                self._hidden[hidden.key] = hidden

    def _is_its_members(self, obj: Any) -> bool:
        """Whether an object is a compound that can be measured as its separate members.

        That is so only while its shape, which is what FreeCAD draws, still matches them.
        """
        if obj not in self._compounds:
            plain = obj.isDerivedFrom("Part::Compound") and not any(marked_bodies(obj))
            self._compounds[obj] = plain and _follows_members(obj)
        return self._compounds[obj]

    def _note_operands(self, scope: Key, result: Any) -> None:
        """Note the objects that must not count beside `result`: its operands and marked bodies.

        `scope` is the key of the container that holds them.
        """
        waiting = [result]
        while waiting:
            obj = waiting.pop()
            bodies = [each for group in marked_bodies(obj) for each in group if each is not obj]
            for others, why in ((operands(obj), _OPERAND), (bodies, _BODY)):
                for each in others:
                    if (*scope, each.Name) not in self._used_up:
                        self._used_up[(*scope, each.Name)] = why
                        waiting.append(each)

    def _sort_out(self) -> None:
        """Put the pieces that count into `pieces`, and warn of those that are left out."""
        left_out: dict[str, list[str]] = {}
        for piece in self._found.values():
            holds = self._kind_of_shape(piece.object)
            if not holds:
                continue
            why = self._why_used_up(piece.key)
            if not why and holds == "surface":
                why = _SURFACE
            if why:
                left_out.setdefault(why, []).append(piece.labels[-1])
            else:
                self.pieces.append(piece)
        for key, piece in self._hidden.items():
            if not (key in self._found or self._why_used_up(key)) and self._may_have_mass(
                piece.object
            ):
                left_out.setdefault(_HIDDEN, []).append(piece.labels[-1])
        self.warnings = [why.format(listed(sorted(names))) for why, names in left_out.items()]

    def _why_used_up(self, key: Key) -> str:
        """Return the warning for a piece that is used up, or whose container is, or else ""."""
        prefixes = (key[:end] for end in range(1, len(key) + 1))
        return next((self._used_up[each] for each in prefixes if each in self._used_up), "")

    def _may_have_mass(self, obj: Any) -> bool:
        if is_single_shape(obj):
            return self._kind_of_shape(obj) == "solid"
        return not obj.isDerivedFrom("App::Origin") and bool(obj.getSubObjects())

    def _kind_of_shape(self, obj: Any) -> str:
        if obj not in self._holds:
            self._holds[obj] = _kind_of_shape(obj)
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
    """Whether a compound's solids are where its members are now, judged by two vertices of each."""

    def corners(shape: Any, matrix: Any) -> list[Any]:
        if shape.isNull():
            return []
        vertices = (solid.Vertexes for solid in without_placement(shape).Solids)
        return [matrix.multVec(each[at].Point) for each in vertices if each for at in (0, -1)]

    if compound.Shape.isNull():
        return True
    pieces = [p for member in compound.Links for p in pieces_in(member) if not is_mesh(p.object)]
    theirs = [point for piece in pieces for point in corners(piece.object.Shape, piece.matrix)]
    ours = corners(compound.Shape, FreeCAD.Matrix())
    return len(ours) == len(theirs) and all((a - b).Length < 1e-6 for a, b in zip(ours, theirs))


def _kind_of_shape(obj: Any) -> str:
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
    """Return the piece at a place, one step further in than `outer`. A folder adds no step."""
    obj = place.object
    if is_folder(obj):
        return outer
    name = obj.Name
    label = obj.Label
    step = place.path[:-1].rpartition(".")[2]
    # The elements of a collapsed link array are not objects. They have only their numbers.
    if step.isdigit() and not obj.isDerivedFrom("App::LinkElement"):
        name = step
        label = f"{label} {int(step) + 1}"
    trail = [obj]
    folders = [] if step.isdigit() else folders_of(obj)
    # Follow a chain of links, one at a time, to the object at its end.
    while trail[-1].getLinkedObject(False) not in (None, *trail):
        trail.append(trail[-1].getLinkedObject(False))
    matrix = frame.multiply(place.target()[1])
    way = (*outer.trail, *folders, *trail)
    return PlacedShape((*outer.key, name), (*outer.labels, label), way, matrix)
