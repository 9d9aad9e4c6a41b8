"""A study file, read and checked without the CAD kernel."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ....inertia.errors import InputError, error_context, unknown
from ....inertia.transmission import ShaftKeys
from ....models.model import Model
from ..schema import convert, read_toml
from .keys import ReconciliationKeys, StudyKeys
from .part import StudyPart, read_part


@dataclass(frozen=True)
class Study:
    """The checked content of a study file. Nothing in it has been built or measured yet."""

    path: Path
    name: str
    parts: tuple[StudyPart, ...]
    shafts: tuple[ShaftKeys, ...]
    rundown: dict[str, Any] | None  # This table is checked by its job, as `drive` and `runup` are.
    measured_on: str | None  # the shaft that the rundown or the run-up was read on
    reconciled_on: str | None  # the shaft at which the model and the test are compared
    drive: dict[str, Any] | None
    runup: dict[str, Any] | None = None  # in place of `rundown`

    @property
    def files(self) -> list[Path]:
        return [self.path, *(part.file for part in self.parts if part.file)]

    def part(self, name: str | None, *models: type[Model]) -> StudyPart:
        """Return the part of that name.

        Without a name, return the only part that is one of these `models`, or else the only part.
        """
        suited = [part for part in self.parts if isinstance(part.model, models)]
        if name is None and len(suited) == 1:
            return suited[0]
        parts = {part.name: part for part in self.parts}
        with error_context(self.path):
            if name is None and len(parts) != 1:
                raise InputError(f"name one of its parts: {', '.join(parts) or '(it has none)'}")
            if name is not None and name not in parts:
                raise unknown("part", name, parts)
        return self.parts[0] if name is None else parts[name]

    def shaft_of(self, part: StudyPart) -> str | None:
        """Return the name of a part's shaft: the one that it names, or else the only one."""
        return part.keys.shaft or (self.shafts[0].name if len(self.shafts) == 1 else None)


def read_study(path: Path) -> Study:
    return parse_study(read_toml(path), path)


def parse_study(table: Mapping[str, Any], path: Path) -> Study:
    """Check the keys of a study, except `format`, as if they had been read from `path`."""
    with error_context(path):
        keys = convert(StudyKeys, table)
        if not (keys.part or keys.shaft or keys.rundown or keys.runup or keys.drive):
            raise InputError(
                "a study needs a [[part]], a [[shaft]], a [rundown], a [runup] or a [drive]"
            )
        parts = []
        for number, part in enumerate(keys.part, 1):
            with error_context(f"part '{part['name']}'" if "name" in part else f"part {number}"):
                parts.append(read_part(part, path.parent))
        _refuse_duplicates("part", (part.name for part in parts))
        _refuse_duplicates("shaft", (shaft.name for shaft in keys.shaft))

        given = {"rundown": keys.rundown, "runup": keys.runup}
        tests = {kind: dict(test) for kind, test in given.items() if test is not None}
        measured_on = None
        shafts = keys.shaft
        for kind, test in tests.items():
            with error_context(kind):
                place = convert(ReconciliationKeys, {"shaft": test.pop("shaft", None)})
                shafts = shafts or (ShaftKeys(place.shaft or "shaft"),)
                measured_on = _named_shaft(place.shaft, shafts)
        for each in parts:
            # With no test and no shafts listed, a part's shaft is only a label.
            if measured_on or (shafts and each.keys.shaft):
                with error_context(f"part '{each.name}'"):
                    _named_shaft(each.keys.shaft, shafts)
        if keys.reconciliation.shaft:
            with error_context("reconciliation"):
                _named_shaft(keys.reconciliation.shaft, shafts)
    return Study(
        path=path,
        name=keys.name or path.stem,
        parts=tuple(parts),
        shafts=shafts,
        rundown=tests.get("rundown"),
        measured_on=measured_on,
        reconciled_on=keys.reconciliation.shaft,
        drive=keys.drive,
        runup=tests.get("runup"),
    )


def _named_shaft(name: str | None, shafts: tuple[ShaftKeys, ...]) -> str:
    """Check a shaft's name and return it. It may be left out if there is only one shaft."""
    names = [shaft.name for shaft in shafts]
    if name is None and len(names) > 1:
        raise InputError(f"the key 'shaft' is missing; choose from: {', '.join(names)}")
    if name is not None and name not in names:
        raise unknown("shaft", name, names)
    return name or names[0]


def _refuse_duplicates(what: str, names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"two {what}s are named '{name}'; give each its own name")
        seen.add(name)
