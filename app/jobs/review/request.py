"""The inputs of the job `review`."""

from dataclasses import KW_ONLY
from pathlib import Path
from typing import Any

from ....inertia.errors import InputError
from ....inertia.material.grades import material_key
from ....inertia.quantities.units import LENGTH, SPEED
from ...io import options
from ...io.cad.options import ToleranceOptions
from ...io.options import File, Quantity, listed, option, path, text
from ..rotor.request import Planes, RotorRequest


def _grade(given: object) -> object:
    """Read a balance grade. A material's name gets a message that points to `material`."""
    if isinstance(given, str) and material_key(given):
        raise InputError(f"this is the balance grade, such as G6.3; give {given} as the `material`")
    return RotorRequest.declared()["grade"].value_of(given)


class ReviewRequest(ToleranceOptions):
    source: object = options.required(options.source, "SOURCE", "A study (.toml) or a CAD file.")
    _: KW_ONLY
    part: str | None = option(text, "NAME", "Judge only this part of a study [all].")
    speed: Quantity = option(SPEED, "N", 'Running speed, such as "1450 rpm" [that of its shaft].')
    bearings: Planes = option(listed(LENGTH, 2), "Z1,Z2", "Where they are along the axis.")
    grade: Quantity = option(_grade, "G", "Balance grade of ISO 21940-11, such as G6.3 [G16].")
    out: File = option(path, "DIR", "Folder for the report and a study to add to [SOURCE-review].")

    def __post_init__(self) -> None:
        super().__post_init__()
        # A mistake here is the user's to mend, and must not pass for a check that cannot run.
        RotorRequest(self.source, **self.for_rotor)
        if self.out and self.out.is_file():
            raise InputError(f"{self.out} is a file; name a folder", key="out")

    @property
    def for_rotor(self) -> dict[str, Any]:
        return {"speed": self.speed, "bearings": self.bearings, "grade": self.grade}

    @classmethod
    def as_command(cls, typed: dict[str, Any]) -> dict[str, Any]:
        return {**typed, "out": typed["out"] or f"{Path(typed['source']).stem}-review"}
