"""The tables of a drive's motors, links, clutches and masses, with any ± that they have."""

from collections.abc import Sequence
from dataclasses import replace

from ....inertia.drive.motion.warnings import some
from ....inertia.drive.questions.ratings import MotorCheck
from ....inertia.quantities import display
from ....inertia.quantities.formatting import RPM, number, percent
from ...jobs.drive.judging import LEAST_LOAD
from ...jobs.drive.result import DriveResult
from ..blocks import Table
from .figures import HEAT, figure

_MOST_BOUNDS = 5  # links side by side
_MOST_ROWS = 20  # of peaks in the budget
_NONE = ""


def motors_table(result: DriveResult) -> Table:
    """List the main figures of each motor."""
    motors = result.analysis.motors
    start = result.analysis.start
    rows = []
    for name, check in motors.items():
        for label, text in _motor_figures(result, name, check).items():
            if text:
                rows.append((f"{name}: {label}" if len(motors) > 1 else label, text))
    notes = []
    if start and any(check.start_time for check in motors.values()):
        notes.append("The start ends at 95 % of the running speed.")
        if not start.in_run:
            notes.append("Its figures are for rigid links and mean loads.")
    return Table("", (), rows, " ".join(notes), name="motors")


def _motor_figures(result: DriveResult, name: str, check: MotorCheck) -> dict[str, str]:
    """Write one motor's figures by their labels. One that does not apply is empty."""

    def cell(key: str, value: float | None, scale: float = 1.0) -> str:
        return figure(result, ("motors", name, key), value, scale)

    rms = check.duty.rms_torque if check.duty and check.duty.load > LEAST_LOAD else None
    inertia = cell("inertia", check.inertia, display.inertia.of(1.0))
    return {
        f"Rated torque, {display.torque}": display.torque.figure(check.motor.rated_torque),
        f"Whole J at the motor, {display.inertia}": inertia,
        "Start time, s": cell("start_time", check.start_time),
        f"Heat left in the rotor, {HEAT}": cell("start_heat", check.start_heat, HEAT.of(1.0)),
        "Starts permitted an hour": _permitted_starts(check),
        f"Rms torque in service, {display.torque}": (
            cell("rms_torque", rms, display.torque.of(1.0)) if rms else _NONE
        ),
    }


def _permitted_starts(check: MotorCheck) -> str:
    permitted = check.permitted_starts
    if permitted is None:
        return _NONE
    if check.motor.max_starts_per_hour:
        return f"{permitted:.3g} (its maker)"
    if permitted < 1:
        return "beyond NEMA MG 10; ask its maker"
    return f"{permitted:.3g} (NEMA MG 10)"


def shafts_table(result: DriveResult) -> Table:
    """List the torques on each shaft of a study."""
    torques = result.shaft_torques
    rows = [
        [
            name,
            *(
                _NONE if value is None else display.torque.figure(value, 3)
                for value in (found.running, found.start, found.jam, found.given)
            ),
        ]
        for name, found in torques.items()
    ]
    notes = {"": "Running is at the motor's rated torque."}
    if jammed := sorted({found.jammed for found in torques.values() if found.jammed}):
        notes["Jam"] = (
            f"In the jam, {some(jammed)} stops dead and nothing slips or shears. What turns "
            "rigidly with it stops too, and the torque of that is not counted: give a flywheel "
            "a shaft of its own, with a `stiffness`."
        )
    elif not all(found.given for found in torques.values()):
        notes["Start"] = "For the peak of a jam, give a shaft's `stiffness` or `peak_torque`."
    columns = ("Shaft", "Running", "Start", "Jam", "Given peak")
    return replace(trimmed(f"Torque, {display.torque}", columns, rows, notes), name="shafts")


def links_table(result: DriveResult) -> Table:
    """List each link's peak and steady torque."""
    motion = result.motion
    torque = display.torque.of(1.0)
    geared = any(link.ratio != 1 for link in motion.drive.joints)
    rows = [
        [
            name,
            link.shaft if geared else _NONE,
            *_cells(
                result, "links", name, link, peak_torque=torque, peak_time=1, static_torque=torque
            ),
            _NONE if link.overload is None else number(link.overload),
            display.stress.figure(link.peak_stress) if link.peak_stress else _NONE,
        ]
        for name, link in motion.links.items()
    ]
    notes = {
        "Overload": "Overload is the peak over the steady torque of the loads beyond the link.",
        f"Shear, {display.stress}": "Shear is the peak's, in the plain shaft.",
    }
    columns = (
        "Link",
        "On the shaft of",
        f"Peak, {display.torque}",
        "At, s",
        f"Steady, {display.torque}",
    )
    return trimmed("", (*columns, *notes), rows, notes)


def bounds_table(result: DriveResult) -> Table:
    """List the most that each link can reach in each stage. It is empty if none is undamped."""
    bound = result.analysis.bound
    links = result.motion.drive.links
    stages = bound.stages if bound and any(not (k.rigid or k.damping) for k in links) else ()
    names = sorted(result.motion.links, key=lambda k: -(result.motion.links[k].overload or 0))
    names = [name for name in result.motion.links if name in names[:_MOST_BOUNDS]]
    rows = [
        [
            number(stage.start),
            "on" if stage.end is None else number(stage.end),
            *(display.torque.figure(stage.torques[name]) for name in names),
            "yes" if stage.counted else "no",
        ]
        for stage in stages
    ]
    note = (
        "The mean torque and the amplitudes of all modes, in stages with constant torques. "
        "A stage shorter than its slowest mode ends before they can add up."
    )
    title = f"The most that each link can reach, {display.torque}"
    return Table(title, ("From, s", "To, s", *names, "Counts"), rows, note)


def clutches_table(result: DriveResult) -> Table:
    """List the torque, slip and heat of each clutch, and the heat of each brake."""
    motion = result.motion
    torque = display.torque.of(1.0)
    energy = display.energy.of(1.0)
    rows = [
        [
            name,
            *_cells(
                result,
                "clutches",
                name,
                c,
                peak_torque=torque,
                slip_time=1,
                lock_time=1,
                heat=energy,
            ),
        ]
        for name, c in motion.clutches.items()
    ]
    rows += [
        [f"brake on {name}", *[_NONE] * 3, *_cells(result, "masses", name, mass, brake_heat=energy)]
        for name, mass in motion.masses.items()
        if mass.brake_heat is not None
    ]
    columns = (
        "Clutch",
        f"Peak, {display.torque}",
        "Slips for, s",
        "Locks at, s",
        f"Heat, {display.energy}",
    )
    return trimmed("", columns, rows, {})


def masses_table(result: DriveResult) -> Table:
    """List each mass's speeds, and its times to speed and to rest."""
    rows = [
        [
            name,
            display.inertia.figure(mass.inertia),
            figure(result, ("masses", name, "final_speed"), round(mass.final_speed, 9), RPM),
            number(max(mass.max_speed, mass.min_speed, key=abs) * RPM),
            figure(result, ("masses", name, "time_to_speed"), mass.time_to_speed or None),
            *_cells(result, "masses", name, mass, time_to_rest=1, speed_fluctuation=100),
        ]
        for name, mass in result.motion.masses.items()
    ]
    notes = {
        "To speed, s": "To speed: until 95 % of the running speed.",
        "To rest, s": "To rest: from the switching-off, opening or braking before the last stop.",
        "Swing, %": "Swing: (highest − lowest) / mean speed over the last period of the blows.",
    }
    return trimmed(
        "", ("Mass", f"J, {display.inertia}", "Final, rpm", "Top, rpm", *notes), rows, notes
    )


def budget_table(result: DriveResult) -> Table:
    """List the inputs that give the main figures most of their ±."""
    links = result.motion.links if result.analysis.motion else {}
    wanted: dict[str, tuple[str, ...]] = {
        "Start time": ("start", "time"),
        "Lowest mode": ("natural_frequencies", "1"),
    }
    wanted |= {
        f"Peak in {name}": ("links", name, "peak_torque") for name in list(links)[:_MOST_ROWS]
    }
    rows = [
        (
            label,
            percent(found.u / found.value, 2),
            "; ".join(
                f"{source.name} ({100 * share:.0f} %)" for source, share in found.budget()[:3]
            ),
        )
        for label, keys in wanted.items()
        if (found := result.estimate(*keys)) and found.value and found.u > 1e-4 * found.value
    ]
    return Table("", ("Figure", "±", "Share of its variance"), rows)


def _cells(result: DriveResult, group: str, name: str, item: object, **scales: float) -> list[str]:
    """Write the item's figures that `scales` names, each times its scale and with any ±."""
    return [figure(result, (group, name, key), getattr(item, key), x) for key, x in scales.items()]


def trimmed(
    title: str, columns: Sequence[str], rows: Sequence[Sequence[str]], notes: dict[str, str]
) -> Table:
    """Make a table without its empty columns.

    `notes` are keyed by their columns, and go with them. A note with an empty key always stays.
    """
    kept = [index for index in range(len(columns)) if any(row[index] for row in rows)]
    names = [columns[index] for index in kept]
    note = " ".join(text for key, text in notes.items() if not key or key in names)
    return Table(title, names, [[row[index] for index in kept] for row in rows], note)
