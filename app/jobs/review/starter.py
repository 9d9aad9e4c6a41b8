"""A commented study that holds what a review found, for the user to add to."""

from pathlib import Path

from ....geometry.assembly import MM
from ....inertia.quantities.formatting import RPM
from ...io.schema import FORMAT
from ...io.study.writing import axis_key, file_table, inline, part_table
from .request import ReviewRequest
from .result import Review

# Each key of a [[shaft]], with an example and its meaning. The examples are left as comments.
_SHAFT_KEYS = {
    "speed": ('"1450 rpm"', "at which it runs"),
    "bearings": ("[-60, 200]", "where they are along the part's axis"),
    "balance_grade": ('"G6.3"', "of ISO 21940-11; G16 is taken if none is given"),
    "bearing_rating": ('"35 kN"', "the dynamic load rating C of each bearing"),
    "diameter": ("50", "of the shaft, if it is not drawn"),
    "material": ('"C45"', "of the shaft"),
    "peak_torque": ('"400 N*m"', "the most that it carries, as in a jam"),
    "belt_pull": ('"900 N"', "the force of a belt across it"),
    "motor": ('{ power = "7.5 kW", speed = "1450 rpm", starting = 2.2, breakdown = 2.8 }', ""),
}
_TEST = """\
# To compare the model with the machine, log its speed as it coasts to rest.
# [rundown]
# log = "coast.csv"
# power = "900 W ± 10"          # that the motor takes while the machine idles
# electrical_losses = "120 W"   # the part of that power which ends at switch-off
"""


def starter_study(result: Review, request: ReviewRequest, path: Path) -> str:
    """Write the study of the review's one part, as it will be saved at `path`."""
    lines = [
        "# A study of this rotor. Remove the # before a key, and put in your own figure.",
        f"# Then run: gyradius review {path.name}",
        "# Bare lengths are in millimetres.",
        f"format = {FORMAT}",
        f"name = {inline(path.stem)}",
        "",
        "[[shaft]]",
        'name = "rotor"',
        *_shaft_lines(result, request),
        "",
        "[[part]]",
        *_part_lines(result, path),
        "",
        _TEST,
    ]
    return "\n".join(lines)


def _shaft_lines(result: Review, request: ReviewRequest) -> list[str]:
    """Write each key of the [[shaft]]. One that the user has not given is a comment."""
    given: dict[str, object] = {}
    if result.speed:
        given["speed"] = f"{result.speed * RPM:.12g} rpm"
    if request.bearings:
        given["bearings"] = [round(z / MM, 9) for z in request.bearings]
    if request.grade:
        given["balance_grade"] = f"G{request.grade:g}"
    lines = []
    for key, (example, meaning) in _SHAFT_KEYS.items():
        line = f"{key} = {inline(given[key])}" if key in given else f"# {key} = {example}"
        lines.append(f"{line:<30}# {meaning}" if meaning else line)
    return lines


def _part_lines(result: Review, path: Path) -> list[str]:
    """Write the keys of the [[part]], with the J and the axis that the review found."""
    subject = result.subject
    assert subject and result.inertia and result.mass
    found = [f"# It has J = {result.inertia} kg·m², and its mass is {result.mass} kg."]
    if subject.model:
        keys = part_table(path.stem, subject.model, subject.density)
    else:
        assert subject.path
        keys = file_table(subject.path, subject.options, subject.measurement, path.parent)
    lines = [*found, *(f"{key} = {inline(value)}" for key, value in keys.items())]
    if "material" not in keys and "grade" not in keys and "density" in keys:
        lines.append(f"{'# grade = ' + inline('S355'):<30}# for its strength")
    if subject.path:
        chosen = subject.axis
        line = f"axis = {inline(axis_key(chosen.axis.point, chosen.axis.direction))}"
        if subject.picked is None or chosen.assumed:
            return [*lines, f"# {line}  # a point and a direction; it could not be found"]
        lines.append(f"{line}  # a point and a direction, {chosen.how or 'as given'}")
    return lines
