"""The objects that Gyradius adds to a document.

A saved document names this module and these classes, so they must keep their names. The proxies
hold no state: everything is in properties.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, ClassVar

import FreeCAD

from . import engine, fields, readings
from .density import density_of
from .errors import GyradiusError
from .fields import Field
from .places import own_property

SCHEMA = 1
ICONS = Path(__file__).parent / "icons"
_READ_ONLY, _HIDDEN, _OUTPUT = 1, 4, 8  # FreeCAD's flags for a property


class _Stateless:
    def dumps(self) -> None:
        return None

    def loads(self, state: object) -> None:
        return None

    __getstate__, __setstate__ = dumps, loads  # their names before FreeCAD 0.21


class Proxy(_Stateless):
    """The base of all our objects. `TYPE` is FreeCAD's type, and `FIELDS` are the properties."""

    TYPE: ClassVar[str]
    FIELDS: ClassVar[tuple[Field, ...]]

    @classmethod
    def create(cls, document: Any) -> Any:
        obj = document.addObject(cls.TYPE, cls.__name__)
        obj.addProperty("App::PropertyInteger", "GyradiusSchema", "Gyradius", "", _HIDDEN)
        obj.GyradiusSchema = SCHEMA
        proxy = cls()
        proxy.onDocumentRestored(obj)
        obj.Proxy = proxy
        return obj

    def onDocumentRestored(self, obj: Any) -> None:
        fields.add_fields(obj, self.FIELDS)
        # A document that was made without a window has no view providers.
        if obj.ViewObject and not isinstance(obj.ViewObject.Proxy, ViewProvider):
            obj.ViewObject.Proxy = ViewProvider(type(self).__name__)

    def execute(self, obj: Any) -> None:
        require_readable(obj)


class Model(Proxy):
    """A parametric part. The worker builds its shape and gives its closed-form figures."""

    TYPE = "Part::FeaturePython"
    RESULTS: ClassVar[dict[str, tuple[str, str]]] = {
        "Mass": ("kg", "Zero until it has a density"),
        "Inertia": ("kg*mm^2", "J about its own Z axis; zero until it has a density"),
    }

    def keys(self, obj: Any) -> dict[str, Any]:
        require_readable(obj)
        return {"model": type(self).__name__.lower(), **fields.keys_of(obj, self.FIELDS)}

    def built_from(self, obj: Any) -> dict[str, Any] | None:
        """Return the keys that gave the object its present shape, if they are known."""
        require_readable(obj)
        return json.loads(obj.Built) if obj.Built else None

    def is_mixed(self, obj: Any) -> bool:
        """Whether some of its parts have a density or a mass of their own."""
        return any(
            key.endswith(("_density", "_material", "_masses", "_weight")) for key in self.keys(obj)
        )

    def ask(self, obj: Any, job: str, early: Any = None, **arguments: Any) -> Any:
        call = engine.call(job, model=self.keys(obj), density=density_of(obj), **arguments)
        try:
            return call.wait(early)
        except GyradiusError as error:
            raise GyradiusError(self._in_property_names(error)) from None

    def execute(self, obj: Any) -> None:
        """Have the worker build the shape. The figures are set first, since they come sooner."""

        def set_results(figures: dict[str, Any]) -> None:
            for name in self.RESULTS:
                setattr(obj, name, figures.get(name.lower(), 0.0))

        try:
            built, obj.Fault = self.ask(obj, "build", set_results, name=obj.Label), ""
        except GyradiusError as error:
            obj.Fault = str(error)
        if obj.Fault:
            set_results({})  # the figures of earlier dimensions must not outlast a failure
            raise GyradiusError(obj.Fault)  # from here, since FreeCAD prints the whole stack
        import Part  # not sooner: this module loads whenever FreeCAD starts

        obj.Built = json.dumps(self.keys(obj))
        shape = Part.Shape()
        shape.importBrepFromString(built["brep"], False)
        shape.Placement = obj.Placement
        obj.Shape = shape

    def onDocumentRestored(self, obj: Any) -> None:
        super().onDocumentRestored(obj)
        tip = "A material's name or a density, such as steel or 7850 kg/m^3"
        fields.add_fields(obj, (Field("Density", "String", "", "", tip, "Gyradius"),))
        if "Fault" not in obj.PropertiesList:
            obj.addProperty("App::PropertyString", "Fault", "Gyradius", "", _HIDDEN | _OUTPUT)
        if "Built" not in obj.PropertiesList:
            obj.addProperty("App::PropertyString", "Built", "Gyradius", "", _HIDDEN | _OUTPUT)
            if (
                own_property(obj, "Proxy") is self and obj.GyradiusSchema <= SCHEMA
            ):  # saved by release 0.1
                obj.Built = json.dumps(self.keys(obj))
        add_results(obj, self.RESULTS)
        self._show_fields_in_use(obj)

    def onChanged(self, obj: Any, name: str) -> None:
        if "Restore" not in obj.State and any(name in field.when for field in self.FIELDS):
            self._show_fields_in_use(obj)

    def _show_fields_in_use(self, obj: Any) -> None:
        present = set(obj.PropertiesList)  # an older document gains new ones, one by one
        for field in self.FIELDS:
            if field.when and present.issuperset((field.name, *field.when)):
                obj.setEditorMode(field.name, 0 if fields.in_use(obj, field) else 2)

    def _in_property_names(self, error: GyradiusError) -> str:
        names = {field.key: field.name for field in self.FIELDS if field.key}
        name = names.get(".".join(error.place))
        return f"{name}: {error.cause}" if name else str(error)


class Flywheel(Model):
    FIELDS = fields.FLYWHEEL

    def dimensions(self, obj: Any) -> dict[str, str]:
        """Return the keys of the lengths in use, by the names of their properties."""
        lengths = (f for f in self.FIELDS if f.kind == "Length" and fields.in_use(obj, f))
        return {f.name: f.key for f in lengths if getattr(obj, f.name).Value or not f.optional}


class Hammer(Model):
    FIELDS = fields.HAMMER
    RESULTS: ClassVar[dict[str, tuple[str, str]]] = {
        **Model.RESULTS,
        "ReducedLength": ("mm", "From the pin to the centre of percussion"),
        "ImpactOffset": ("mm", "How far from the tip a blow leaves the pin without shock"),
    }


class Rotor(Model):
    FIELDS = fields.ROTOR


class Rundown(Proxy):
    """A coast-down or a run-up of the machine, and the parts that it is held against."""

    TYPE = "App::FeaturePython"
    FIELDS = readings.RUNDOWN

    def onDocumentRestored(self, obj: Any) -> None:
        super().onDocumentRestored(obj)
        for name in readings.LOGS:  # the property editor would give a new log the old one's name
            obj.setEditorMode(name, 1)


class ViewProvider(_Stateless):
    def __init__(self, kind: str) -> None:
        self.kind = kind

    def attach(self, view: Any) -> None:
        self.view = view
        if view.Object.TypeId == Rundown.TYPE:  # or else the tree greys it out
            from pivy import coin

            view.addDisplayMode(coin.SoGroup(), "Readings")

    def getDisplayModes(self, view: Any) -> list[str]:
        return ["Readings"] if view.Object.TypeId == Rundown.TYPE else []

    def getIcon(self) -> str:
        kind = getattr(self, "kind", None) or type(self.view.Object.Proxy).__name__
        return str(ICONS / ("follow.svg" if kind == "MassProperties" else f"{kind.lower()}.svg"))

    def doubleClicked(self, view: Any) -> bool:
        import FreeCADGui

        command = "Gyradius_Rundown" if is_a(view.Object, Rundown) else "Gyradius_Panel"
        if command not in FreeCADGui.listCommands():
            FreeCADGui.activateWorkbench("GyradiusWorkbench")
        FreeCADGui.runCommand(command)
        return True


def add_results(obj: Any, results: dict[str, tuple[str, str]]) -> None:
    """Give an object read-only quantities. `results` has the unit and the tip of each, by name."""
    for name, (unit, tip) in results.items():
        if name not in obj.PropertiesList:
            obj.addProperty("App::PropertyQuantity", name, "Gyradius", tip, _READ_ONLY | _OUTPUT)
        setattr(obj, name, FreeCAD.Units.Unit(unit))  # FreeCAD does not save the unit


def is_a(obj: Any, kind: type) -> bool:
    return isinstance(own_property(obj, "Proxy"), kind)


def require_readable(obj: Any) -> None:
    if obj.GyradiusSchema > SCHEMA:
        raise GyradiusError(f"'{obj.Label}' was saved by a later Gyradius. Upgrade to use it.")
