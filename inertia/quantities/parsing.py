"""A number as people write it: 1 200, 231,5, 1 1/2, ¾ or 2×10³."""

import re
import unicodedata

from ..errors import InputError

_NUMBER = r"[+-]?(?:\d{1,3}(?: \d{3})+(?!\d)|\d+|(?=[.,]\d))(?:[.,]\d*)?(?:[eE][+-]?\d+)?"
# The groups are the sign, the whole part, the numerator, the denominator and the rest of the text.
_FRACTION = re.compile(r"([+-]?)(?:(\d+)[ -]+)?(\d+)\s?/\s?(\d+)(?![\d.,])\s*(.*)")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
# A number that may have a thousands mark, such as 2,940. The mark is put in for %s.
_GROUPED = r"[+-]?[1-9]\d{0,2}[%s]\d{3}"


def normalised(text: str) -> str:
    """Rewrite raised powers, fraction signs and "×10^n" in plain characters.

    Unicode's normal form alone is not enough: it would turn 10³ into 103, and 1½ into 11/2.
    """
    text = re.sub(r"(?<=\d)[⁻⁺]?[⁰¹²³⁴-⁹]+", lambda m: "^" + m[0].translate(_RAISED), text)
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text.replace("″", '"').replace("º", "°"))
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("⁄", "/").strip()
    text = re.sub(r"(?<=\d)\s*[x×·⋅*]\s*10\^([+-]?\d+)", r"e\1", text)
    return re.sub(r"(?<![\d.,])10\^([+-]?\d+)", r"1e\1", text)


def split(text: str) -> tuple[float, str, str] | None:
    """Split normalised text into its first number's value, that number as written, and the rest.

    Returns None if the text does not begin with a number.
    """
    if found := _FRACTION.fullmatch(text):
        sign, whole, above, below, rest = found.groups()
        if not int(below) or (whole and int(above) >= int(below)):
            return None
        value = int(whole or 0) + int(above) / int(below)
        if sign == "-":
            value = -value
        return value, f"{above}/{below}", rest
    if not (found := re.fullmatch(rf"({_NUMBER})\s*(.*)", text)):
        return None
    digits = found[1].replace(" ", "")
    if re.fullmatch(_GROUPED % ",", found[1]):
        readings = f"{digits.replace(',', '')} or {digits.replace(',', '.')}"
        raise InputError(f"'{digits}' is ambiguous; write {readings}")
    return float(digits.replace(",", ".")), found[1], found[2]


def may_be_thousands(written: str) -> bool:
    """Tell whether the point in a number such as 2.940 could be a thousands mark."""
    return bool(re.fullmatch(_GROUPED % ".", written))
