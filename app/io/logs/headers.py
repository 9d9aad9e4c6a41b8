"""What a column's heading says: the quantity and its unit, in English, German or Ukrainian."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

Role = Literal["time", "speed", "angle", "interval", "other"]

_SECOND = r"(?:s|secs?|seconds?|sek|sekunden?|с|c|сек|секунд\w?)"
_MINUTE = r"(?:min|minutes?|minuten?|хв|мин)"
_TURN = r"(?:revs?|revolutions?|turns?|r|u|umdr|umdrehungen|tr|об|обертів)"
_RADIAN = r"(?:rad|radians?|рад)"
_DEGREE = r"(?:degs?|degrees?|grad|град|градус\w*)"
_PER = r"(?: per | pro | )"
# Each entry is a unit in our spelling, what it measures, and a pattern for the ways to write it.
# The unit is empty if we cannot use it. Patterns are of lower-case words with single spaces between
# them. The first to match wins.
_UNITS: list[tuple[str, Role, str]] = [
    ("", "other", rf"\w+{_PER}{_SECOND} ?2|(?:rpm|hz|m|mm|km|м|мм){_PER}(?:{_SECOND}|h)"),
    ("rpm", "speed", rf"rpms?|r p m|upm|(?:{_TURN}|1){_PER}{_MINUTE}|{_MINUTE} 1"),
    ("krpm", "speed", "krpm"),
    (
        "rad/s",
        "speed",
        rf"{_RADIAN}{_PER}{_SECOND}(?: 1)?|radps|radsec|(?<=\bw )rads|(?<=omega )rads",
    ),
    ("deg/s", "speed", rf"{_DEGREE}{_PER}{_SECOND}(?: 1)?|dps"),
    ("rev/s", "speed", rf"{_TURN}{_PER}{_SECOND}|rps"),
    ("Hz", "speed", "hz|гц"),
    ("", "speed", rf"1 {_SECOND}|{_SECOND} 1"),  # rad/s to some, Hz to others
    ("", "other", rf"\w+ per {_SECOND}"),
    ("ms", "time", r"ms|msecs?|millis|milli ?se[ck]\w*|мс"),
    ("us", "time", r"[uμ]s|[uμ]secs?|micros|mi[ck]ro ?se[ck]\w*|мкс"),
    ("ns", "time", r"ns|nanos\w*"),
    ("s", "time", _SECOND),
    ("min", "time", _MINUTE),
    ("h", "time", r"h|hrs?|hours?|std|stunden?|год|годин\w?|ч"),
    ("day", "time", r"d|days?|tage?n?|дні|діб|сут"),
    ("deg", "angle", _DEGREE),
    ("rad", "angle", _RADIAN),
    ("rev", "angle", r"revs?|revolutions?|turns?|umdrehungen|об"),
    ("mV", "other", "mv|мв"),
    ("V", "other", "v|volts?|в"),
]
# The words that name each quantity. Here too, the first to match wins.
_NAMES: list[tuple[Role, str]] = [
    ("interval", r"intervall?s?|dt|δt|delta\w*|period\w*|інтервал|період"),
    ("other", r"accel\w*|beschl\w*|прискор\w*|temp\w*|темп\w*|torque|current|set ?point|soll\w*"),
    (
        "speed",
        r"speed|velocity|omega|ω|\w*drehzahl|\w*geschwindigkeit|frequen\w+|tacho?\w*"
        r"|швидкість|скорость|частота|оберти|обороты|^[nw]$",
    ),
    ("angle", r"angle|position|theta|phi|θ|φ|\w*winkel|кут|угол"),
    ("time", r"^t\b|time\w*|\w*time|elapsed|date|\w*zeit\w*|час|время"),
]
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
# A multiplier in a heading, as in "rpm x100" or "0.1 s", which leaves the unit in doubt.
_MULTIPLE = re.compile(r"[x×*/·]\s*\d\d|\b10+\b|\b0[.,]0*1\b|\de-?\d")


@dataclass(frozen=True)
class Heading:
    """A column's label, and the quantity and unit that it names."""

    label: str = ""
    role: Role | None = None
    unit: str = ""  # in our spelling; empty if there is none, or none that is sure
    unclear: bool = False  # it states a unit, but not one that we can be sure of

    def named(self, index: int) -> str:
        """Name the column for a message. `index` counts from 0."""
        return f"column {index + 1}" + (f" '{self.label[:60]}'" if self.label else "")

    def answers_to(self, name: str) -> bool:
        """Tell whether `name` is the label, with or without its unit, in any case and spacing."""
        bare = re.split(r"[(\[{,]| / | in ", self.label)[0]
        return bool(words := _words(name)) and words in (_words(self.label), _words(bare))


def heading(label: str) -> Heading:
    """Read the quantity and the unit from a column's label."""
    words = _words(label)
    unit, by_unit, name = _unit(words, [_words(part) for part in _BRACKETS.findall(label)])
    by_name = next((r for r, names in _NAMES if re.search(rf"\b(?:{names})\b", name)), None)
    if unit in ("h", "day") and by_name != "time":  # h and d also stand for much else
        return Heading(label, by_name, unclear=True)
    role = by_name or by_unit
    if by_name and by_unit and by_name not in ("other", "interval") and by_unit != "other":
        if by_name == "speed" and by_unit in ("time", "angle"):  # "speed (counts/s)"
            return Heading(label, "speed", unclear=True)
        role = by_unit  # "angle rate (rad/s)"
    if _MULTIPLE.search(label):
        return Heading(label, role, unclear=True)
    return Heading(label, role, unit, unclear=not unit and bool(_BRACKETS.search(label)))


def is_unit(cell: str) -> bool:
    """Tell whether a cell holds a unit and nothing else."""
    words = _words(cell)
    known = any(re.fullmatch(pattern, words) for _, _, pattern in _UNITS)
    of_tables = re.fullmatch("k?g|к?г|k?n ?m", words)  # of weighed hammers, or of torque
    return known or bool(of_tables or _BRACKETS.fullmatch(cell))


def _unit(words: str, bracketed: list[str]) -> tuple[str, Role | None, str]:
    """Return the unit, what it measures, and the words that are left for the name."""
    for part in reversed(bracketed):
        for unit, role, pattern in _UNITS:
            if re.fullmatch(pattern, part):
                return unit, role, " ".join(words.rsplit(part, 1)).strip()
    for unit, role, pattern in _UNITS:
        # Only rpm is plain enough to be believed anywhere but at the end.
        anywhere = r"|\brpm\b" if unit == "rpm" else ""
        if match := re.search(rf"\b(?:{pattern})${anywhere}", words):
            return unit, role, words[: match.start()].strip()
    return "", None, words


def _words(text: str) -> str:
    """Reduce a label to lower-case words with single spaces between them."""
    text = unicodedata.normalize("NFKC", text[:200]).replace("°C", " celsius ")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).replace("°", " deg ")
    return " ".join(re.findall(r"[^\W_]+", text.lower()))
