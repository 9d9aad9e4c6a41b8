"""The lengths and angles that drive a shape: properties, named sketch constraints and cells."""

from __future__ import annotations

import re
from typing import Any, Iterator, Sequence

import FreeCAD

from .errors import GyradiusError
from .places import Place

_PROPERTY_KINDS = ("Length", "Distance", "Angle", "Quantity", "QuantityConstraint")
_CONSTRAINT_KINDS = ("Distance", "DistanceX", "DistanceY", "Radius", "Diameter", "Angle")
# The contents of a cell that is one number, with or without a unit, and not a formula.
_PLAIN_CELL = re.compile(r"=?\s*[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?\s*[a-zµ°\"']*\s*")
_ADDRESS = re.compile(r"[A-Z]{1,2}\d+")  # Such as B12.


class Dimension:
    """A property of an object. Its value is in millimetres or degrees."""

    def __init__(self, obj: Any, name: str) -> None:
        self.object = obj
        self.name = name

    @property
    def label(self) -> str:
        return f"{self.object.Label}: {self.name}"

    @property
    def unit(self) -> str:
        """The unit of the value: "mm" or "deg", or "" for any other kind of value."""
        unit = getattr(self._quantity(), "Unit", None)
        if unit is None:
            return ""
        if unit == FreeCAD.Units.Length:
            return "mm"
        if unit == FreeCAD.Units.Angle:
            return "deg"
        return ""

    @property
    def is_computed(self) -> bool:
        """Whether an expression sets it."""
        paths = (path.lstrip(".") for path, _ in self.object.ExpressionEngine)
        return self._expression_path() in paths

    def get(self) -> float:
        return float(self._quantity())

    def set(self, value: float) -> None:
        setattr(self.object, self.name, value)

    def _quantity(self) -> Any:
        return getattr(self.object, self.name)

    def _expression_path(self) -> str:
        return self.name


class _Constraint(Dimension):
    """A named, driving constraint of a sketch."""

    def set(self, value: float) -> None:
        try:
            self.object.setDatum(self.name, FreeCAD.Units.Quantity(f"{value!r} {self.unit}"))
        except ValueError as error:  # the sketch cannot be solved with it
            raise GyradiusError(f"'{self.object.Label}': {error}") from None

    def _quantity(self) -> Any:
        return self.object.getDatum(self.name)

    def _expression_path(self) -> str:
        if self.name.isidentifier():
            return f"Constraints.{self.name}"
        return f"Constraints.<<{self.name}>>"


class _Cell(Dimension):
    """A cell of a spreadsheet, by its alias or its address. It may hold a number with no unit."""

    def __init__(self, sheet: Any, name: str) -> None:
        super().__init__(sheet, name)
        self._address = name if _ADDRESS.fullmatch(name) else sheet.getCellFromAlias(name)

    @property
    def is_computed(self) -> bool:
        return not _PLAIN_CELL.fullmatch(self.object.getContents(self._address))

    def get(self) -> float:
        self.object.recompute()  # A cell has its new value only after a recompute.
        self.object.touch()  # The sheet stays marked, so that what depends on it is recomputed too.
        return super().get()

    def set(self, value: float) -> None:
        self.object.set(self._address, f"={value!r} {self.unit}" if self.unit else repr(value))

    def _quantity(self) -> Any:
        return self.object.get(self._address)


def dimension_named(obj: Any, name: str) -> Dimension:
    """Find one of an object's dimensions, or say which it has."""
    own = list(_dimensions_of(obj))
    wanted = name.rpartition("Constraints.")[2]
    if obj.isDerivedFrom("Spreadsheet::Sheet") and _ADDRESS.fullmatch(name):
        wanted = obj.getAlias(name) or name
    for dimension in own:
        if dimension.name == wanted and dimension.is_computed:
            raise GyradiusError(
                f"{dimension.label} is set by an expression. "
                "Solve for the value that the expression uses, or clear the expression."
            )
        if dimension.name == wanted:
            return dimension
    names = ", ".join(each.name for each in own if not each.is_computed)
    if not names:
        raise GyradiusError(f"'{obj.Label}' has no length, angle or named constraint to change.")
    raise GyradiusError(f"'{name}' cannot be solved for; choose from: {names}")


def dimensions_driving(places: Sequence[Place]) -> list[Dimension]:
    """List what can be changed in the selected objects and in all that they depend on."""
    selected = [place.object for place in places]
    objects = dict.fromkeys(each for obj in selected for each in (obj, *obj.OutListRecursive))
    found = [each for obj in objects for each in _dimensions_of(obj) if not each.is_computed]
    # Named constraints and cells come first, since the designer most likely means to change those.
    return sorted(found, key=lambda each: type(each) is Dimension)


def _dimensions_of(obj: Any) -> Iterator[Dimension]:
    """Yield an object's lengths and angles. Hidden and read-only properties are left out."""
    if obj.isDerivedFrom("Spreadsheet::Sheet"):
        yield from _cells(obj)
        return
    if obj.isDerivedFrom("Sketcher::SketchObject"):
        for each in obj.Constraints:
            if each.Name and each.Type in _CONSTRAINT_KINDS and each.Driving:
                yield _Constraint(obj, each.Name)
    elif not obj.isDerivedFrom("Part::Datum"):  # the size of a datum is only how it is drawn
        for name in obj.PropertiesList:
            kind = obj.getTypeIdOfProperty(name).rpartition("Property")[2]
            if (
                kind in _PROPERTY_KINDS
                and not obj.getEditorMode(name)
                and Dimension(obj, name).unit
            ):
                yield Dimension(obj, name)


def _cells(sheet: Any) -> Iterator[Dimension]:
    """Yield the cells of a spreadsheet that hold a length, an angle or a plain number."""
    for address in filter(_ADDRESS.fullmatch, sheet.PropertiesList):
        cell = _Cell(sheet, sheet.getAlias(address) or address)
        if cell.unit or isinstance(sheet.get(address), (int, float)):
            yield cell
