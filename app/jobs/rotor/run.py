"""Finding the rotor that a request describes, and writing what it asks for."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ....inertia.errors import InputError, error_context
from ....inertia.quantities.units import MASS
from ....inertia.rigid.mass import MassProperties
from ....models.hammer import Hammer
from ....models.rotor import Rotor
from ....models.rotor.layout import seats
from ...io.files import csv_text, write_whole
from ...io.study.writing import write_part
from ...io.subject import UNNAMED, Subject, resolve
from ..job import job
from .cad import balance_cad
from .mill import analyse
from .request import RotorRequest
from .result import CadRotor, RotorAnalysis
from .study import other_parts, with_shaft_keys

_MASS_NAME = re.compile("(?i)mass|weigh|gewicht|мас+а|вага")
_MASS_UNIT = re.compile(r"(?:\b|_)(k?g|(?:kilo)?grams?|lbs?|oz|к?г)\b")


@job(RotorRequest)
def rotor(request: RotorRequest) -> RotorAnalysis | CadRotor:
    """Judge a rotor's balance, shaft, key, bearings and critical speed, and give its corrections.

    The source is a CAD file, a CadQuery object, a model, or a study that has one of them. A hammer
    mill's `Rotor` is also checked for its hammers' swing, and for the strength of its pins, discs,
    hammers and flywheel. A study's [[shaft]] gives the defaults.

    Example:
        >>> gyradius.rotor("rotor.toml", grade=6.3, place=True, correct=True, verify=False).passed
        True
    """
    subject = resolve(request, Rotor)
    if isinstance(subject.model, Hammer):
        raise InputError('a hammer alone is no rotor; use the job "hammer", or model = "rotor"')
    request = with_shaft_keys(request, subject)
    carried, notes = other_parts(subject)
    result: RotorAnalysis | CadRotor
    if isinstance(subject.model, Rotor):
        result = _mill(subject, request, carried)
    else:
        result = balance_cad(subject, request, carried)
    if not result.shaft.is_rigid and result.critical and result.speed > result.critical.speeds[0]:
        notes.append(
            "The rotor runs above its first critical speed, so the corrections do not hold. Have "
            "it analysed and balanced as a flexible rotor."
        )
    warnings = (*result.warnings, *notes, *subject.notes)
    return replace(result, inputs=request.to_json(), warnings=warnings)


def _mill(subject: Subject, request: RotorRequest, carried: list[MassProperties]) -> RotorAnalysis:
    """Put the request's changes into the model, check it, and write the files that are asked."""
    model = subject.model_of(Rotor, "to be checked as a hammer mill")
    request.refuse(["shaft_diameter"], "a mill's model has its own; change it there")
    if request.planes and request.correct:
        raise InputError("`correct` fits weights to the end discs, so leave out `planes`")
    name = "rotor" if subject.name == UNNAMED else subject.name
    files = list(subject.files)
    if request.bearings:
        model = replace(model, bearings=request.bearings)
    if request.flywheel_material:
        model = replace(model, flywheel_material=request.flywheel_material)
    if request.masses:
        files.append(request.masses)
        masses = _read_masses(request.masses, request.mass_unit, len(seats(model)))
        with error_context(request.masses):
            model = replace(model, hammer_masses=masses)
    if request.csv and not model.hammer_masses:
        raise InputError("`csv` lists the places of weighed hammers: give their masses")
    subject = replace(subject, geometry=model)
    result = analyse(name, model, subject.density, request, carried)
    written = tuple(_write(result, request.output, request.csv, files))
    improved = replace(subject, geometry=result.rotor)
    return replace(result, subject=improved, files=tuple(files), written=written)


def _read_masses(path: Path, unit: str | None, count: int) -> tuple[float, ...]:
    """Read the hammers' masses in kg from the column that is headed as masses, or the only one.

    The column's heading may give the unit.
    """
    from ...io.logs.table import Log

    log = Log(path)
    with error_context(path):
        named = [n for n in log.numeric if _MASS_NAME.search(log.headings[n].label)]
        columns = named or log.numeric
        if len(columns) != 1:
            raise InputError("needs one column of numbers, or one that is headed 'mass'")
        stated = _MASS_UNIT.search(log.headings[columns[0]].label.lower())
        if not (unit or stated):
            raise InputError("states no unit: head the column 'mass (g)', or give `mass_unit`")
        values = log.read(columns)[0]
        if log.notes and len(values) != count:
            raise InputError(f"lacks masses for the {count} hammers; left out {log.notes[0]}")
    with error_context(key="mass_unit"):
        factor = MASS.factor(unit or (stated[1] if stated else ""))
    return tuple((factor * values).tolist())


def _write(
    result: RotorAnalysis, output: Path | None, csv: Path | None, inputs: list[Path]
) -> Iterator[Path]:
    """Write the improved rotor and the list of hammers' places, if asked. Yield each path."""
    if output:
        write_part(output, result.name, result.rotor, result.density, inputs=inputs)
        yield output
    if csv and result.placing:
        rows = [
            (*map(int, row["seat"].split(".")), *map(int, row["from"].split(".")), row["mass"])
            for row in result.placing.to_json()["hammers"]
        ]
        head = ("pin", "place", "from pin", "from place", "mass (kg)")
        write_whole(csv, csv_text([head, *rows]), inputs=[*inputs, *filter(None, [output])])
        yield csv
