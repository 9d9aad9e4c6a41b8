"""The warnings of a logged rundown. Each says what was found, and then what to do."""

from collections.abc import Iterator, Sequence

from ....inertia.quantities.estimate import Estimate
from ....inertia.quantities.formatting import rpm
from ....inertia.rundown.checks import keeps_reversing, misfit, offset_at_rest
from ....inertia.rundown.coast import Coast
from ....inertia.rundown.law import Loss
from ....inertia.rundown.pair import RunPair
from ....inertia.rundown.pool import Pool
from ....inertia.rundown.runs import MOST_RUNS, PassedOver
from .readings import SAME_SPEED
from .request import RundownRequest
from .result import LoggedRun

_WIDE = 0.1  # A J with a greater relative uncertainty is of little use.
_SHORT = 0.2  # If the speed falls by a smaller share, only the load or the supply may have changed.
_MISFIT = 0.01  # No real machine that was tried strays from the law by this share of its drop.
_OUTLIERS = 0.1  # the share of the rows that may be dropped without a warning
# A sensor's lag hides the top of the run if the speed falls by more than this share during it.
_LONG_LAG = 0.1
_WARMING = 0.03  # This is twice the scatter of a warm machine's losses.
_SHAPE_CHANGE = 0.02  # Most real repeats keep the shape of their loss curve better than this.
_BEYOND = 0.1  # The deceleration is extrapolated by this share of the speed without a warning.
# If a study's speed is this close to the log's first speed, the log did not miss the switch-off.
_CONFIRMED = 0.01

RAMP = (
    "the speed falls in a straight line, as it does on a drive's ramp, and J is then far too low. "
    "Set the drive to coast to stop, and repeat the test"
)


def of_search(passed: Sequence[tuple[str, PassedOver]], top: float) -> Iterator[str]:
    """Warn of the unused stretches that the user may have meant. The report lists the rest.

    `top` is the starting speed of the runs that were used.
    """
    for log, stretch in passed:
        where = f"In {log}, the stretch from {stretch.start:.6g} to {stretch.end:.6g} s"
        if stretch.reason == "glitch":
            leap = f"between {rpm(stretch.lowest)} and {rpm(stretch.highest)}"
            yield f"{where} leaps {leap}. It was passed over as a glitch; check the sensor."
        elif stretch.reason == "too many":
            yield (
                f"In {log}, the runs beyond the best {MOST_RUNS} were passed over. To use one of "
                "them, give `start` and `stop`."
            )
        elif stretch.reason == "shallow" and stretch.lowest > top:
            yield f"{where} is faster than the run used. To use it, give `start` and `stop`."


def of_pool(runs: Pool, unlike: Sequence[tuple[str, int, float]]) -> Iterator[str]:
    """Warn of repeats that differ. `unlike` has the log, number and rate of each run left out."""
    for log, number, ratio in unlike:
        yield (
            f"In {log}, run {number} slows {ratio:.2f} times as fast as the rest and was left "
            "out. To use it, give that log alone and choose it with `run`."
        )
    if runs.scatter > _WARMING:
        yield (
            f"The runs differ by {100 * (max(runs.levels) - min(runs.levels)):.0f} % in "
            "deceleration, as they do while bearings warm up. Warm the machine first, or choose "
            "the run that the losses were read for with `run`."
        )


def of_runs(runs: Sequence[LoggedRun], loss: Loss, *, braked: bool) -> Iterator[str]:
    """Give each kind of warning once for each log, from the first run that raises it.

    Runs that are `braked` on purpose may well fall in a straight line.
    """
    said = set()
    for run in runs:
        place = run.log
        if sum(other.log == run.log for other in runs) > 1:
            place = f"run {run.number} of {run.log}"
        found = of_coast(run.coast, loss)
        if loss == "fitted" and not braked and run.coast.straight:
            found["ramp"] = (
                f"{RAMP}. If it did coast, against dry friction alone, set `loss` to "
                "constant-torque"
            )
        for kind, text in found.items():
            if (run.log, kind) not in said:
                said.add((run.log, kind))
                yield f"In {place}, {text}."


def of_coast(coast: Coast, loss: Loss, *, may_be_short: bool = False) -> dict[str, str]:
    """Return the warnings about one coast-down, keyed by the kind of warning."""
    if keeps_reversing(coast):
        text = (
            "the speed keeps changing direction, so this is no coast-down. If it is a swing, "
            "use the pendulum test"
        )
        return {"swing": text}
    found = {}
    if step := coast.loss_step:
        found["step"] = (
            f"the losses step down by about {100 * step.share:.0f} % as the speed falls to "
            f"{rpm(step.speed)}, so J may be far too low. Power-factor capacitors do this, since "
            "they keep the motor excited. Disconnect them, or switch off between them and the "
            "motor, and repeat the test"
        )
    elif text := _misfit(coast, loss):
        found["misfit"] = text
    share = coast.outliers / (coast.outliers + len(coast.kept))
    if share > _OUTLIERS:
        found["outliers"] = (
            f"{100 * share:.0f} % of the coast-down was dropped as outliers. Look at the plot"
        )
    drop = 1 - coast.bottom / coast.top
    if drop < _SHORT and not may_be_short:
        found["short"] = (
            f"the speed falls by only {100 * drop:.0f} %, so this may be no coast-down but a "
            "drift. Log until the shaft stands"
        )
    if coast.lag * coast.profile.rate(coast.top).value > _LONG_LAG * coast.top:
        found["lag"] = (
            f"a lag of {coast.lag:.2g} s hides the top of the run. Turn the sensor's filter off"
        )
    if loss == "fitted" and (level := offset_at_rest(coast)):
        found["offset"] = (
            f"the speed at rest reads {rpm(level)}. If that is an offset of the sensor, subtract "
            "it from every row"
        )
    return found


def of_scale(
    request: RundownRequest,
    runs: Pool,
    pair: RunPair | None,
    shaft: Estimate | None,
    inertia: Estimate | None,
) -> Iterator[str]:
    """Warn about what turned the deceleration into J: a power, a torque or a second run."""
    if pair and pair.shape_change > _SHAPE_CHANGE:
        cause = "The brake's torque may change with the speed. Use a steadier brake"
        if request.basis == "added_inertia":
            cause = (
                "An added disc does this by its weight on the bearings or by its windage, and J "
                "is then too high. Use a lighter, smoother disc"
            )
        yield (
            f"The loss curves of the two runs differ in shape by {100 * pair.shape_change:.0f} %, "
            f"so the losses changed between the logs, and J may be out by far more than its ±. "
            f"{cause}, and make both runs with warm bearings."
        )
    if pair and pair.origin == "measured" and request.loss_scatter is not None:
        yield f"The runs scatter by {100 * pair.scatter:.2g} %, which replaces `loss_scatter`."
    if request.basis in ("power", "torque"):
        yield from _of_speed(request, runs, abs(shaft.value) if shaft else None)
    if inertia and request.inertia is None:
        yield from of_uncertainty(inertia)


def of_uncertainty(inertia: Estimate) -> Iterator[str]:
    """Warn if J is too uncertain to be of much use, and name the largest cause."""
    if inertia.u > _WIDE * inertia.value:
        source, _ = inertia.budget()[0]
        yield (
            f"J is uncertain by more than {100 * _WIDE:.0f} %. Improve the largest line of its "
            f"budget first: {source.name}."
        )


def _misfit(coast: Coast, loss: Loss) -> str:
    """Say how far the speed is from the loss law, or nothing if the law fits."""
    off = misfit(coast)
    found = f"the {loss} law does not fit, by {100 * off:.1f} % of the drop in speed"
    if loss != "fitted" and off:
        return f"{found}. Leave `loss` out to fit the law"
    if off > _MISFIT:
        return (
            f"{found}. The shaft may be driven, braked or loaded; choose the free part of the "
            "run with `start` and `stop`"
        )
    return ""


def _of_speed(request: RundownRequest, runs: Pool, shaft: float | None) -> Iterator[str]:
    """Warn if the power or torque may have been read at another speed than it is taken for.

    `shaft` is the running speed that a study gives, if any.
    """
    speed = runs.speed.value
    if request.at_speed is not None:
        if not (1 - _BEYOND) * runs.bottom <= request.at_speed <= (1 + _BEYOND) * speed:
            yield (
                f"J is extrapolated: the coast-down from {rpm(speed)} does not pass `at_speed`. "
                "Check that speed, or log from before switch-off."
            )
        return
    taken = f"The `{request.basis}` was taken to hold at {rpm(speed)}, where the coast-down starts"
    remedy = "it was read there, give `at_speed`."
    highest = max(coast.highest for coast in runs.coasts)
    confirmed = shaft is not None and abs(shaft / speed - 1) < _CONFIRMED
    if shaft and abs(shaft / speed - 1) > SAME_SPEED:
        yield f"{taken}, but the shaft runs at {rpm(shaft)}. Check the shaft, or if {remedy}"
    elif highest > (1 + SAME_SPEED) * speed:
        yield f"{taken}, but the log reaches {rpm(highest)}. If {remedy}"
    elif not confirmed and not all(coast.seen for coast in runs.fastest):
        found = f"{taken}, but the log does not show the speed at switch-off"
        ceiling = max(coast.ceiling for coast in runs.fastest)
        if ceiling > (1 + _CONFIRMED) * speed:
            found += f", and between rows it may have been {rpm(ceiling)}"
        yield (
            f"{found}. J is too high if that was higher: give the speed of the reading as "
            "`at_speed`."
        )
