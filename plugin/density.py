"""An object's own density: the one that was set on it, or that of its material."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from . import materials
from .fields import OUTPUT
from .places import own_property

_ADDED = "Gyradius_Density"  # The property that holds the density of an object that is not ours.
# A number alone, or with the unit kg/m³.
_PLAIN = re.compile(r"(\d+\.?\d*)\s*(?:kg/m(?:\^3|³))?")
# A value with the name of its material, such as 7900 kg/m^3 [Steel-Generic].
_NAMED = re.compile(r"(\d.*?)\s+\[(.+)\]")
# The engine's materials in kg/m³, by name. These few are offered even before it is set up.
ENGINE_MATERIALS = {
    "steel": 7850.0,
    "stainless-steel": 7900.0,
    "cast-iron": 7200.0,
    "ductile-iron": 7150.0,
    "aluminium": 2700.0,
    "brass": 8500.0,
    "copper": 8930.0,
    "titanium": 4500.0,
    "pla": 1240.0,
}


class Density(NamedTuple):
    """A density as the user or the document gives it. The engine reads it into a number."""

    given: str | float  # kg/m³, a quantity with its unit, or the name of one of our materials
    source: str = "given"
    material: str = ""
    card: materials.Card | None = None  # FreeCAD's material, which may also give a strength.

    @property
    def amount(self) -> str | float:
        """The density in a form that can be compared: a number if it is plain, or else as given."""
        plain = _PLAIN.fullmatch(str(self.given))
        return float(plain[1]) if plain else self.given


def in_kg_per_m3(density: Density) -> float | None:
    """Return a density's value without its ±. It is None if only the engine can read it."""
    if not isinstance(density.amount, str):
        return density.amount
    text = re.split(r"±|\+/-", density.amount)[0].strip()
    value = Density(text).amount
    if not isinstance(value, str):
        return value
    if "," in text:  # FreeCAD and the engine may read a comma differently.
        return None
    return ENGINE_MATERIALS.get(text.lower()) or materials.value_in(
        "kg/m^3", text.replace("³", "^3")
    )


def setting(obj: Any) -> str:
    """Return the text that was set as the density of the object itself."""
    return own_property(obj, _property(obj)) or ""


def set_density(obj: Any, text: str) -> None:
    name = _property(obj)
    if name not in obj.PropertiesList:
        if not text:
            return
        tip = "A material's name or a density, such as steel or 7850 kg/m^3"
        obj.addProperty("App::PropertyString", name, "Gyradius", tip, OUTPUT)
    setattr(obj, name, spelt_out(text))


def spelt_out(text: str) -> str:
    """Add its value to the name of a library material, since a colleague's library may lack it."""
    may_be_in_library = text[:1].isalpha() and not text.islower()
    if may_be_in_library and (card := materials.library().get(text)):
        return f"{card.density:.12g} kg/m^3 [{text}]"
    return text


def from_text(text: str, source: str = "given") -> Density:
    if named := _NAMED.fullmatch(text):
        return Density(named[1], source, named[2], materials.library().get(named[2]))
    return Density(text, source)


def density_of(obj: Any) -> Density | None:
    return set_on(obj) or material_of(obj)


def set_on(obj: Any) -> Density | None:
    """Return the density that was set on the object itself, or None."""
    text = setting(obj).strip()
    return from_text(text, f"set on {obj.Label}") if text else None


def material_of(obj: Any) -> Density | None:
    """Return the density of the object's FreeCAD material, or None."""
    card = materials.card_of(obj)
    if card is None or card.density is None:
        return None
    return Density(card.density, f"FreeCAD material {card.name}", card.name, card)


def material_without_density(obj: Any) -> str:
    """Say in a sentence that the object's material has no density. It is "" if that is not so."""
    card = materials.card_of(obj)
    if card is materials.UNKNOWN:
        return f"'{obj.Label}' was saved with a material that this computer's library lacks."
    if card and card.density is None:
        return f"The material of '{obj.Label}', {card.name}, has no density."
    return ""


def _property(obj: Any) -> str:
    """Name the property that holds the density. Our own objects have a `GyradiusSchema`."""
    return "Density" if own_property(obj, "GyradiusSchema") else _ADDED
