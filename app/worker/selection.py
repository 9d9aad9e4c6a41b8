"""A selection in FreeCAD as one assembly in the global frame, kept between requests.

An item is one shape of the document at one density. A piece is one occurrence of an item, with its
placement. A model is a parametric Flywheel, Hammer or Rotor. Bodies are the primitives of a
decomposition, which give J in closed form.
"""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from ...geometry.assembly import MM, Assembly, Instance, Part
from ...geometry.measuring.axis_choice import ChosenAxis, choose_axis
from ...geometry.measuring.measure import Measurement, Progress, measure
from ...inertia.errors import InputError, error_context
from ...inertia.frames import Axis, Placement, vector
from ...inertia.primitives.body import Body
from ...inertia.quantities import display
from ..io.cad.options import ToleranceOptions, parse_axis
from ..io.progress import shown
from ..io.subject import Subject
from ..jobs.decompose.result import Decomposed
from .shapes import DocumentItem, Recent, density_from, item_from, placement_from

# The text of the option `axis`, an axis that was picked in the 3D view, or None for the default.
AxisRequest = str | Mapping[str, Any] | None


@dataclass(frozen=True, eq=False)
class PlacedItem:
    """One piece of the selection: an object of the document, where it stands."""

    path: tuple[str, ...]  # The labels of its containers, and then its own.
    item: DocumentItem
    placement: Placement
    row: int  # in the panel's table of parts

    @property
    def axis(self) -> Axis:
        """The piece's own Z axis, in the global frame."""
        return Axis(vector(self.placement.offset), vector(self.placement.rotation[:, 2]))


@dataclass(eq=False)
class Selection:
    """The pieces, with the slow results that have been worked out for them so far."""

    name: str
    pieces: tuple[PlacedItem, ...]
    fuse: bool  # Whether material that lies in several solids counts once.
    decompositions: dict[Subject, Decomposed] = field(default_factory=dict)
    _measurement: Measurement | None = None
    _subjects: dict[object, Subject] = field(default_factory=dict)

    @cached_property
    def assembly(self) -> Assembly:
        return _tree(self.name, self.pieces)

    @cached_property
    def rows(self) -> dict[str, int]:
        """The row in the panel's table of each measured body, by the body's name."""
        pieces = _in_tree_order(self.pieces)
        # A piece may hold several solids. Each is one leaf of the assembly's tree, and one body.
        rows = (piece.row for piece in pieces for _ in piece.item.assembly.leaves())
        return dict(zip((leaf.name for leaf in self.assembly.named_leaves()), rows, strict=True))

    @cached_property
    def bodies(self) -> tuple[Body, ...]:
        """The pieces' own decompositions, in place. There are none unless every piece has one."""
        if not all(piece.item.bodies for piece in self.pieces):
            return ()
        return tuple(self._placed(body, p) for p in self.pieces for body in p.item.bodies)

    @property
    def precision(self) -> float:
        return max(piece.item.precision for piece in self.pieces)

    @property
    def is_all_models(self) -> bool:
        return all(piece.item.is_model for piece in self.pieces)

    @cached_property
    def as_one_model(self) -> Subject | None:
        """The subject in its own frame, if the selection is just one of our objects."""
        item = self.pieces[0].item
        if len(self.pieces) > 1 or item.model is None or self.fuse:
            return None
        subject = Subject.of_model(self.name, item.model, item.density)
        if item.is_model:
            return subject
        # The user has marked a decomposition, which takes the place of the model's own.
        return replace(subject, bodies=item.bodies, precision=item.precision)

    def models_turn_about(self, axis: Axis) -> bool:
        """Whether every piece is one of our models, with this as its own axis."""
        return all(piece.item.model and same_line(piece.axis, axis) for piece in self.pieces)

    def stated_axis(self, request: AxisRequest) -> ChosenAxis | None:
        """Return the axis that the user or our models state. It is None if it must be found."""
        if isinstance(request, Mapping):
            axis = Axis(vector(np.multiply(request["point"], MM)), vector(request["direction"]))
            return ChosenAxis(axis, f"from {request['how']}", tuple(request["warnings"]))
        with error_context("axis"):
            given = parse_axis(request or "z")
        own = self.pieces[0].axis
        if given is None or request is None:
            axis = given or own
            if self.models_turn_about(axis):
                return ChosenAxis(axis, "the model's own")
            return None
        return ChosenAxis(given)

    def subject(self, request: AxisRequest, must_be_sure: bool = False) -> Subject:
        """Return the jobs' subject with this axis.

        If two axes are plausible, J is given about the default with a warning. A job that spins
        the part `must_be_sure`, so it gets the subject with no axis, and asks for one itself.
        """
        request_text = json.dumps(request)
        key = (request_text, must_be_sure)
        if key not in self._subjects:
            subject = self._with_axis(request)
            if request == "auto" and not subject.picked:
                subject = self._with_own_axis(subject, must_be_sure)
            self._subjects[key] = subject
            # An axis that is not in doubt serves for both values of `must_be_sure`.
            if subject.picked and not subject.picked.assumed:
                self._subjects.setdefault((request_text, not must_be_sure), subject)
        return self._subjects[key]

    def _with_axis(self, request: AxisRequest) -> Subject:
        """Make the subject with the stated axis, if any, and with warnings about that axis."""
        measurement = self.measurement()
        picked = self.stated_axis(request)
        # A model's own axis is not checked, because a hammer's centre of mass is meant to be off
        # it.
        if picked and not self.models_turn_about(picked.axis):
            checked = choose_axis(picked.axis, measurement)
            warnings = (*picked.warnings, *checked.warnings)
            picked = replace(checked, how=picked.how, warnings=warnings)
        # The bodies would count twice what fusing has counted once.
        bodies = () if measurement.fused else self.bodies
        options = ToleranceOptions(axis=picked.axis if picked else None)
        return Subject(
            self.name, measurement, options, bodies=bodies, precision=self.precision, picked=picked
        )

    @staticmethod
    def _with_own_axis(subject: Subject, must_be_sure: bool) -> Subject:
        """Give the subject the axis that its shape suggests, or else the default with a warning."""
        try:
            return replace(subject, picked=subject.own_axis)
        except InputError as error:
            if must_be_sure:
                raise
            default = choose_axis(subject.axis.axis, subject.measurement)
            doubt = f"J is given about {display.axis_text(default.axis)}, since {error.cause}."
            picked = replace(default, warnings=(doubt, *default.warnings), assumed=True)
            return replace(subject, picked=picked)

    def with_bodies(self, subject: Subject, found: Decomposed) -> Subject:
        """Return the subject with the bodies that were found, in place of its own."""
        if found not in self._subjects:
            default_density = found.listing.density
            bodies = tuple(self._with_density(body, default_density) for body in found.bodies)
            self._subjects[found] = replace(subject, bodies=bodies, precision=found.precision)
        return self._subjects[found]

    def measurement(self, preview: Callable[[Measurement], None] | None = None) -> Measurement:
        """Measure the assembly once. `preview` is given the integrals before they are checked."""
        if self._measurement is None:
            with shown("Measuring") as progress:
                found = measure(self.assembly, fuse=self.fuse, progress=progress, preview=preview)
                progress("Integrating parts", 1, 1)  # a cancelled job's result must not be kept
            notes = dict.fromkeys(note for piece in self.pieces for note in piece.item.warnings)
            self._measurement = replace(found, warnings=(*notes, *found.warnings))
        return self._measurement

    def _placed(self, body: Body, piece: PlacedItem) -> Body:
        """Move one of a piece's bodies to the global frame, and give it its name and density."""
        name = f"{piece.path[-1]}: {body.name}" if len(self.pieces) > 1 else body.name
        body = replace(body.placed(piece.placement), name=name)
        return self._with_density(body, piece.item.density.value)

    def _with_density(self, body: Body, default_density: float) -> Body:
        """Give a body its density, unless the whole selection has only one."""
        if not self._is_mixed:
            return body
        return replace(body, density=body.density or float(default_density))

    @cached_property
    def _is_mixed(self) -> bool:
        """Whether the selection has more than one density."""
        items = {piece.item for piece in self.pieces}
        leaves = (leaf for item in items for leaf in item.assembly.leaves())
        return len({leaf.part.density and leaf.part.density.value for leaf in leaves}) > 1


_selections: Recent[Selection] = Recent(characters=200_000_000, count=4)


def selection_from(subject: Mapping[str, Any], progress: Progress) -> Selection:
    """Read a request's selection, or return the one that was kept from an equal request."""

    @cache
    def item(shape: int, density: str) -> DocumentItem:
        progress("Reading shapes", shape, len(subject["shapes"]))
        return item_from(subject["shapes"][shape], density_from(*json.loads(density)))

    def read() -> Selection:
        pieces = (
            PlacedItem(
                tuple(p["path"]),
                item(p["shape"], json.dumps(p["density"])),
                placement_from(p["matrix"]),
                p["row"],
            )
            for p in subject["pieces"]
        )
        return Selection(subject["name"], tuple(pieces), subject["fuse"])

    # The display units are part of the key, because a selection's warnings are written in them.
    key = [display.asked(), *(subject[k] for k in ("name", "pieces", "shapes", "fuse"))]
    return _selections.get(json.dumps(key), read)


def same_line(first: Axis, second: Axis) -> bool:
    parallel = np.linalg.norm(np.cross(first.direction, second.direction)) < 1e-12
    return bool(parallel) and first.distance_to(second.point) < 1e-12


def _split_at_depth(
    pieces: Sequence[PlacedItem], depth: int
) -> tuple[list[PlacedItem], dict[str, list[PlacedItem]]]:
    """Sort the pieces into those that end at this depth, and the others by their container."""
    groups: dict[str, list[PlacedItem]] = {}
    for piece in pieces:
        if len(piece.path) > depth + 1:
            groups.setdefault(piece.path[depth], []).append(piece)
    return [piece for piece in pieces if len(piece.path) <= depth + 1], groups


def _tree(name: str, pieces: Sequence[PlacedItem], depth: int = 0) -> Assembly:
    """Make the assembly of the pieces, nested as they are in the document."""
    own, groups = _split_at_depth(pieces, depth)
    # A single container that has the selection's name would only repeat the top level.
    if depth == 0 and not own and list(groups) == [name]:
        return _tree(name, pieces, 1)
    children = [Instance(p.path[depth], _unwrapped(p.item.assembly), p.placement) for p in own]
    children += [Instance(key, _tree(key, group, depth + 1)) for key, group in groups.items()]
    return Assembly(name, tuple(children))


def _in_tree_order(pieces: Sequence[PlacedItem], depth: int = 0) -> Iterator[PlacedItem]:
    """Yield the pieces in the order in which `_tree` puts them into the assembly."""
    own, groups = _split_at_depth(pieces, depth)
    yield from own
    for group in groups.values():
        yield from _in_tree_order(group, depth + 1)


def _unwrapped(assembly: Assembly) -> Part | Assembly:
    """Return the only part of an assembly if it stands at its origin, or else the assembly."""
    match assembly.children:
        case [Instance(_, Part() as part, placement)]:
            if not placement.offset.any() and (placement.rotation == np.eye(3)).all():
                return part
    return assembly
