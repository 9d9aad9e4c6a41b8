"""The tables and the plot of a rotor's shaft, key, bearings and critical speeds."""

from functools import partial
from typing import TYPE_CHECKING

from ....inertia.quantities import display
from ....inertia.quantities.formatting import number, rpm
from ....inertia.shaft import fatigue
from ....inertia.shaft.bearings import BearingLives
from ....inertia.shaft.critical import Critical
from ....inertia.shaft.key import KeyCheck, ParallelKey
from ....inertia.shaft.loads import AT_GRADE, NEW, WORN
from ....inertia.shaft.strength import SectionStresses, ShaftStrength
from ...jobs.rotor.judgements import hours
from ...jobs.rotor.shaft import ShaftChecks
from ..blocks import Block, Plot, Table
from .balance import length

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STATES = {NEW: "as drawn", WORN: "with a worn hammer", AT_GRADE: "at the limit of its grade"}


def blocks(checks: ShaftChecks) -> list[Block]:
    found: list[Block] = []
    if checks.strength:
        plot = Plot(
            "Nominal stress along the shaft", partial(_draw_stresses, checks.strength), (8.0, 2.8)
        )
        found += [plot, _shaft(checks.strength)]
    if checks.key:
        found.append(_key(checks.key))
    if checks.bearings:
        found.append(_bearings(checks.bearings))
    if checks.critical:
        found.append(_critical(checks.critical))
    return found


def place(section: SectionStresses) -> str:
    return f"z = {length(section.z, 1)} (Ø{display.coordinates([section.diameter], 1)})"


def key_size(key: ParallelKey) -> str:
    sizes = (display.coordinates([size], 1) for size in (key.width, key.height, key.length))
    return f"{' × '.join(sizes)} {display.length}"


def _shaft(strength: ShaftStrength) -> Table:
    """Tabulate the shaft's torques and stresses, and the figures behind the check of fatigue."""
    unit = display.stress
    loads = strength.loads
    grade = strength.grade

    def stresses(section: SectionStresses) -> str:
        return (
            f"{unit(section.reversed_bending, 3)} of reversed bending, "
            f"{unit(section.steady_bending, 3)} of steady bending and {unit(section.torsion, 3)} "
            f"of torsion, at {place(section)}, {STATES[section.state]}"
        )

    def torque(value: float | None) -> str:
        return "not given" if value is None else display.torque(value, 3)

    rows = [
        ("Torque", f"running: {torque(loads.torque)}; peak: {torque(loads.peak_torque)}"),
        ("Greatest stress", f"{unit(strength.peak.stress, 3)}, from {stresses(strength.peak)}"),
        ("The same, as drawn", unit(strength.new.stress, 3)),
    ]
    if loads.belt_pull:
        pull = f"{display.force(loads.belt_pull, 3)} at z = {length(loads.belt_at, 1)}"
        rows.insert(1, ("Pull of the belt", pull))
    if strength.allowable:
        basis = "as given" if strength.given_allowable or not grade else f"in {grade.label}"
        rows.append(("Allowed", f"{unit(strength.allowable, 3)}, {basis}"))
    if strength.fatigued and grade:
        section, factor = strength.fatigued
        bending, torsion = fatigue.notch_factors(grade, section.diameter)
        rows += [
            ("Safety factor in fatigue", f"{number(factor, 2)}, from {stresses(section)}"),
            ("Endurance limit", unit(fatigue.endurance_limit(grade, section.diameter), 3)),
            ("Notch factors", f"{bending:.2f} in bending, {torsion:.2f} in torsion"),
        ]
    note = (
        "The shaft lies horizontal. Weight and belt bend it to and fro, and unbalance bends it "
        f"steadily. Fatigue is by {fatigue.METHOD}, at the running torque, for a machined shaft "
        "with an end-milled keyseat at its worst place. The limit is for a reliability of 99 %."
    )
    return Table("The shaft", (), rows, note, name="shaft_stresses")


def _key(check: KeyCheck) -> Table:
    """Tabulate each limit of the key and its hub, with the torque at which it is reached."""
    rows = []
    for limit in check.limits:
        stress = limit.allowable * check.torque / limit.torque if check.torque else None
        rows.append(
            (
                limit.name.capitalize(),
                limit.grade.label,
                display.stress.figure(stress, 3) if stress else "",
                display.stress.figure(limit.allowable, 3),
                display.torque.figure(limit.torque, 3),
            )
        )
    columns = ("Limit", "Grade", f"Stress, {display.stress}", "Allowed", f"At, {display.torque}")
    note = (
        f"The key is {key_size(check.key)}, on a shaft of {length(check.key.diameter, 1)}. The "
        "stresses are means, and friction in the fit is taken to carry nothing."
    )
    return Table("The key and its hub", columns, rows, note, name="key_stresses")


def _bearings(bearings: BearingLives) -> Table:
    """Tabulate each bearing's load and life, for each state of the rotor."""
    rows = []
    for state in bearings.loads.unbalances:
        lives = bearings.lives(state)
        for side, (z, force) in enumerate(
            zip(bearings.loads.bearings, bearings.forces(state), strict=True)
        ):
            life = hours(lives[side]) if lives else ""
            rows.append(
                (STATES[state].capitalize(), length(z, 1), display.force.figure(force, 3), life)
            )
    note = (
        "A load is the bearing's share of the weight, the belt and the unbalance, added in full. "
        f"The life is the basic rating life of ISO 281 for a {bearings.kind} bearing, which nine "
        "in ten reach. Blows, dirt and poor grease shorten it."
    )
    columns = ("The rotor", "Bearing at z", f"Load, {display.force}", "Life")
    return Table("The bearings", columns, rows, note, name="bearing_loads")


def _critical(critical: Critical) -> Table:
    modulus = f"{display.stress(critical.material.modulus, 3)}, of {critical.material.label}"
    rows = [
        ("Forward whirl at", ", ".join(map(rpm, critical.speeds[:3]))),
        ("The shaft's modulus", modulus),
    ]
    if critical.least_stiffness:
        rows.append(("Least stiffness of a bearing", display.spring(critical.least_stiffness, 2)))
    note = (
        "What the shaft carries is rigid, with its gyroscopic moments. Pins, hubs and clamped "
        "spacers, which raise the speeds, and the frame, which lowers them, are left out."
    )
    return Table("Bending critical speeds", (), rows, note, name="critical_speeds")


def _draw_stresses(strength: ShaftStrength, figure: "Figure") -> None:
    z, *stresses = strength.diagram()
    labels = (
        "Reversed bending",
        f"Bending from unbalance, {STATES[strength.peak.state]}",
        "Torsion, at the greatest torque",
    )
    axes = figure.subplots()
    for values, label in zip(stresses, labels, strict=True):
        if values.any():
            axes.plot(display.length.of(z), display.stress.of(values), label=label)
    bearings = [display.length.of(each) for each in strength.loads.bearings]
    axes.plot(bearings, (0, 0), "k^", fillstyle="none", clip_on=False, label="Bearings")
    axes.set(xlabel=f"z, {display.length}", ylabel=str(display.stress), ylim=(0, None))
    figure.legend(loc="outside lower center", ncols=4, fontsize=8)
