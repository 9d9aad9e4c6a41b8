"""An object's density: the one that was set on it, or that of its material."""

from __future__ import annotations

from typing import Any, NamedTuple, Sequence

from .operands import sources
from .places import is_folder, own

_ADDED = "Gyradius_Density"  # on objects that are not ours
_UNSET = "Default"  # FreeCAD's material of 1 kg/m³


class Density(NamedTuple):
    given: str | float  # kg/m³, a quantity with its unit, or the name of one of our materials
    source: str = "given"
    material: str = ""


def setting(obj: Any) -> str:
    """The text that was set on the object itself."""
    return own(obj, _property(obj)) or ""


def set_density(obj: Any, text: str) -> None:
    if is_folder(obj):
        for member in obj.Group:
            set_density(member, text)
        return
    name = _property(obj)
    if name not in obj.PropertiesList:
        if not text:
            return
        tip = "A material's name or a density, such as steel or 7850 kg/m^3"
        obj.addProperty("App::PropertyString", name, "Gyradius", tip, 8)  # needs no recompute
    setattr(obj, name, text)


def density_of(obj: Any) -> Density | None:
    """Its own, or else the one that all its sources share: a cut keeps that of its base."""
    found = _set(obj) or _material(obj)
    if found is None:
        shared = [_set(each) or density_of(each.getLinkedObject(True)) for each in sources(obj)]
        if shared and all(each and shared[0] and each.given == shared[0].given for each in shared):
            return shared[0]
    return found


def density_along(trail: Sequence[Any]) -> Density | None:
    """A link overrides what it shows; a container speaks only for members that have none."""
    *way, obj = trail
    links = [each for each in way if own(each, "LinkedObject") is not None]
    choices = (*map(_set, links), density_of(obj), *map(_set, reversed(way)))
    # FreeCAD gives a compound its first member's material, unasked. The others are not of it.
    materials = (_material(each) for each in way[::-1] if not any(map(_material, sources(each))))
    return next(filter(None, (*choices, *materials)), None)


def overruled(trail: Sequence[Any], used: Density) -> list[str]:
    """Warnings of what the user might expect to apply here, and does not."""
    *way, obj = trail
    warnings = [
        f"The density set on '{each.Label}' is only for members that have none of their own."
        for each in way
        if setting(each).strip() not in ("", used.given)
    ]
    material = _material(obj)
    if material and material != used:
        warnings.append(f"The density {used.source} overrides the {material.source}.")
    return warnings


def _set(obj: Any) -> Density | None:
    text = setting(obj).strip()
    return Density(text, f"set on {obj.Label}") if text else None


def _material(obj: Any) -> Density | None:
    material = own(obj, "ShapeMaterial")
    if material is None or material.Name == _UNSET or not material.hasPhysicalProperty("Density"):
        return None
    quantity = material.getPhysicalValue("Density")
    value = float(quantity.Value) * 1e9 if quantity is not None else 0.0  # from kg/mm³
    if not value > 1.001:  # a material of appearance alone inherits the default's
        return None
    return Density(float(f"{value:.12g}"), f"FreeCAD material {material.Name}", material.Name)


def _property(obj: Any) -> str:
    return "Density" if own(obj, "GyradiusSchema") else _ADDED
