"""A list of bodies as the part whose dimensions `sweep` and `flywheel` vary."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ....inertia.errors import InputError
from ....inertia.frames import Axis
from ....inertia.quantities.formatting import percent
from ....models.bodylist import BodyList
from ....models.model import Model
from ....models.parameters import parameters
from ...io.options import Options
from ...io.study.designs import ModelPart
from ...io.subject import Subject, resolve, study_in
from .result import EXACT, MOST_UNEXPLAINED
from .run import decompose


def varied_subject(request: Options, varied: Sequence[str], *preferred: type[Model]) -> Subject:
    """Resolve the request. In a study, a part that has the `varied` dimensions is preferred."""
    study = study_in(vars(request)["source"])
    if study is None:
        return resolve(request, *preferred)
    name = vars(request)["part"]
    in_a_model = any(_has_all(part.model, varied) for part in study.parts)
    listed = [part.name for part in study.parts if _has_any(part.body_list, varied)]
    if name is None and len(listed) == 1 and not in_a_model:
        name = listed[0]
    return resolve(replace(request, source=study, part=name), *preferred)


def _has_all(model: Model | None, names: Sequence[str]) -> bool:
    return model is not None and set(names) <= parameters(model).keys()


def _has_any(model: Model | None, names: Sequence[str]) -> bool:
    return model is not None and not parameters(model).keys().isdisjoint(names)


def listed_part(subject: Subject, varied: Sequence[str]) -> ModelPart | None:
    """Return the part as a list of bodies, or None if its model is to be varied instead.

    The bodies are those that a study lists, or else those that `decompose` finds in the solid.
    """
    own_list = subject.part.body_list if subject.part else None
    if subject.model and (_has_all(subject.model, varied) or not _has_any(own_list, varied)):
        return None
    if own_list:
        return _from_study(subject, own_list)
    found = decompose(subject)
    if not found.passed:
        cause = "its bodies overlap or are faulty, as `gyradius decompose` shows"
        if not found.explained:
            share = percent(found.unexplained, 2)
            limit = percent(MOST_UNEXPLAINED, 1)
            cause = f"simple bodies leave {share} of its J unexplained, and the limit is {limit}"
        raise InputError(f"its dimensions cannot be varied: {cause}", found.name)
    notes = [*found.warnings, *_approximate(found.unexplained)]
    densities = (body.density for body in found.measurement.bodies)
    density = next(each for each in densities if each.value == found.listing.density)
    return ModelPart(found.name, found.model, density, found.files, tuple(notes))


def _approximate(share: float) -> list[str]:
    """Return a note that the bodies are approximate, unless they miss too little to matter."""
    note = f"The bodies stand for the solid only to {percent(share, 2)}, and so do these figures."
    if share > 100 * EXACT:
        return [note]
    return []


def _from_study(subject: Subject, bodies: BodyList) -> ModelPart:
    """Make a part of the bodies that a study lists, about the part's axis."""
    assert subject.study
    given = subject.options
    with subject.located():
        if given.axis == "auto":
            model = bodies.about(subject.axis.axis)
        else:  # The file need not be opened.
            model = bodies.about(given.axis if isinstance(given.axis, Axis) else Axis())
        own = [pattern.body.density for pattern in model.patterns]
        if all(own) and not given.common_density:
            density = model.density_from(own[0], None)
        else:
            density = model.density_from(given.common_density, given.mass)
    notes = (
        *subject.notes,
        *_approximate(model.tolerance or 0.0),
        _unverified_note(subject.study.path),
    )
    return ModelPart(subject.name, model, density, tuple(subject.study.files), notes)


def _unverified_note(path: Path) -> str:
    return f"The bodies are taken as listed; `gyradius verify {path.name}` checks them."


def followers(model: BodyList, names: Sequence[str]) -> list[str]:
    """Write a sentence for each of these dimensions that moves other bodies too."""
    moved = {name: model.followers(name) for name in names}
    return [
        f"{name} moves a face of: {', '.join(lines)}."
        for name, lines in moved.items()
        if len(lines) > 1
    ]
