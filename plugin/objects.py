"""The objects that Gyradius adds to a document.

A saved document names this module and these classes, so they must keep their names. The proxies
hold no state: everything is in properties.

A proxy is the Python object that gives a FreeCAD object its behaviour. FreeCAD calls its `execute`
at each recompute, and passes the object as `obj`.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, ClassVar

import FreeCAD

from . import engine, fields, readings
from .density import density_of
from .errors import GyradiusError
from .fields import HIDDEN, OUTPUT, READ_ONLY, Field
from .places import own_property

SCHEMA = 1  # The version of the saved properties. An object with a higher one is refused.
ICONS = Path(__file__).parent / "icons"
# FreeCAD's modes for `setEditorMode`.
_MODE_EDITABLE = 0
_MODE_READ_ONLY = 1
_MODE_HIDDEN = 2


class _Stateless:
    """Tells FreeCAD that there is no Python state to save with the document."""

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
        obj.addProperty("App::PropertyInteger", "GyradiusSchema", "Gyradius", "", HIDDEN)
        obj.GyradiusSchema = SCHEMA
        proxy = cls()
        proxy.onDocumentRestored(obj)
        obj.Proxy = proxy
        return obj

    def onDocumentRestored(self, obj: Any) -> None:
        """Add whatever the object lacks. This serves a new object as well as a restored one."""
        fields.add_fields(obj, self.FIELDS)
        # A document that was made without a window has no view providers.
        if obj.ViewObject and not isinstance(obj.ViewObject.Proxy, ViewProvider):
            obj.ViewObject.Proxy = ViewProvider(type(self).__name__)

    def execute(self, obj: Any) -> None:
        require_readable(obj)


class Model(Proxy):
    """A parametric part. The worker builds its shape and gives its closed-form figures.

    `RESULTS` has the unit and the tooltip of each figure. The hidden property `Built` holds the
    keys from which the present shape was built, and `Fault` holds the last error.
    """

    TYPE = "Part::FeaturePython"
    RESULTS: ClassVar[dict[str, tuple[str, str]]] = {
        "Mass": ("kg", "Zero until it has a density"),
        "Inertia": ("kg*mm^2", "J about its own Z axis; zero until it has a density"),
    }

    def keys(self, obj: Any) -> dict[str, Any]:
        """Return the object's dimensions as the keys of a part in a study file."""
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
        """Run one of the worker's jobs on this model. `early` is given the first answer."""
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
            built = self.ask(obj, "build", set_results, name=obj.Label)
            obj.Fault = ""
        except GyradiusError as error:
            obj.Fault = str(error)
        if obj.Fault:
            set_results({})  # the figures of earlier dimensions must not outlast a failure
            # It is raised here, outside the handler, because FreeCAD prints the whole stack.
            raise GyradiusError(obj.Fault)
        import Part  # It is imported late, because this module loads whenever FreeCAD starts.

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
            obj.addProperty("App::PropertyString", "Fault", "Gyradius", "", HIDDEN | OUTPUT)
        if "Built" not in obj.PropertiesList:
            obj.addProperty("App::PropertyString", "Built", "Gyradius", "", HIDDEN | OUTPUT)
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
                mode = _MODE_EDITABLE if fields.in_use(obj, field) else _MODE_HIDDEN
                obj.setEditorMode(field.name, mode)

    def _in_property_names(self, error: GyradiusError) -> str:
        """Write an error with the property's name in place of the study's key."""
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
        # A log is read-only in the property editor, which would give a new log the old one's name.
        for name in readings.LOGS:
            obj.setEditorMode(name, _MODE_READ_ONLY)


class ViewProvider(_Stateless):
    """Gives one of our objects its icon in the tree, and opens the panel on a double click."""

    def __init__(self, kind: str) -> None:
        self.kind = kind

    def attach(self, view: Any) -> None:
        self.view = view
        # The tree greys out an object that has no display mode.
        if view.Object.TypeId == Rundown.TYPE:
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
            obj.addProperty("App::PropertyQuantity", name, "Gyradius", tip, READ_ONLY | OUTPUT)
        setattr(obj, name, FreeCAD.Units.Unit(unit))  # FreeCAD does not save the unit


def is_a(obj: Any, kind: type) -> bool:
    """Whether a FreeCAD object is one of ours, with a proxy of this class."""
    return isinstance(own_property(obj, "Proxy"), kind)


def require_readable(obj: Any) -> None:
    if obj.GyradiusSchema > SCHEMA:
        raise GyradiusError(f"'{obj.Label}' was saved by a later Gyradius. Upgrade to use it.")
