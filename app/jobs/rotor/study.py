"""What a study says of a rotor's shaft: the defaults of the request, and the other parts on it."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....inertia.balance.frame import rotor_frame
from ....inertia.rigid.mass import MassProperties
from ....inertia.transmission import rated_power
from ....models.rotor import Rotor
from ...io.study.part import StudyPart
from ...io.study.reading import Study
from ...io.subject import Subject
from .request import USUAL_GRADE, RotorRequest

# The request's keys, and the keys of a [[shaft]] that give their defaults.
FROM_SHAFT = {
    "grade": "balance_grade",
    "shaft_material": "material",
    "peak_torque": "peak_torque",
    "belt_pull": "belt_pull",
    "key_material": "key_material",
    "key_size": "key_size",
    "bearing_rating": "bearing_rating",
    "bearing_type": "bearing_type",
    "required_life": "required_life",
}


def with_shaft_keys(request: RotorRequest, subject: Subject) -> RotorRequest:
    """Fill in the speed, the grade, and whatever else the request leaves to the study's shaft."""
    found: dict[str, Any] = {"speed": subject.required_speed(request.speed)}
    study = subject.study
    shaft = subject.shaft
    model = subject.model
    if study and shaft and subject.part:
        found |= {key: getattr(shaft, name) for key, name in FROM_SHAFT.items()}
        if shaft.bearings and not (isinstance(model, Rotor) and model.bearings):
            found["bearings"] = tuple(z - subject.part.keys.at[2] for z in shaft.bearings)
        if not isinstance(model, Rotor):
            found["shaft_diameter"] = shaft.diameter
        if request.torque is None:
            found["power"] = rated_power(study.shafts)
        if request.peak_torque is None and shaft.peak_torque is None:
            found["peak_torque"] = _jam_torque(study, shaft.name)
    found["grade"] = found.get("grade") or USUAL_GRADE
    with subject.located():  # which adds the study and the part to any error
        defaults = {key: value for key, value in found.items() if getattr(request, key) is None}
        return replace(request, **defaults)


def _jam_torque(study: Study, shaft: str) -> float | None:
    """Find the peak torque of a start and a jam, if a motor and a stiffness are given."""
    if not (rated_power(study.shafts) and any(each.stiffness for each in study.shafts)):
        return None
    from ..check.machine import run_down
    from ..drive.parts import study_items
    from ..drive.study import start_study

    items, _, _ = study_items(study)
    torques = start_study(study, items, run_down(study)).shaft_torques[shaft]
    return None if torques.jam is None else torques.peak


def other_parts(subject: Subject) -> tuple[list[MassProperties], list[str]]:
    """Return the other parts on the subject's shaft, in its frame, and the warnings about them."""
    study = subject.study
    shaft = subject.shaft
    own = subject.part
    if not (study and shaft and own):
        return [], []
    others = [p for p in study.parts if p is not own and study.shaft_of(p) == shaft.name]
    if not others:
        return [], []
    masses = {part.name: _on_shaft(study, part) for part in others}
    warning = (
        f"Other parts on the rotor's shaft are not in its balance or its J: {', '.join(masses)}."
    )
    if weightless := [name for name, each in masses.items() if each is None]:
        warning += (
            f" The shaft and the bearings are checked without the weight of {', '.join(weightless)}"
            "; give each its 'mass'."
        )
    shift = (0, 0, -own.keys.at[2])
    return [each.moved(shift) for each in masses.values() if each], [warning]


def _on_shaft(study: Study, part: StudyPart) -> MassProperties | None:
    """Return all copies of a part as one mass on the axis, or None if its mass is not known."""
    if part.model:
        one = part.model.mass_properties(part.model_density().value)
    elif part.file:
        subject = Subject.of_part(study, part)
        one = subject.measurement.properties.placed(rotor_frame(subject.axis.axis))
    elif part.keys.mass:
        one = MassProperties.point(part.keys.mass)
    else:
        return None
    z = part.keys.at[2] + one.center_of_mass[2]
    return one.moved(np.array([0, 0, z]) - one.center_of_mass).weighted(part.keys.count)
