"""Whether the shapes in a document are those that its objects describe."""

from __future__ import annotations

from typing import Any

from .errors import GyradiusError, listed
from .materials import with_unknown_material
from .objects import Model, is_a
from .opening import is_as_opened
from .places import file_of, own_property


def staleness(objects: set[Any]) -> list[str]:
    """Return warnings about shapes that may be out of date, and refuse those that an edit broke.

    `objects` are the shapes that are measured, with their containers and links.
    """
    documents = {obj.Document for obj in objects}
    stale = [obj for obj in objects if _is_edited_model(obj)]
    failed = []
    for obj in (obj for document in documents for obj in document.Objects):
        state = obj.State
        if "Touched" not in state and "Invalid" not in state:
            continue
        # `users` are the measured objects that depend on this one, and `shapes` are those with a
        # shape.
        users = [each for each in obj.InListRecursive if each in objects]
        shapes = [each for each in users if each.isDerivedFrom("Part::Feature")]
        if "Invalid" in state and (shapes or obj in objects):
            _refuse_if_shape_is_lost(obj, shapes, objects)
            failed.append(obj)
        elif shapes or _drives(obj, users) or (obj in objects and _awaits_recompute(obj)):
            stale.append(obj)
    return [*_stale_warnings(stale), *_failed_warnings(failed), *_unread_warnings(documents)]


def _is_edited_model(obj: Any) -> bool:
    """Whether a parametric object's dimensions have changed since its shape was built."""
    return is_a(obj, Model) and obj.Proxy.built_from(obj) != obj.Proxy.keys(obj)


def _drives(obj: Any, users: list[Any]) -> bool:
    """Whether an edited object may feed an expression of a container or a link."""
    return not is_as_opened(obj) and any(each.ExpressionEngine for each in users)


def _awaits_recompute(obj: Any) -> bool:
    return obj.isDerivedFrom("Part::Feature") and not is_a(obj, Model) and obj.MustExecute


def _refuse_if_shape_is_lost(failed: Any, shapes: list[Any], objects: set[Any]) -> None:
    """Refuse if a measured shape needs the failed object, unless its saved shape can stand in."""
    needing = [each for each in shapes if _is_built_from(each, failed)]
    if failed in objects:
        needing.append(failed)
    solids = [each for each in needing if each.isDerivedFrom("Part::Feature")]
    saved = is_as_opened(failed) and not any(each.Shape.isNull() for each in solids)
    if needing and not saved:
        cause = own_property(failed, "Fault") or failed.getStatusString()
        where = f" It is in {file_of(failed)}." if failed.Document.FileName else ""
        raise GyradiusError(f"'{failed.Label}' failed to recompute. {cause}{where}")


def _is_built_from(shape: Any, obj: Any) -> bool:
    """Whether a shape uses an object. A PartDesign body also holds binders that it does not use."""
    if not shape.isDerivedFrom("PartDesign::Body") or shape.Tip is None:
        return True
    return obj is shape.Tip or shape.Tip in obj.InListRecursive


def _stale_warnings(stale: list[Any]) -> list[str]:
    """Warn of shapes that await a recompute, after an edit or since the file was opened."""
    warnings = []
    if edited := sorted(obj.Label for obj in stale if not is_as_opened(obj)):
        warnings.append(
            f"These figures may be out of date. Recompute the document: {listed(edited)} changed."
        )
    if opened := sorted(obj.Label for obj in stale if is_as_opened(obj)):
        warnings.append(
            "These are the shapes as they were saved, which may be out of date: on opening, "
            f"FreeCAD marked {listed(opened, 3)} for recompute."
        )
    return warnings


def _failed_warnings(failed: list[Any]) -> list[str]:
    by_file: dict[str, list[str]] = {}
    for obj in failed:
        by_file.setdefault(file_of(obj), []).append(obj.Label)
    return [
        f"In {file}, FreeCAD marks {listed(sorted(labels), 3)} as failed. The shapes are measured "
        "as they were last built. Check that they are up to date."
        for file, labels in sorted(by_file.items())
    ]


def _unread_warnings(documents: set[Any]) -> list[str]:
    """Warn of documents that FreeCAD gave up reading, as it does at a material that it lacks."""
    warnings = []
    for document in sorted(documents, key=lambda each: each.Name):
        objects = filter(None, map(document.getObject, sorted(with_unknown_material(document))))
        for obj in (each for each in objects if "Restore" in each.State):
            warnings.append(
                f"FreeCAD stopped reading {file_of(obj)} at '{obj.Label}', whose material this "
                "computer lacks. Other parts may be missing or out of place. Add the material to "
                "FreeCAD's library, and open the file again."
            )
    return warnings
