"""What was entered in the panel's tabs, as the keys of a study's shaft and part.

With these keys, `gyradius review` judges a written study as the panel's Review does.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from ...geometry.assembly import MM
from ..jobs.rotor.request import RotorRequest
from ..jobs.rotor.study import FROM_SHAFT
from ..jobs.strength.request import StrengthRequest
from . import runs, studies
from .forms import form_fields
from .runs import Keys
from .selected import Selected

# The study's key for each field of the Balance tab, and for each of the Strength tab.
_SHAFT_KEYS = {"speed": "speed", "bearings": "bearings", "shaft_diameter": "diameter", **FROM_SHAFT}
_PART_KEYS = {"grade": "grade", "yield_strength": "yield", "tensile_strength": "tensile"}


@dataclass(frozen=True)
class Entered:
    """The keys that the panel's tabs add to a study, and warnings about those left out."""

    machine: Keys = field(default_factory=dict)  # see `studies.Machine`
    part: Keys = field(default_factory=dict)  # These keys go into the table of every part.
    warnings: tuple[str, ...] = ()


def entered_for(parts: list[dict[str, Any]], selected: Selected, tabs: Keys) -> Entered:
    """Translate the fields of the Balance, Strength and Motor tabs for a study of these parts.

    `tabs` has each tab's fields by the name of its job. A warning names those that the study
    cannot hold.
    """
    machine = studies.pop_machine_keys(dict(tabs["drive"]))
    balance = dict(tabs["rotor"])
    strength = {key: value for key, value in tabs["strength"].items() if key != "speed"}
    subject, frame = selected.as_designed(must_be_sure=False)
    runs.place_bearings(balance, subject, frame)
    # Both requests check their inputs here, so that an error names the form's field and not the
    # study's key.
    request = RotorRequest("", **balance)
    StrengthRequest("", speed=1.0, **strength)

    shaft_keys = dict(_SHAFT_KEYS)
    if "motor" in machine or selected.readings:
        del shaft_keys["speed"]  # The motor or the test has a speed, which this could contradict.
    # A study balances each of several parts alone, and in its own frame. A Rotor's own bearings
    # come before those of its shaft.
    if len(parts) > 1 or "bearings" in parts[0]:
        del shaft_keys["bearings"]
    for key in ("bearings", "key_size"):
        if key in balance:
            balance[key] = [round(length / MM, 9) for length in getattr(request, key)]
    shaft = {name: balance[key] for key, name in shaft_keys.items() if key in balance}

    has_one_material = all("density" in part or "material" in part for part in parts)
    part_keys = _PART_KEYS if has_one_material else {}
    part = {name: strength[key] for key, name in part_keys.items() if key in strength}

    left_out = [
        *_labels("rotor", balance.keys() - shaft_keys.keys()),
        *_labels("strength", strength.keys() - part_keys.keys()),
    ]
    warnings: tuple[str, ...] = ()
    if left_out:
        warnings = (f"The study leaves out: {', '.join(left_out)}.",)
    return Entered({**shaft, **machine}, part, warnings)


def _labels(job: str, keys: Collection[str]) -> list[str]:
    """Return the quoted labels that these keys have in a job's form."""
    return [f"“{each['label']}”" for each in form_fields(job) if each["key"] in keys]
