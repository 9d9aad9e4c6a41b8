"""The checks of one part: its J, its hand calculation, its balance, its shaft and its strength."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ....geometry.compare.crosscheck import CrossCheck
from ....inertia.errors import InputError
from ....inertia.quantities import display
from ....inertia.quantities.formatting import percent
from ....models.hammer import Hammer
from ....models.rotor import Rotor
from ...io.progress import stage
from ...io.subject import Subject
from ..decompose.result import MOST_UNEXPLAINED, Decomposed
from ..decompose.run import decompose
from ..judgement import Judgement, status_of
from ..rotor.run import rotor
from ..strength.run import strength
from .attempts import attempt, skipped
from .result import PartReview

OF_THE_SHAFT = ("shaft", "bearings", "critical_speed")
_OF_THE_ROTOR = ("balance", "shaft", "key", "bearings", "critical_speed")
_MOST_DECOMPOSED = 30  # distinct parts; no one checks a longer list by hand
# A job's keys, and the keys of a study that stand for them.
_IN_A_STUDY = {"shaft_diameter": "diameter", "shaft_material": "material"}


def review_part(
    subject: Subject, keys: Mapping[str, Any], strength_keys: Mapping[str, Any] | None = None
) -> PartReview:
    """Run the jobs on one part. `keys` are those of `rotor`, and include the `speed`."""
    name = subject.name
    speed = keys.get("speed")
    with stage(f"{name}: J"), subject.located():
        lines = [_inertia(subject)]
    with stage(f"{name}: hand calculation"):
        decomposition, line = _hand_calculation(subject)
    lines.append(line)
    if reason := _why_it_cannot_spin(subject):
        lines += skipped(name, ["strength"], (), reason)
        return PartReview(subject, tuple(lines), speed, decomposition)
    if speed is None:
        lines += skipped(name, ["strength", *_OF_THE_ROTOR], ("speed",))
        return PartReview(subject, tuple(lines), speed, decomposition)

    # The job `rotor` judges a mill's strength itself. Its solids have been cross-checked above.
    is_mill = isinstance(subject.model, Rotor)
    own: dict[str, Any] = {"verify": False} if is_mill else {"half_key": True}
    with stage(f"{name}: balance and shaft"):
        checks = ["strength", *_OF_THE_ROTOR] if is_mill else _OF_THE_ROTOR
        balance, refused = attempt(lambda: rotor(subject, **{**own, **keys}), name, checks)
    lines += refused
    stress = None
    if not is_mill:
        given = {**(strength_keys or {}), "speed": speed}
        with stage(f"{name}: strength"):
            stress, refused = attempt(lambda: strength(subject, **given), name, ["strength"])
        lines += refused
    for result in filter(None, (stress, balance)):
        lines += [_in_study_keys(each) for each in result.judgements() if each.check != "inertia"]
    return PartReview(subject, tuple(lines), speed, decomposition, balance, stress)


def _in_study_keys(line: Judgement) -> Judgement:
    """Rename the keys that a line asks for, to those of a study's [[shaft]]."""
    missing = dict.fromkeys(_IN_A_STUDY.get(key, key) for key in line.missing)
    return replace(line, missing=tuple(missing))


def _why_it_cannot_spin(subject: Subject) -> str:
    """Say why a part does not turn about its own axis, or nothing if it does."""
    if isinstance(subject.model, Hammer):
        return 'A hammer is judged on its pins: describe the mill with model = "rotor".'
    if subject.part and any(subject.part.keys.at[:2]):
        return "It is mounted off the shaft's axis, and how it is held there is not known."
    return ""


def _inertia(subject: Subject) -> Judgement:
    """Judge J by the agreement of the methods. A user's own bodies get a line of their own."""
    check = subject.cross_check
    measurement = subject.measurement
    methods = [name for name in check.methods if not (subject.bodies and name == "analytic")]
    found = Judgement(
        check="inertia",
        subject=subject.name,
        status="ok",
        figure=display.inertia(check.inertia),
        limit=f"{len(methods)} methods agree",
        value=check.inertia.value,
    )
    if not measurement.overlaps_allowed(check.axis):
        note = "Its bodies overlap, so J is too high. Mend the model, or give `fuse`."
        return replace(found, status="failed", limit="", note=note)
    if not measurement.passed(check.axis):
        note = "Its faces pass through each other, so J is wrong. Repair the solid in your CAD."
        return replace(found, status="failed", limit="", note=note)
    if not (measurement.agree and (subject.bodies or check.agree)):
        note = "The methods disagree. The report shows by how much."
        return replace(found, status="failed", limit="", note=note)
    if doubt := _doubt_of_the_axis(subject):
        return replace(found, status="open", missing=("axis",), note=doubt)
    if len(methods) == 1:
        note = "Only one method can measure a mesh. A STEP file gives two."
        return replace(found, status="open", limit="", note=note)
    if not measurement.overlaps_sought or measurement.invalid:
        note = "Overlaps were not checked, or a solid is not valid. Read the warnings."
        return replace(found, status="open", note=note)
    return found


def _doubt_of_the_axis(subject: Subject) -> str:
    """Say why the part's axis is not certain, or return "" if it is."""
    try:
        is_assumed = subject.own_axis.assumed
    except InputError:
        return "Two axes are plausible, so J is about Z."
    return "Nothing shows the part's axis, so it is taken as Z." if is_assumed else ""


def _hand_calculation(subject: Subject) -> tuple[Decomposed | None, Judgement]:
    """Judge the user's own bodies or the model's, or else find bodies with `decompose`."""
    check = subject.cross_check
    name = subject.name
    if check.decomposition:
        return None, _listed_bodies(subject, check)
    if len({body.part for body in subject.measurement.bodies}) > _MOST_DECOMPOSED:
        note = f"It has over {_MOST_DECOMPOSED} different parts. `gyradius decompose` takes them."
        return None, skipped(name, ["decomposition"], (), note)[0]
    result, refused = attempt(lambda: decompose(subject), name, ["decomposition"])
    if result is None:
        return None, refused[0]
    # A shape that simple bodies cannot explain is no fault of the design.
    return result, Judgement(
        check="decomposition",
        subject=name,
        status="ok" if result.explained else "open",
        figure=f"{percent(round(result.unexplained, 6), 2)} unexplained",
        limit=percent(MOST_UNEXPLAINED, 1),
        value=result.unexplained,
        allowed=MOST_UNEXPLAINED,
        note="" if result.explained else "Simple bodies cannot explain it. Use the solid's own J.",
    )


def _listed_bodies(subject: Subject, check: CrossCheck) -> Judgement:
    """Judge the sum of the user's or the model's bodies against the solid's J."""
    assert check.decomposition
    summed = check.methods["analytic"].properties.about(check.axis)
    solid = check.best.properties.about(check.axis)
    agrees = not any(each.first == "analytic" for each in check.disagreements)
    count = len(check.decomposition.bodies)
    return Judgement(
        check="decomposition",
        subject=subject.name,
        status=status_of(agrees),
        figure=f"{display.inertia(summed, 5)} by {count} {'body' if count == 1 else 'bodies'}",
        limit=display.inertia(solid, 5),
        value=summed,
        allowed=solid,
        note="" if agrees else "The bodies differ from the solid. The report shows where.",
    )
