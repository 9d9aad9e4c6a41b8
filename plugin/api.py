"""What the Python console and `freecadcmd` can do. The panel and the toolbar use the same calls.

`objects` is an object, an (object, path) pair, an item of `getSelectionEx("", 0)`, a list of those,
or a Rundown. `density` is kg/m³, a string with a unit or a material's name, and replaces those in
the document. `axis` is "x", "y", "z", "auto", "10,0,0:z", a datum line or (object, "Face3").
The options of a job are those of its command. A bare number is in SI, so a speed is in rad/s.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, Union

import FreeCAD

from . import axis as axes
from . import density as densities
from . import engine, readings
from .decomposition import set_decomposition
from .dimensions import dimension_named
from .engine import set_up_engine
from .errors import GyradiusError
from .follower import MassProperties
from .objects import Flywheel, Hammer, Rotor, Rundown, is_a
from .opening import recompute_edits
from .solving import shapes_driven_by, solve
from .subject import Subject, whole_parts
from .undo import one_undo_step

__all__ = ["GyradiusError", "set_decomposition", "set_up_engine"]  # imported only to be offered
_BASE_UNITS = ("mm", "kg", "s", "A", "K", "mol", "cd", "deg")  # FreeCAD's, in its own order
Quantity = Union[float, str]
File = Union[str, "os.PathLike[str]"]


def measure(
    objects: Any, density: Quantity | None = None, *, axis: Any = "z", fuse: bool = False
) -> dict[str, Any]:
    """Return the mass record, in SI and in the document's global frame. Read its `warnings`."""
    return _run("measure", objects, density, axis, fuse)


def check(
    objects: Any, density: Quantity | None = None, *, axis: Any = None, fuse: bool = False
) -> dict[str, Any]:
    """Cross-check the objects, and reconcile a Rundown, as `gyradius check --json`."""
    return _run("check", objects, density, axis, fuse)


def decompose(
    objects: Any, density: Quantity | None = None, *, axis: Any = None, fuse: bool = False
) -> dict[str, Any]:
    """Write the solids as added and removed primitives, as `gyradius decompose --json`."""
    return _run("decompose", objects, density, axis, fuse)


def strength(
    objects: Any, density: Quantity | None = None, *, speed: Quantity, **options: Any
) -> dict[str, Any]:
    """Find the stress from spinning, as `gyradius strength --json`. `at` is in the global frame."""
    return _run_job("strength", objects, density, speed=speed, **options)


def review(objects: Any, density: Quantity | None = None, **options: Any) -> dict[str, Any]:
    """Run every check that the inputs allow, as `gyradius review --json`.

    It also takes the keys of `drive`. If `objects` is a Rundown, its readings are used.
    """
    return _run_job("review", objects, density, **options)


def rotor(objects: Any, density: Quantity | None = None, **options: Any) -> dict[str, Any]:
    """Check the balance, the shaft and the bearings, as `gyradius rotor --json`.

    `bearings` may also be two faces, as in `[(shaft, "Face1"), (shaft, "Face5")]`.
    """
    return _run_job("rotor", objects, density, **options)


def pendulum(objects: Any, density: Quantity | None = None, **options: Any) -> dict[str, Any]:
    """Find J from an oscillation, as `gyradius pendulum --json`. `modelled` is the objects' J."""
    return _run_job("pendulum", objects, density, **options)


def drive(objects: Any, density: Quantity | None = None, **options: Any) -> dict[str, Any]:
    """Start the objects with a motor, as `gyradius drive --json`.

    The options are `motor`, `motor_inertia` and the keys of a study's shaft, such as `ratio`.
    Or give a drive `file`, in which a mass may take its inertia from the part "selection".
    """
    return _run_job("drive", objects, density, **options)


def flywheel(objects: Any, density: Quantity | None = None, **options: Any) -> dict[str, Any]:
    """Check whether the objects' J is enough for a load cycle, as `gyradius flywheel --json`."""
    return _run_job("flywheel", objects, density, **options)


def sweep(objects: Any, density: Quantity | None = None, **options: Any) -> dict[str, Any]:
    """Find mass and J over a grid of dimensions, as `gyradius sweep --json`."""
    return _run_job("sweep", objects, density, **options)


def export_step(objects: Any, path: File, **options: Any) -> dict[str, Any]:
    """Write a STEP file with its inertia. The options are those of `check`."""
    return _save("step", objects, path, **options)


def save_report(objects: Any, path: File, **options: Any) -> dict[str, Any]:
    """Write the HTML report. The options are those of `check`."""
    return _save("report", objects, path, **options)


def write_study(objects: Any, path: File, **options: Any) -> dict[str, Any]:
    """Write a study for `gyradius check`, with the files that it needs in a folder beside it."""
    return _save("study", objects, path, **options)


def set_density(objects: Any, density: Quantity | None) -> None:
    """Save a density with each of the objects. None takes it off."""
    for place in whole_parts(objects):
        text = "" if density is None else str(_text_or_number(density))
        densities.set_density(place.object, text)


def make_flywheel(document: Any = None, **properties: Any) -> Any:
    """Add a flywheel, as in `make_flywheel(OuterDiameter=300, Density="steel")`."""
    return _make(Flywheel, document, properties)


def make_hammer(document: Any = None, **properties: Any) -> Any:
    """Add a hammer, as in `make_hammer(Length=120, Density="steel")`."""
    return _make(Hammer, document, properties)


def make_rotor(document: Any = None, **properties: Any) -> Any:
    """Add a hammer mill rotor, as in `make_rotor(Discs_Count=5, Density="steel")`."""
    return _make(Rotor, document, properties)


def make_rundown(objects: Any, **properties: Any) -> Any:
    """Add a test of the objects, as in `make_rundown(wheel, Log="stop.csv", Power="180 W")`.

    For a run-up: `make_rundown(wheel, Test="run-up", Log="start.csv", DrivingTorque="12 N*m")`.
    """
    return _make_for_parts(
        Rundown, objects, properties, "A rundown needs the parts that turn with the rotor."
    )


def make_mass_properties(objects: Any, **properties: Any) -> Any:
    """Add an object whose `Mass` and `Inertia` follow these objects, for use in expressions."""
    return _make_for_parts(
        MassProperties, objects, properties, "Select the parts whose mass and J are to be followed."
    )


def solve_for_inertia(
    obj: Any,
    dimension: str,
    inertia: Quantity,
    *,
    of: Any = None,
    density: Quantity | None = None,
    axis: Any = None,
) -> float:
    """Change one length or angle until J is `inertia`, and return its new value in mm or degrees.

    `dimension` names a property of `obj`, a constraint of a sketch, or a cell of a spreadsheet.
    J is that of the objects `of`, or else that of the finished shapes which `obj` drives. It is in
    kg·m² unless it has a unit. The change is one step that can be undone.
    """
    with one_undo_step(obj.Document, "Solve for J"):
        # A Flywheel on its own is solved in closed form. Anything else is searched for by trials.
        alone = of is None and density is None and axis is None
        if alone and is_a(obj, Flywheel) and dimension in (keys := obj.Proxy.dimensions(obj)):
            return _solve(
                obj, dimension, "solve", key=keys[dimension], inertia=_text_or_number(inertia)
            )
        recompute_edits([obj.Document])
        changed = dimension_named(obj, dimension)
        subject = _subject(shapes_driven_by(obj) if of is None else of, density, axis)
        target = engine.call("target", inertia=_text_or_number(inertia)).wait()
        engine.worker().cancel_all("show")  # Otherwise each trial would wait for the panel.
        return solve(changed, target, lambda: _ask("measure", subject))


def balance_for_impact(obj: Any, impact_offset: Quantity = 0.0) -> float:
    """Move the holes so that a blow this far from the tip, in mm, gives the pin no shock."""
    if not (is_a(obj, Hammer) or is_a(obj, Rotor)):
        raise GyradiusError(f"'{obj.Label}' is not a Hammer or a Rotor.")
    name = "PivotOffset" if is_a(obj, Hammer) else "Hammer_PivotOffset"
    return _solve(obj, name, "balance", impact_offset=_text_or_number(impact_offset))


def _solve(obj: Any, name: str, job: str, **arguments: Any) -> float:
    """Ask the worker for a new value of a model's property `name`, set it, and return it."""
    if any(path.lstrip(".") == name for path, _ in obj.ExpressionEngine):
        raise GyradiusError(f"{name} is set by an expression. Clear that first.")
    value = obj.Proxy.ask(obj, job, **arguments)
    setattr(obj, name, value)
    recompute_edits([obj.Document])
    return value


def _make_for_parts(kind: Any, objects: Any, properties: dict[str, Any], if_none: str) -> Any:
    """Add an object that refers to parts and an axis. `if_none` is the error for no parts."""
    places = whole_parts(objects)
    if not places:
        raise GyradiusError(if_none)
    if "Axis" in properties:
        properties["Axis"] = _axis_text(properties["Axis"])
    parts = [tuple(place) for place in places]
    return _make(kind, places[0].top.Document, {"Parts": parts, **properties})


def _make(kind: Any, document: Any, properties: dict[str, Any]) -> Any:
    """Add an object of one of our classes. If a property is refused, the object is removed."""
    document = document or FreeCAD.ActiveDocument or FreeCAD.newDocument()
    obj = kind.create(document)
    try:
        for name, value in properties.items():
            _assign(obj, name, value)
    except Exception:
        document.removeObject(obj.Name)
        raise
    if kind is Rundown:  # A Rundown has nothing to compute.
        obj.purgeTouched()
    else:
        recompute_edits([document])
    return obj


def _assign(obj: Any, name: str, value: Any) -> None:
    if name not in obj.PropertiesList:
        raise GyradiusError(f"A {type(obj.Proxy).__name__} has no property '{name}'.")
    if name in readings.LOGS:
        readings.set_log(obj, name, os.fspath(value))
    elif obj.getTypeIdOfProperty(name) == "App::PropertyString":
        setattr(obj, name, str(_text_or_number(value)))
    else:
        setattr(obj, name, value)


def _text_or_number(value: Any) -> Any:
    """Turn a value into text or a number. A quantity is written in full, without rounding."""
    if isinstance(value, FreeCAD.Units.Quantity):
        units = zip(_BASE_UNITS, value.Unit.Signature)
        return f"{value.Value!r} " + "*".join(f"{name}^{power}" for name, power in units if power)
    return value if isinstance(value, str) else float(value)


def _density(density: Any) -> densities.Density:
    given = _text_or_number(density)
    if isinstance(given, str):
        return densities.from_text(densities.spelt_out(given))
    return densities.Density(given)


def _axis_text(axis: Any) -> str:
    """Turn the argument `axis` into the text form that `axis.py` describes."""
    if isinstance(axis, str):
        return axis
    if isinstance(axis, tuple) and len(axis) == 2 and isinstance(axis[1], str):
        return axes.picked(*axis)
    if isinstance(axis, FreeCAD.DocumentObject):
        return axes.picked(axis)
    raise GyradiusError('An axis is "x", "y", "z", "auto", a datum line or (object, "Face3").')


def _save(
    job: str, objects: Any, path: File, *, density: Any = None, axis: Any = None, fuse: bool = False
) -> dict[str, Any]:
    return _run(job, objects, density, axis, fuse, path=str(Path(path).expanduser().absolute()))


def _run(job: str, objects: Any, density: Any, axis: Any, fuse: bool, **more: Any) -> Any:
    """Run a job that has no form in the panel, and return its answer."""
    subject = _subject(objects, density, axis, fuse)
    # `measure` ignores the choices of axis and overlaps that the panel has saved for the parts.
    if job == "measure" and not subject.rundown:
        subject = subject._replace(axis=_axis_text(axis or axes.AUTO), fuse=fuse)
    return _ask(job, subject, **more)


def _run_job(
    name: str, objects: Any, density: Any, axis: Any = None, fuse: bool = False, **options: Any
) -> Any:
    """Run one of the jobs that have a form in the panel."""
    subject = _subject(objects, density, axis, fuse)
    faces = options.get("bearings")
    if isinstance(faces, (list, tuple)) and all(isinstance(each, tuple) for each in faces):
        if len(faces) != 2:
            raise GyradiusError(f"Give two faces as `bearings`, not {len(faces)}.")
        recompute_edits({place.top.Document for place in subject.places})
        picked = axes.between(*(axes.picked_bearing(*face) for face in faces))
        options["bearings"] = {"points": axes.middles(subject.document, picked)}
        if axis is None:
            subject = subject._replace(axis=picked)
    return _ask(
        "run", subject, asked={"job": name, "keys": _for_json(options), "folder": str(Path.cwd())}
    )


def _for_json(value: Any) -> Any:
    """Turn an option into what JSON can hold."""
    if isinstance(value, dict):
        return {key: _for_json(each) for key, each in value.items()}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if value is None or isinstance(value, (str, int)):
        return value
    if hasattr(value, "__iter__"):
        return [_for_json(each) for each in value]
    return _text_or_number(value)


def _subject(objects: Any, density: Any, axis: Any, fuse: bool = False) -> Subject:
    """Make the subject of the objects. Arguments that are given override what is saved."""
    alone = objects
    if isinstance(objects, list) and len(objects) == 1:
        alone = objects[0]
    if isinstance(alone, FreeCAD.DocumentObject) and is_a(alone, Rundown):
        subject = Subject.of_rundown(alone)
    else:
        subject = Subject.of_parts(whole_parts(objects))
    return subject._replace(
        axis=subject.axis if axis is None else _axis_text(axis),
        fuse=fuse or subject.fuse,
        density=None if density is None else _density(density),
    )


def _ask(job: str, subject: Subject, **more: Any) -> Any:
    """Recompute any edits, send the subject to the worker, and wait for the answer."""
    recompute_edits({place.top.Document for place in subject.places})
    return engine.call(job, subject=subject.request_at_once(), **more).wait()
