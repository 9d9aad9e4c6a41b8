"""The options of every job that reads CAD. They are also keys of a study's `file` part."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ....inertia.errors import InputError
from ....inertia.frames import Array, Axis, AxisChoice, Vector, vector
from ....inertia.material.materials import Density
from ....inertia.quantities.estimate import Estimate
from ....inertia.quantities.units import DENSITY, LENGTH, MASS, NUMBER
from ..options import Given, Names, Options, Quantity, flag, option, text

_FORMS = "write x, y, z, auto, or a point in mm and a direction, as in 10,0,0:0,0,1 or 10,0,0:z"

AnyDensity: TypeAlias = float | str | Estimate | Density


@dataclass(frozen=True)
class Assigned:
    """A density, and the bodies that the user has given it to."""

    bodies: str | None  # a name or a pattern; None for all
    density: Density


def density_of(given: object) -> Density:
    """Makes a density from kg/m³, from a quantity, or from the name of a material."""
    return Density.of(given if isinstance(given, str | Density) else DENSITY.of(given))


def _assigned(given: object) -> Assigned:
    """Reads a density that is written as VALUE or as PATTERN=VALUE."""
    if isinstance(given, str) and "=" in given:
        pattern, _, value = given.rpartition("=")
        return Assigned(pattern.strip(), density_of(value))
    if isinstance(given, Assigned):
        return given
    return Assigned(None, density_of(given))


def _material(given: object) -> Assigned:
    """Reads a material that is written as NAME or as PATTERN=NAME."""
    if isinstance(given, Assigned):
        return given
    pattern, equals, name = text(given).rpartition("=")
    return Assigned(pattern.strip() if equals else None, Density.of_material(name))


def _by_name(given: object) -> dict[str, Density]:
    if not isinstance(given, Mapping):
        raise InputError(f"expected a table of names and densities, not {given!r:.60}")
    return {str(pattern): density_of(value) for pattern, value in given.items()}


def _unit(given: object) -> str:
    """Reads the name of a unit of length, and refuses any other."""
    unit = text(given)
    LENGTH.factor(unit)
    return unit


def read_axis(given: object) -> AxisChoice:
    """Reads an Axis, text, or numbers: a direction, or a point in metres and a direction."""
    if isinstance(given, Axis):
        return given
    if not isinstance(given, tuple | list | np.ndarray):
        return parse_axis(text(given)) or "auto"
    try:
        numbers = np.asarray(given, dtype=float).ravel()
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if len(numbers) not in (3, 6) or not np.isfinite(numbers).all():
        raise InputError("expected three numbers for a direction, or a point and then a direction")
    point = numbers[:3] if len(numbers) == 6 else np.zeros(3)
    return Axis(vector(point), vector(numbers[-3:]))


class DensityOptions(Options, kw_only=True):
    density: Given[tuple[Assigned, ...], AnyDensity | Sequence[str] | None] = option(
        _assigned,
        "[NAME=]D",
        "Density (kg/m³ if bare) of all bodies, or of those that match a name or a pattern such "
        "as 'bolt*'. Repeatable.",
        many=True,
    )
    material: Given[tuple[Assigned, ...], str | Sequence[str] | None] = option(
        _material, "[NAME=]M", "The same by material, such as steel.", many=True
    )
    densities: Given[dict[str, Density] | None, Mapping[str, AnyDensity] | None] = option(
        _by_name, None, "Densities or materials by the name or pattern of bodies."
    )
    mass: Quantity = option(MASS, "M", "The weighed mass of the whole, in place of a density.")

    def __post_init__(self) -> None:
        super().__post_init__()
        named = [each.bodies for each in (*self.density, *self.material)]
        for index, bodies in enumerate(named):
            if bodies in named[:index]:
                which = "all bodies" if bodies is None else f"'{bodies}'"
                key = "density" if index < len(self.density) else "material"
                raise InputError(f"two densities are given for {which}; give one", key=key)

    @property
    def common_density(self) -> Density | None:
        assigned = (*self.density, *self.material)
        return next((each.density for each in assigned if each.bodies is None), None)

    @property
    def named_densities(self) -> dict[str, Density]:
        assigned = (*self.density, *self.material)
        named = {each.bodies: each.density for each in assigned if each.bodies is not None}
        return {**(self.densities or {}), **named}


class CadOptions(DensityOptions, kw_only=True):
    units: str | None = option(_unit, "U", "Unit of a file that states none [mm], or of glTF [m].")
    sew_tolerance: Quantity = option(
        LENGTH, "T", "The widest gap between loose surfaces to sew shut [0.1 % of their size]."
    )
    fuse: bool = flag("Count material that bodies share only once.")
    only: Names = option(
        text,
        "NAME",
        "Take only the bodies, or sub-assemblies, of this name or pattern. Repeatable.",
        many=True,
    )
    without: Names = option(text, "NAME", "Leave out these. Repeatable.", many=True)
    allow_overlap: Quantity = option(
        NUMBER, "SHARE", "The share of mass and J, such as '0.1 %', that overlaps may make."
    )
    no_overlap_check: bool = flag("Do not look for overlaps.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= (self.allow_overlap or 0) < 1:
            raise InputError("must be a share under 100 %, such as '0.1 %'", key="allow_overlap")
        if self.sew_tolerance is not None and not self.sew_tolerance > 0:
            raise InputError("must be above zero", key="sew_tolerance")
        if self.no_overlap_check:
            self.refuse(["fuse", "allow_overlap"], "has no use with `no_overlap_check`")


class AxisOptions(CadOptions, kw_only=True):
    axis: Given[AxisChoice, Axis | str | Sequence[float] | Array | None] = option(
        read_axis, "A", "x, y, z, auto, or a point in mm and a direction: 10,0,0:0,0,1 [z]."
    )

    def refuse_for_study(self, study: object, but: Sequence[str] = ()) -> None:
        """Refuses the options that a study file sets for each part, except those in `but`."""
        own = (key for key in ToleranceOptions.declared() if hasattr(self, key))
        keys = [key for key in own if key not in but]
        self.refuse(keys, f"a study gives this for each part; set it in {study}")


CAD_ONLY = [key for key in AxisOptions.declared() if key not in DensityOptions.declared()]


class ToleranceOptions(AxisOptions, kw_only=True):
    surface_tolerance: Quantity = option(
        LENGTH, "T", "How far all faces may be from the drawing, as a standard uncertainty."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.surface_tolerance or 0) < 0:
            raise InputError("cannot be below zero", key="surface_tolerance")


def parse_axis(text: str) -> Axis | None:
    """Reads an axis such as "z" or "10,0,0:0,0,1". It returns None for "auto"."""
    if text.strip().lower() == "auto":
        return None
    # A colon or a semicolon parts the point from the direction. Brackets are ignored.
    groups = [_words(group) for group in re.split(r"[:;]", re.sub(r"[()\[\]]", " ", text))]
    match [word for group in groups for word in group], [len(group) for group in groups]:
        case words, [1] | [3]:  # a direction, as a letter or as three numbers
            return Axis(direction=_direction(words, text))
        case words, [4] | [6] | [3, 1] | [3, 3]:  # a point, and then a direction
            point = vector([LENGTH.parse(word) for word in words[:3]])
            return Axis(point, _direction(words[3:], text))
    raise InputError(f"'{text}' is not an axis; {_FORMS}")


def _words(text: str) -> list[str]:
    if "," in text:
        return [word.strip() for word in text.split(",")]
    return text.split()


def _direction(words: list[str], text: str) -> Vector:
    if len(words) == 3:
        return vector([NUMBER.parse(word) for word in words])
    if not re.fullmatch(r"[+-]?[xyzXYZ]", words[0]):
        raise InputError(f"'{text}' is not an axis; {_FORMS}")
    sign = -1 if words[0][0] == "-" else 1
    return vector([sign if letter == words[0][-1].lower() else 0 for letter in "xyz"])
