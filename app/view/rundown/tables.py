"""The tables of a rundown."""

from collections.abc import Sequence
from string import ascii_uppercase
from typing import TYPE_CHECKING

from ....inertia.quantities import display
from ....inertia.quantities.estimate import Estimate
from ....inertia.quantities.formatting import estimate, number, rpm
from ...jobs.rundown.result import LoggedRun, Rundown
from ..blocks import Block, Table, Text

if TYPE_CHECKING:
    from ....inertia.rundown.runs import PassedOver

_GIVEN = {
    "power": ("Idle power", display.power),
    "electrical_losses": ("Electrical losses", display.power),
    "torque": ("Loss torque", display.torque),
    "added_inertia": ("Added inertia", display.inertia),
    "brake_torque": ("Brake torque", display.torque),
    "inertia": ("J", display.inertia),
}
_REASONS = {
    "glitch": "a glitch of the sensor",
    "shallow": "covers less speed than the runs used",
    "too many": "more runs than are pooled",
    "unlike the rest": "unlike the other runs",
    "not chosen": "another run was chosen",
}


def readings(result: Rundown) -> Table:
    """Tabulate the readings of a rundown that was timed with a stopwatch."""
    rows = [("Running speed", rpm(result.speed))]
    rows.append(("Time to stop", f"{result.end - result.start:.6g} s"))
    if result.alternatives and (torque := result.losses[0][2]):
        power = display.power(torque.value * result.speed)
        rows.append(("Losses at that speed", f"{power}, or {display.torque(torque.value)}"))
    return Table("Readings", (), rows)


def both_laws(result: Rundown) -> list[Block]:
    """Show J under each of the two laws that a stopwatch cannot tell apart."""
    formulas = {"constant-torque": "Pt/ω², an upper bound", "constant-power": "2Pt/ω²"}
    rows = [
        (law, formulas[law], display.inertia.figure(inertia), "used" if law == result.loss else "")
        for law, inertia in result.alternatives.items()
    ]
    return [
        Table("J by each loss law", ("Loss law", "Formula", f"J, {display.inertia}", ""), rows),
        Text(
            "They differ by a factor of two, because a constant torque takes a power that falls "
            "with the speed, and so averages half the idle power over the stop. Unless the loss "
            "torque grows as the machine slows, the constant-torque figure is an upper bound on J. "
            "A log of the speed settles the law.",
            detail=True,
        ),
    ]


def given(result: Rundown) -> Table:
    """Tabulate the given figures that turned the deceleration into J."""
    rows = [
        (name, unit(result.given[key]))
        for key, (name, unit) in _GIVEN.items()
        if key in result.given
    ]
    if "at_speed" in result.given:
        rows.append(("Read at", rpm(result.given["at_speed"])))
    if result.power_may_be_electrical:
        rows.append(("Electrical losses", "not given; J is too high by their share of the power"))
    if result.pair:
        high, low = result.pair.speeds
        rows.append(("Runs compared", f"from {rpm(high)} to {rpm(low)}"))
    return Table("Given", (), rows)


def runs(result: Rundown) -> Table:
    """Tabulate the coast-downs that were used."""
    rows = [
        (
            run_name(result, run).removeprefix("run "),
            *(
                _moment(time, result.end - result.start)
                for time in (run.coast.start, run.coast.end)
            ),
            *(rpm(speed).removesuffix(" rpm") for speed in (run.coast.top, run.coast.bottom)),
            number(run.deceleration),
            str(len(run.coast.kept)),
            str(run.coast.outliers),
        )
        for run in result.runs
    ]
    columns = ("Run", "Start, s", "End, s", "From, rpm", "To, rpm", "Initial, rad/s²")
    residual = f"{number(result.residual_rms or 0.0, 2)} {result.runs[0].residual_unit}"
    note = f"Rows outside these times are not fitted. The law's residual is {residual} rms."
    if len(result.readings) > 1:
        logs = ", ".join(f"{letter} is {log}" for (_, log), letter in _letters(result).items())
        if result.pair:
            logs += "; + marks the second runs"
        note = f"{logs}. {note}"
    if lag := max(run.coast.lag for run in result.runs):
        note += (
            f" The start is rounded by a lag of {lag:.2g} s, as by a filter; that is allowed for."
        )
    if cuts := [run.coast.bottom for run in result.runs if run.coast.cut]:
        note += f" The losses change their nature below {rpm(max(cuts))}, so the fit ends there."
    return Table("Coast-downs", (*columns, "Fitted", "Outliers"), rows, note)


def run_name(result: Rundown, run: LoggedRun) -> str:
    """Name a run by its number, after its log's letter if there are several logs."""
    if len(result.readings) == 1:
        return f"run {run.number}"
    mark = "+" if run.second else ""
    return f"{_letters(result)[run.second, run.log]}{run.number}{mark}"


def _letters(result: Rundown) -> dict[tuple[bool, str], str]:
    """Give each log a short name: A to Z, and then AA, BB and so on."""
    logs = dict.fromkeys((run.second, run.log) for run in result.runs)
    return {log: ascii_uppercase[index % 26] * (1 + index // 26) for index, log in enumerate(logs)}


def passed_over(stretches: "Sequence[tuple[str, PassedOver]]") -> list[Table]:
    """Tabulate the stretches that looked like runs and were not used, if there are any."""
    rows = [
        (
            log,
            span(each.start, each.end),
            f"{rpm(each.lowest).removesuffix(' rpm')} to {rpm(each.highest)}",
            _REASONS[each.reason],
        )
        for log, each in stretches
    ]
    return [Table("Passed over", ("Log", "Time", "Speed", "Why"), rows)] if rows else []


def others(count: int) -> str:
    """Return a clause on the stretches that were passed over, to end a sentence on those used."""
    stretches = "stretch was" if count == 1 else "stretches were"
    return f"; {count} other {stretches} passed over" if count else ""


def span(start: float, end: float) -> str:
    return f"{_moment(start, end - start)} to {_moment(end, end - start)} s"


def times(given: Estimate, factor: float) -> Estimate:
    """Multiply an estimate by an exact factor."""
    return Estimate(given.value * factor, given.u * factor)


def _moment(time: float, duration: float) -> str:
    """Write a time with enough decimals to show the duration to about three figures."""
    places = next(n for n in range(1, 15) if duration * 10**n > 200 or n == 14)
    return f"{time:.{places}f}"


def law(result: Rundown) -> Table:
    """Tabulate the terms of the fitted loss law."""
    law = result.deceleration
    speed = result.speed
    terms: Sequence[tuple[str, float, str, float]] = (
        ("a, Coulomb", law.coulomb, "rad/s²", law.coulomb),
        ("b, viscous", law.viscous, "1/s", law.viscous * speed),
        ("c, windage", law.windage, "1/rad", law.windage * speed**2),
    )
    formula = "a + bω + cω²"
    if result.loss == "constant-torque":
        terms = terms[:1]
        formula = "a"
    elif result.loss == "constant-power":
        terms = [("p", law.constant_power, "rad²/s³", law.at(speed))]
        formula = "p/ω"
    rows = [
        (name, number(value), unit, f"{100 * part / law.at(speed):.0f} %")
        for name, value, unit, part in terms
    ]
    note = (
        "The law describes the whole run. One term can partly stand in for another, so each alone "
        "is rough. J does not depend on it."
    )
    columns = ("Term", "Value", "Unit", "Share at the start")
    return Table(f"Loss law, −dω/dt = {formula}", columns, rows, note if len(rows) > 1 else "")


def losses(result: Rundown) -> Table:
    """Tabulate the deceleration at several speeds, with the loss torque and power if J is known."""
    rows = []
    for speed, deceleration, torque in result.losses:
        row = [rpm(speed), estimate(deceleration)]
        if torque:
            row += [display.torque.figure(torque), display.power.figure(times(torque, speed))]
        rows.append(row)
    columns = (
        "Speed",
        "Deceleration, rad/s²",
        f"Torque, {display.torque}",
        f"Power, {display.power}",
    )
    note = "" if result.runs else f"This assumes the {result.loss} law; a log would test it."
    return Table("Losses", columns[: len(rows[0])], rows, note, name="losses")
