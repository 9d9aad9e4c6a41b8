"""The properties of the parametric objects, each with the key that it has in a study file.

Saved documents hold these names. Add to them, but never rename or remove one. FreeCAD shows
Keyway_Width, in the group Keyway, as Width.
"""

from __future__ import annotations

from typing import Any, NamedTuple

# FreeCAD's flags for a property, as the last argument of `addProperty` takes them.
READ_ONLY = 1
HIDDEN = 4  # The property editor does not show it.
OUTPUT = 8  # A change of it does not mark the object for recompute.


class Field(NamedTuple):
    """One property of an object."""

    name: str
    kind: str  # FreeCAD's type without its prefix, such as "Length" for App::PropertyLength.
    key: str  # Its dotted key in a study file, or "" if it has none. A switch has none.
    default: Any  # For an enumeration, this is the list of its choices.
    tip: str
    group: str = ""  # Its heading in the property editor.
    when: tuple[str, ...] = ()  # The switches that must be on for it to be in use.
    optional: bool = False  # Whether the key is left out if the value is zero or blank.


def _group(title: str, *fields: Field, when: tuple[str, ...] = ()) -> tuple[Field, ...]:
    """Put fields under a heading, unless they have one, and make them depend on `when`."""
    return tuple(f._replace(group=f.group or title, when=(*when, *f.when)) for f in fields)


def _feature(switch: str, on: bool, tip: str, *fields: Field) -> tuple[Field, ...]:
    """Make a group of fields that a switch turns on."""
    return (Field(switch, "Bool", "", on, tip, switch), *_group(switch, *fields, when=(switch,)))


def _length(name: str, key: str, default: float, tip: str, **more: Any) -> Field:
    return Field(name, "Length", key, default, tip, **more)


def _count(name: str, key: str, default: int, tip: str) -> Field:
    return Field(name, "Integer", key, default, tip)


FLYWHEEL = (
    *_group(
        "Flywheel",
        _length("OuterDiameter", "outer_diameter", 231.5, "Over the rim"),
        _length("Width", "width", 140, "Of the rim, along the axis"),
        _length("Bore", "bore", 70, "Diameter of the hole for the shaft; zero for none"),
    ),
    *_feature(
        "Keyway",
        True,
        "A keyway on +Y, through the hub",
        _length("Keyway_Width", "keyway.width", 20, "Across the keyway"),
        _length("Keyway_Depth", "keyway.depth", 4.9, "From the top of the bore"),
    ),
    *_feature(
        "Counterbore",
        True,
        "A counterbore at the far face of the hub",
        _length("Counterbore_Diameter", "counterbore.diameter", 80.5, "Larger than the bore"),
        _length("Counterbore_Depth", "counterbore.depth", 10, "Along the axis"),
    ),
    *_feature(
        "Grooves",
        True,
        "V-belt grooves, from z = 0",
        _count("Grooves_Count", "grooves.count", 2, "How many grooves"),
        _length("Grooves_Depth", "grooves.depth", 12, "Along the radius"),
        _length("Grooves_TopWidth", "grooves.top_width", 13.5, "At the outer diameter"),
        Field("Grooves_Angle", "Angle", "grooves.angle", 42, "Between the flanks"),
        _length("Grooves_Land", "grooves.land", 3, "The flat before each groove"),
    ),
    *_feature(
        "Wheel",
        False,
        "A rim, a web and a hub in place of a solid disc",
        _length("RimInnerDiameter", "rim.inner_diameter", 185, "Inside the rim"),
        _length("HubDiameter", "hub.diameter", 105, "Outside the hub"),
        _length("HubLength", "hub.length", 0, "From z = 0; zero for the width", optional=True),
        _length("WebThickness", "web.thickness", 25, "Along the axis"),
        Field("WebOffCentre", "Bool", "", False, "Place the web yourself"),
        _length("WebOffset", "web.offset", 0, "Where the web starts", when=("WebOffCentre",)),
        *_feature(
            "Spokes",
            False,
            "Straight spokes in place of the web",
            _count("Spokes_Count", "spokes.count", 6, "The first is on +Y"),
            _length("Spokes_Width", "spokes.width", 20, "Across each spoke"),
        ),
    ),
    *_feature(
        "Holes",
        False,
        "A ring of lightening holes",
        _count("Holes_Count", "holes.count", 6, "The first is on +Y"),
        _length("Holes_Diameter", "holes.diameter", 25, "Of each hole"),
        _length("Holes_PitchDiameter", "holes.pitch_diameter", 145, "Through their centres"),
    ),
)

HAMMER = _group(
    "Hammer",
    _length("Length", "length", 110, "Of the plate, along +X"),
    _length("Width", "width", 50, "Of the plate"),
    _length("Thickness", "thickness", 5, "Of the plate, along the pin"),
    _length("Hole", "hole", 20, "Diameter of the hole for the pin"),
    _count("Holes", "holes", 2, "1, or 2 so that the hammer can be turned end for end"),
    _length("PivotOffset", "pivot_offset", 28.115, "From the hole to the plate's centre"),
)


def _as_part_of_rotor(title: str, fields: tuple[Field, ...], **defaults: Any) -> tuple[Field, ...]:
    """Adapt a hammer's or a flywheel's fields to the rotor, with prefixes and new defaults."""
    return tuple(
        each._replace(
            name=f"{title}_{each.name}" if each.group == title else each.name,
            key=f"{title.lower()}.{each.key}" if each.key else "",
            default=defaults.get(each.name, each.default),
            tip=f"{title}: {each.tip[0].lower()}{each.tip[1:]}",
        )
        for each in fields
    )


def _weight(end: str) -> tuple[Field, ...]:
    """Make the fields of the balancing weight on the "first" or the "last" disc."""
    name = f"Weights_{end.title()}"
    key = f"{end}_weight"
    switch = Field(name, "Bool", "", False, f"A balancing weight on the {end} disc", "Weights")
    figures = _group(
        "Weights",
        Field(f"{name}Mass", "String", f"{key}.mass", "10 g", "Such as 12 g"),
        _length(f"{name}Radius", f"{key}.radius", 150, "From the axis"),
        Field(f"{name}Angle", "Angle", f"{key}.angle", 0, "From +X towards +Y"),
        when=(name,),
    )
    return (switch, *figures)


# The defaults of a rotor's flywheel, where they differ from those of a Flywheel on its own.
_ROTOR_FLYWHEEL = {
    "OuterDiameter": 300,
    "Width": 60,
    "Bore": 45,
    "Keyway_Width": 14,
    "Keyway_Depth": 3.8,
    "Counterbore": False,
    "Grooves": False,
    "RimInnerDiameter": 240,
    "Holes_PitchDiameter": 170,
}
ROTOR = (
    *_group(
        "Shaft",
        _length("Shaft_Diameter", "shaft_diameter", 50, "Through the discs"),
        _length("Shaft_Length", "shaft_length", 480, "From z = 0"),
    ),
    *_group(
        "Discs",
        _count("Discs_Count", "discs.count", 4, "At least two"),
        _length("Discs_Diameter", "discs.diameter", 370, "Of each disc"),
        _length("Discs_Thickness", "discs.thickness", 8, "Of each disc"),
        _length("Discs_Gap", "discs.gap", 64, "Clear between two discs"),
        Field("Discs_OffCentre", "Bool", "", False, "Place the discs on the shaft yourself"),
        _length("Discs_Start", "discs.start", 0, "Where the first is", when=("Discs_OffCentre",)),
    ),
    *_group(
        "Pins",
        _count("Pins_Count", "pins.count", 4, "The first is on +X"),
        _length("Pins_Diameter", "pins.diameter", 19.5, "At most that of a hammer's hole"),
        _length("Pins_Radius", "pins.radius", 164.5, "From the axis to each pin"),
    ),
    *_as_part_of_rotor("Hammer", HAMMER),
    *_group(
        "Hammer",
        _count("Hammer_PerGap", "rows.per_gap", 2, "On each pin, between two discs"),
        Field("Hammer_Pattern", "Enumeration", "rows.pattern", ["staggered", "in-line"], "Of rows"),
        Field(
            "Hammer_Masses",
            "StringList",
            "hammer_masses",
            [],
            "Each as weighed, such as 193.4 g: pin by pin, from z = 0 upwards",
            optional=True,
        ),
    ),
    *_group(
        "Spacers",
        _length("Spacers_OnPins", "spacers.on_pins", 28, "Diameter; zero for none", optional=True),
        _length(
            "Spacers_OnShaft", "spacers.on_shaft", 70, "Diameter; zero for none", optional=True
        ),
    ),
    *_feature(
        "Flywheel",
        True,
        "A flywheel on the far end of the shaft",
        *_as_part_of_rotor("Flywheel", FLYWHEEL, **_ROTOR_FLYWHEEL),
        Field(
            "Flywheel_Density",
            "String",
            "flywheel_density",
            "",
            "Such as 7200 kg/m^3, if it is not that of the rest",
            optional=True,
        ),
        Field(
            "Flywheel_Material",
            "String",
            "flywheel_material",
            "",
            "Its grade, such as EN-GJS-500-7, if it is not that of the rest",
            optional=True,
        ),
    ),
    *_weight("first"),
    *_weight("last"),
    *_feature(
        "Bearings",
        False,
        "Place the bearings yourself",
        _length("Bearings_Near", "bearings", 40, "Along the shaft, from z = 0"),
        _length("Bearings_Far", "bearings", 380, "Along the shaft, from z = 0"),
    ),
)


def add_fields(obj: Any, fields: tuple[Field, ...]) -> None:
    """Add the properties that an object lacks. So an earlier release's object gains new ones."""
    present = obj.PropertiesList
    for field in fields:
        if field.name not in present:
            obj.addProperty(f"App::Property{field.kind}", field.name, field.group, field.tip)
            if field.default is not None:
                setattr(obj, field.name, field.default)


def in_use(obj: Any, field: Field) -> bool:
    return all(getattr(obj, switch) for switch in field.when)


def keys_of(obj: Any, fields: tuple[Field, ...]) -> dict[str, Any]:
    """Write the properties as a study file's keys, in millimetres and degrees."""
    keys: dict[str, Any] = {}
    for field in fields:
        value = getattr(obj, field.name)
        value = getattr(value, "Value", value)  # A length or an angle is a Quantity.
        if field.key and in_use(obj, field) and (value or not field.optional):
            *tables, last = field.key.split(".")
            table = keys
            for name in tables:
                table = table.setdefault(name, {})
            if last in table:  # Two properties with one key, as the bearings have, make a pair.
                table[last] = [table[last], value]
            else:
                table[last] = value
    return keys
