"""What is to be measured, and its description for the worker.

A place is a selected object with the path to it. A piece is one occurrence of a shape within the
selection. A recipe says which densities a piece has, and a portion is the part of a piece that has
one of them.
"""

from __future__ import annotations

from typing import Any, Generator, NamedTuple, Sequence

from . import axis as axes
from . import choices, shapes
from .contents import Contents, PlacedShape, is_mesh, whole_shape_at
from .decomposition import bodies_of
from .density import Density
from .errors import GyradiusError, NoDensityError, listed
from .first_figure import first_figure
from .objects import Model, Rundown, is_a, require_readable
from .parts import Preview, Row
from .places import Place, own_property, places_of
from .portions import divide
from .readings import readings_of
from .recipe import Recipe, Recipes
from .staleness import staleness

# A request is a generator that pauses often, so that the window stays responsive. Its return value
# is the worker's arguments.
Request = Generator[None, None, "dict[str, Any]"]


class Subject(NamedTuple):
    """The selected objects, with the user's choices of how they are to be measured."""

    places: tuple[Place, ...]
    axis: str = axes.AUTO
    fuse: bool = False  # Whether material that lies in several solids counts once.
    rundown: Any = None  # The Rundown object, if the selection has a test.
    density: Density | None = None  # It replaces all the densities in the document.
    decompose: bool = False  # whether the engine is to find the bodies itself

    @classmethod
    def of_parts(cls, places: Sequence[Place]) -> Subject:
        """Make the subject of these parts, with the choices that were saved for them."""
        if not places:
            return cls(())
        axis, fuse = choices.recall(places)
        return cls(tuple(places), axis, fuse)

    @classmethod
    def of_rundown(cls, obj: Any) -> Subject:
        require_readable(obj)
        return cls(tuple(whole_parts(obj.Parts)), obj.Axis, obj.Fuse, obj)

    @property
    def document(self) -> Any:
        return (self.rundown or self.places[0].top).Document

    @property
    def name(self) -> str:
        first, *others = [place.object.Label for place in self.places]
        if len(others) > 2:
            return f"{first} and {len(others)} more"
        return " + ".join([first, *others])

    def is_just(self, obj: Any) -> bool:
        """Whether it is that object alone, about its own axis, and through no link."""
        if self.axis != axes.AUTO or len(self.places) != 1 or not self.places[0].exists:
            return False
        *way, last = (step.object for step in self.places[0].descent())
        return last is obj and all(each.isDerivedFrom("App::Part") for each in way)

    def request_at_once(self) -> dict[str, Any]:
        """Read the document without a pause, and return the worker's arguments."""
        steps = self.request()
        while True:
            try:
                next(steps)
            except StopIteration as end:
                return end.value

    def request(self, preview: Preview | None = None) -> Request:
        """Read the document, pausing often. The generator's value is the worker's arguments.

        The preview is filled in before the shapes are written out, which takes longest.
        """
        if not self.places:
            raise GyradiusError("There is nothing to measure: no object is given.")
        contents = Contents()
        yield from contents.search(self.places)
        if not contents.pieces:
            cause = f"'{self.name}' holds no solid or mesh."
            raise GyradiusError(" ".join([cause, *contents.warnings]))
        outdated = staleness({obj for piece in contents.pieces for obj in piece.trail})
        writer = _Writer(self.density)
        for piece in contents.pieces:
            writer.add(piece)
            yield
        warnings = list(dict.fromkeys([*outdated, *contents.warnings, *writer.warnings]))
        if preview:
            preview.rows = writer.rows
            preview.warnings = warnings
        if lacking := [row.holder.Label for row in writer.rows if row.density is None]:
            ask = f"Density is never guessed: give one for {listed(lacking)}."
            reasons = list(dict.fromkeys(writer.unclear))[:3]
            raise NoDensityError(" ".join([*reasons, ask]))
        axis = axes.resolved(self.document, self.axis)
        if preview and not self.fuse:
            preview.figures = yield from first_figure(writer.rows, axis)
        described = []
        for name, *shape in writer.shapes:
            yield
            described.append({"name": name, **_described(*shape)})
        return {
            "name": self.name,
            "pieces": writer.pieces,
            "shapes": described,
            "fuse": self.fuse,
            "decompose": self.decompose,
            "axis": axis,
            "rundown": readings_of(self.rundown) if self.rundown else None,
            "warnings": warnings,
        }


def whole_parts(objects: Any) -> list[Place]:
    """List the places of the whole parts that a selection stands for, each once.

    A face or a feature stands for its whole shape. A MassProperties object stands for its `Parts`,
    and a Rundown stands for nothing.
    """
    places: list[Place] = []
    for place in places_of(objects):
        obj = place.object
        if own_property(obj, "GyradiusSchema") and own_property(obj, "Parts") is not None:
            if not is_a(obj, Rundown):
                places += map(whole_shape_at, places_of(obj.Parts))
        else:
            places.append(whole_shape_at(place))
    return list(dict.fromkeys(places))


class _Writer:
    """Gives each piece its density, its row of the table and its shape, which copies share."""

    def __init__(self, density: Density | None) -> None:
        self.pieces: list[dict[str, Any]] = []
        self.shapes: list[tuple[str, Any, Any, Any]] = []  # name, object, portion and stretch
        self.rows: list[Row] = []
        self.unclear: list[str] = []  # The reasons why some densities cannot be told.
        self._density = density
        self._recipes = Recipes()
        self.warnings = self._recipes.warnings
        self._shape_numbers: dict[tuple[Any, ...], int] = {}
        self._row_numbers: dict[tuple[Any, ...], int] = {}

    def add(self, piece: PlacedShape) -> None:
        """Add a piece: whole if it has one density, or else one portion for each density."""
        obj = piece.object
        if shapes.is_flat(piece.matrix):
            raise GyradiusError(f"'{piece.labels[-1]}' is scaled to nothing.")
        recipe = Recipe(obj, self._density) if self._density else self._recipes.along(piece.trail)
        if not recipe.ingredients:
            self._add(piece, recipe)
        elif division := divide(obj, recipe):
            self.warnings += division.warnings
            for leaf, portion in zip(recipe.leaves(), division.shapes):
                if portion.countElement("Solid"):
                    self._add(piece, leaf, portion)
        else:
            made_from = listed(leaf.holder.Label for leaf in recipe.leaves())
            why = (
                f"'{obj.Label}' has material of {made_from}, whose densities differ, and it "
                "cannot be told where each is."
            )
            self._add(piece, Recipe(obj, None, unclear=why))

    def _add(self, piece: PlacedShape, leaf: Recipe, portion: Any = None) -> None:
        """Add a piece or a portion of one to its row and, if it has a density, to the request."""
        obj = piece.object
        if portion is None:
            inner: tuple[str, ...] = ()
            which: tuple[Any, int | None] = (obj, None)
        else:
            inner = (leaf.holder.Label,)  # A portion is named after the operand that it came from.
            which = (obj, id(portion))
        row = self._row_numbers.setdefault((which, leaf), len(self.rows))
        if row == len(self.rows):  # This is the first copy.
            name = ": ".join([obj.Label, *inner])
            self.rows.append(Row(name, leaf.holder, leaf.density, obj, portion, []))
        self.rows[row].matrices.append(piece.matrix)
        if leaf.density is None:
            if leaf.unclear:
                self.unclear.append(leaf.unclear)
            return
        matrix, stretch = shapes.rigid_and_stretch(piece.matrix)
        # Copies share one shape, unless they are stretched differently.
        rounded_stretch = tuple(round(value, 13) for value in stretch.A) if stretch else None
        key = (which, rounded_stretch)
        number = self._shape_numbers.setdefault(key, len(self.shapes))
        if number == len(self.shapes):
            self.shapes.append((self.rows[row].name, obj, portion, stretch))
            if stretch is not None and is_a(obj, Model) and obj.Proxy.is_mixed(obj):
                self.warnings.append(f"Scaled, all the parts of '{obj.Label}' take one density.")
        entry = {"path": (*piece.labels, *inner), "shape": number, "matrix": matrix.A}
        self.pieces.append({**entry, "density": leaf.density, "row": row})


def _described(obj: Any, portion: Any, stretch: Any) -> dict[str, Any]:
    """Describe a shape for the worker, in its own frame. A scaled one loses its decomposition."""
    described: dict[str, Any]
    if is_mesh(obj):
        described = {"stl": shapes.stl(obj), "stretch": stretch.A if stretch else None}
    elif stretch is not None:
        shape = shapes.without_placement(obj.Shape) if portion is None else portion
        described = {"brep": shapes.stretched(shape, stretch).exportBrepToString()}
    elif portion is not None:
        return {"brep": shapes.brep(id(portion), portion)}
    elif is_a(obj, Model) and (keys := obj.Proxy.built_from(obj)):
        described = {"model": keys}
    else:
        described = {"brep": shapes.brep(obj, obj.Shape)}
    if stretch is None:
        described["bodies"] = bodies_of(obj)
    return described
