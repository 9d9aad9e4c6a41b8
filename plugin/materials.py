"""FreeCAD's materials: its library, an object's own material, and Arch's materials."""

from __future__ import annotations

import html
import re
import zipfile
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, Mapping, NamedTuple

import FreeCAD

from .places import own_property

# A density up to this, in kg/m³, counts as none. FreeCAD's "Default" material has 1, and a material
# that only describes an appearance inherits that.
_UNSET = 1.001
_LIGHTEST = 30  # kg/m³; this keeps the library's gases out of the list
_NO_MATERIAL = ("", "Default", "None")
_CARD_LINE = re.compile(r"^(\w+)\s*=\s*(.*?)\s*$", re.MULTILINE)  # "Key = value" in an .FCMat file
# In a saved Document.xml, this finds the start of each object and the UUID of each material.
_SAVED_MATERIAL = re.compile(r'<Object name="([^"]+)"|<PropertyMaterial uuid="([^"]+)"')


class Card(NamedTuple):
    """What a material says of itself, in SI. A figure that it does not give is None."""

    name: str
    density: float | None = None
    yield_strength: float | None = None
    tensile_strength: float | None = None
    elongation: float | None = None  # at fracture, as a share of the length


UNKNOWN = Card("unknown")  # stands for a material that is not in this computer's library


def card_of(obj: Any) -> Card | None:
    """Return the material that the document gives an object, or None if it gives none."""
    linked = own_property(obj, "Material")
    if isinstance(linked, FreeCAD.DocumentObject):  # one of Arch's
        properties = own_property(linked, "Material")
        return _card(linked.Label, properties if isinstance(properties, dict) else {})
    if "ShapeMaterial" not in obj.PropertiesList:
        return None
    # Not obj.ShapeMaterial: calling a method of that writes it back, which touches the object.
    material = obj.getPropertyByName("ShapeMaterial")
    if material.Name in _NO_MATERIAL:
        return UNKNOWN if obj.Name in with_unknown_material(obj.Document) else None
    return _card_of_material(material)


def with_unknown_material(document: Any) -> frozenset[str]:
    """Name the objects that were saved with a material that this computer's library lacks.

    A document stores only a material's UUID. FreeCAD puts its default in the place of one that it
    does not know, so only the file tells.
    """
    try:
        return _unknown_in(document.FileName, Path(document.FileName).stat().st_mtime_ns)
    except (ImportError, OSError, KeyError, zipfile.BadZipFile):  # before 1.0, or not saved yet
        return frozenset()


@lru_cache(maxsize=256)
def _unknown_in(path: str, modified: int) -> frozenset[str]:
    """Name the objects in a file whose material is unknown. `modified` only renews the cache."""
    import Materials

    with zipfile.ZipFile(path) as archive:
        saved = archive.read("Document.xml").decode(errors="replace")
    known = set(Materials.MaterialManager().Materials)
    names = set()
    holder = ""
    for name, uuid in _SAVED_MATERIAL.findall(saved):
        if name:
            holder = html.unescape(name)
        elif uuid not in known:
            names.add(holder)
    return frozenset(names)


@lru_cache(maxsize=1)
def library() -> dict[str, Card]:
    """Return the solids in FreeCAD's library, by name."""
    try:
        import Materials
    except ImportError:
        cards = _cards_in_files()
    else:
        cards = list(map(_card_of_material, Materials.MaterialManager().Materials.values()))
    cards.sort(key=lambda card: card.name.lower())
    return {card.name: card for card in cards if (card.density or 0) > _LIGHTEST}


def _cards_in_files() -> list[Card]:
    """Read the library of a FreeCAD before 1.0, which is folders of text files."""
    folders = (
        Path(FreeCAD.getResourceDir(), "Mod/Material/StandardMaterial"),
        Path(FreeCAD.getUserAppDataDir(), "Material"),
    )
    cards = []
    for path in (path for folder in folders for path in folder.glob("*.FCMat")):
        with suppress(OSError):
            text = path.read_text(encoding="utf-8", errors="replace")
            cards.append(_card(path.stem, dict(_CARD_LINE.findall(text))))
    return cards


def _card_of_material(material: Any) -> Card:
    """Read a material of FreeCAD 1.0 or later. Its texts are rounded, so its values are read."""
    properties = dict(material.PhysicalProperties)
    for key in ("Density", "YieldStrength", "UltimateTensileStrength"):
        if key in properties:
            properties[key] = material.getPhysicalValue(key)
    return _card(material.Name, properties)


def _card(name: str, properties: Mapping[str, Any]) -> Card:
    """Read a material's properties, which may be texts or quantities, into SI."""
    density = value_in("kg/m^3", properties.get("Density"))
    # FreeCAD 1.1 gives it a unit of stress.
    per_cent = _first_number(properties.get("UltimateStrain"))
    return Card(
        name=name,
        density=density if density and density > _UNSET else None,
        yield_strength=value_in("Pa", properties.get("YieldStrength")),
        tensile_strength=value_in("Pa", properties.get("UltimateTensileStrength")),
        elongation=None if per_cent is None else per_cent / 100,
    )


def value_in(unit: str, given: Any) -> float | None:
    """Return a quantity's value in this unit. It is None unless it is of that kind, and over 0."""
    try:
        quantity = FreeCAD.Units.Quantity(given)
        one = FreeCAD.Units.Quantity(f"1 {unit}")
    except (TypeError, ValueError, RuntimeError):
        return None
    if quantity.Unit != one.Unit or not quantity.Value > 0:
        return None
    return float(f"{quantity.Value / one.Value:.12g}")


def _first_number(text: Any) -> float | None:
    found = re.match(r"\s*(\d+[.,]?\d*)", str(text))
    return float(found[1].replace(",", ".")) if found else None
