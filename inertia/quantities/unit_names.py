"""The units that engineers write. Pint does the algebra, on the names that are listed here."""

import re
import unicodedata
from functools import cache
from typing import Any

# Other spellings of units, each with the one that Pint reads.
_SPELLINGS = {
    "мм": "mm",
    "см": "cm",
    "дм": "dm",
    "м": "m",
    "кг": "kg",
    "г": "g",
    "т": "t",
    "с": "s",
    "мс": "ms",
    "хв": "min",
    "мин": "min",
    "ч": "h",
    "год": "h",
    "Гц": "Hz",
    "об": "rev",
    "рад": "rad",
    "град": "deg",
    "Вт": "W",
    "кВт": "kW",
    "МВт": "MW",
    "Н": "N",
    "кН": "kN",
    "кгс": "kgf",
    "тс": "tf",
    "Нм": "N*m",
    "кНм": "kN*m",
    "кгм": "kg*m",
    "кгсм": "kgf*m",
    "Дж": "J",
    "кДж": "kJ",
    "Па": "Pa",
    "МПа": "MPa",
    "Nm": "N*m",
    "kNm": "kN*m",
    "mNm": "mN*m",
    "MNm": "MN*m",
    "daNm": "daN*m",
    "Nmm": "N*mm",
    "Ncm": "N*cm",
    "Nms": "N*m*s",
    "Ws": "W*s",
    "kWs": "kW*s",
    "kgm": "kg*m",
    "kgcm": "kg*cm",
    "kgmm": "kg*mm",
    "gcm": "g*cm",
    "gmm": "g*mm",
    "kgfm": "kgf*m",
    "kgfcm": "kgf*cm",
    "kp": "kgf",
    "kpm": "kgf*m",
    "cc": "cm^3",
    "lbm": "pound",
    "lbft": "lb*ft",
    "ftlb": "ft*lb",
    "lbin": "lb*in",
    "inlb": "in*lb",
    "ozin": "oz*in",
    "mil": "thou",
    "mils": "thou",
    "fpm": "ft/min",
    "sec": "s",
    **dict.fromkeys(("PS", "CV", "cv", "ch", "KM", "лс", "кс"), "metric_horsepower"),
    **dict.fromkeys(("HP", "Hp", "bhp", "BHP"), "hp"),
    **dict.fromkeys(("LB", "LBS", "Lb", "Lbs", "lbs"), "lb"),
    "FT": "ft",
    "Ft": "ft",
    "IN": "in",
    "In": "in",
    "OZ": "oz",
    "Oz": "oz",
    "LBF": "lbf",
    "Watt": "W",
    "RPM": "rpm",
    "PSI": "psi",
    "KSI": "ksi",
    "grad": "deg",
    "Grad": "deg",  # Pint's grad is a 400th of a turn
}
# Pint would convert these, but seldom to what was meant.
_TRAPS = {
    r"tons?": "it may be 907, 1000 or 1016 kg; write t for the tonne",
    r"(?i:mt)": "write t for the tonne, or m for the metre",
    r"grs?": "write g for the gram",
    r"[kM]?V\*?A": "that is apparent power; give the active power in W",
    r"dB\w*|Nps?": "it is logarithmic",
}
# The accepted units, by Pint's names. Pint knows a thousand more, such as the point and the barn,
# but here those would be typing errors.
_ANGLES = "radian milliradian microradian degree turn arcminute arcsecond revolutions_per_minute"
_OTHERS = """
    micrometer micron millimeter centimeter decimeter meter kilometer thou inch foot yard
    nanosecond microsecond millisecond second minute hour day hertz kilohertz
    mile_per_hour foot_per_second
    milligram gram kilogram megagram metric_ton ounce pound slug slinch liter milliliter
    millinewton centinewton newton decanewton kilonewton meganewton kip
    force_gram force_kilogram force_metric_ton force_ounce force_pound
    millijoule joule kilojoule megajoule watt_hour kilowatt_hour foot_pound
    milliwatt watt kilowatt megawatt horsepower metric_horsepower
    pascal kilopascal megapascal gigapascal bar pound_force_per_square_inch kip_per_square_inch
    milliampere ampere kiloampere millivolt volt kilovolt standard_gravity
"""
# Names with one-digit powers: Pint would also evaluate arithmetic, however long it takes.
_FACTOR = r"\(?(?:[^\W\d]+|°)(?:\^-?[1-9])?\)?"
_UNIT = re.compile(rf"(?:1/)?{_FACTOR}(?:[*/]{_FACTOR})*")
_NAME = r"[^\W\d]+|°"


def tidy(unit: str) -> str:
    """Return the one spelling that stands for "kg·m²", "kg m2", "кг*м**2" and the like."""
    text = re.sub("″|”|''", '"', unit.replace("º", "°"))
    text = unicodedata.normalize("NFKC", text).strip().replace("−", "-").replace("**", "^")
    text = re.sub(r"^([лк])\.\s*с\.?$", r"\1с", text)  # horsepower
    text = re.sub(r"(?<=[^\W\d])\.(?=/|$)", "", text)  # as in "об./хв."
    text = re.sub(r"\s*([*/^])\s*", r"\1", re.sub(r"[·⋅×∙•]", "*", text))
    text = re.sub(r"(?<=[^\W\d])[\s.–-]+(?=[^\W\d])", "*", text)
    text = re.sub(r"[^\W\d]+", lambda word: _SPELLINGS.get(word[0], word[0]), text)
    text = re.sub(r"(?<=[^\W\d])(-?\d)", r"^\1", text)
    return re.sub(r"(?<=\d)\s+", "*", text)


def trap_in(unit: str) -> str | None:
    """Return the reason for refusing a tidy unit that Pint would misread, or None."""
    return next((why for trap, why in _TRAPS.items() if re.search(rf"\b(?:{trap})\b", unit)), None)


def factor(unit: str, si: str, *, per_angle: bool) -> float | None:
    """Return the value in `si` of one tidy `unit`, or None if the unit does not fit.

    To Pint an angle has no dimension, so it would accept one in any unit. Here the unit may name an
    angle only if `per_angle` is set, and then "per Hz" and "per min⁻¹" count whole turns.
    """
    if not _UNIT.fullmatch(unit):
        return None
    if per_angle:
        unit = re.sub(r"/\(?min\^-1\)?", "/rpm", re.sub(r"/Hz\b", "/(turn/s)", unit))
    names = [_pint_name(name) for name in re.findall(_NAME, unit)]
    angles = [name for name in names if name in _ANGLES.split()]
    most_angles = 1 if per_angle else 0
    if len(angles) > most_angles:
        return None
    if not all(name in (*angles, *_OTHERS.split()) for name in names):
        return None
    if per_angle and not angles and re.search(r"\b(min|k?Hz|h)\b|s\^-", unit):
        return None  # such as N·m·min, which may be for a turn or for a radian
    # In a torque or a stress a pound is a force. Try it as a mass and as a force: only one can fit.
    as_force = re.sub(r"\b(?:(lb|oz)|pounds?)\b", lambda m: f"{m[1] or 'lb'}f", unit)
    for each in (unit, as_force):
        try:
            found = _registry().Quantity(1.0, each)
            power = found.to_root_units()._units.get("radian", 0)
            if not angles or power == (1 if si == "rad" else -1):
                return float(found.to(si).magnitude)
        except Exception:  # Pint's parser raises errors of many unrelated types
            continue
    return None


def _pint_name(name: str) -> str:
    """Return Pint's full name for a unit, or "" if it has none."""
    registry = _registry()
    candidates = registry.parse_unit_name(name)
    if not candidates:
        return ""
    found = registry.get_name(name)
    # Pint takes any final s for a plural, so that Js would be a joule.
    plural = len(name) <= 2 and name.endswith("s") and "second" not in found
    return "" if plural else found


@cache
def _registry() -> Any:
    try:
        import pint

        registry: Any = pint.UnitRegistry()
    except Exception as error:  # however it fails, the fault is not in the user's unit
        raise ImportError(f"Pint: {type(error).__name__}: {error}") from error
    registry.define("@alias turn = rev")
    return registry
