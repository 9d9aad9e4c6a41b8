"""Whether a drive starts, and how long that takes.

A run may end before its start does, so the answer comes from the same drive with rigid links and
mean loads, left on until it has settled. Times are the run's own wherever it shows them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..description import laws
from ..description.items import Clutch, Mass, Sine, Times
from ..description.laws import listed
from ..description.model import Drive
from ..description.tree import Tree
from ..motion.results import Motion
from ..motion.simulation import simulate
from ..solver.network import source_law
from ..solver.steady import holding_torque, running_speed, starting_speeds
from . import simplified

_SETTLED = 300  # A start this many times as long as one without load counts as a stall.
_DIP = 0.1  # A dip under this share of a torque curve's peak is only the scatter of its readings.
_SAME_SPEED = 1e-3  # running speeds this close give the same time to speed


@dataclass(frozen=True)
class Start:
    """The outcome of a start, with its times and the heat in the motors.

    It "starts", or "runs" from the first; it "stalls" on the way up, or "pulls out" later.
    """

    outcome: Literal["starts", "runs", "stalls", "pulls out"]
    source: str
    time: float | None  # from switching on, to 95 % of the running speed; None if there is none
    in_run: bool  # the time and the heats are the run's own, and not those of the rigid drive
    final_speed: float  # of the source, left on
    lagging: tuple[str, ...]  # the masses that stay at rest, or short of their speed
    motor_times: dict[str, float | None]  # of each motor by itself
    heats: dict[str, float | None]  # in each motor's rotor
    switched_on: float
    final_speeds: dict[str, float]
    cut_off: float | None  # when it is switched off or a clutch opens, if it is not yet up by then
    direction: float
    at_rest: tuple[float, float]  # the source's torque there, and what the loads hold against it

    @property
    def stalled(self) -> bool:
        return self.outcome in ("stalls", "pulls out")


def start_of(drive: Drive, motion: Motion | None = None) -> Start | None:
    """Find whether the drive starts, and how long that takes.

    The result is None unless the drive is meant to start, or has a motor. `motion` is its run, if
    it has one.
    """
    tree = Tree(drive)
    source = drive.masses[tree.root]
    speeds = starting_speeds(drive, tree)
    direction = _direction(source)
    another_is_held = any(mass.held and mass is not source for mass in drive.masses)
    if not direction or another_is_held or not (source.motor or 0 in speeds):
        return None
    if _never(source.on, source.off) or any(_never(c.close, c.open) for c in drive.clutches):
        return None

    # A mass has failed to start if it stays at rest, hangs below breakdown, or ends short of speed.
    settled = _settled(drive, motion)
    masses = settled.masses
    has_speed = masses[source.name].running_speed is not None
    hanging = {m.name for m in drive.masses if _past_breakdown(m, masses[m.name].final_speed)}
    lagging = [
        name
        for name, mass in masses.items()
        if name in hanging or direction * mass.final_speed <= 0
    ]
    short = [name for name, mass in masses.items() if has_speed and mass.time_to_speed is None]
    in_run = motion is not None and _shows(motion, settled, source.name)
    timed_masses = (motion if motion and in_run else settled).masses
    switched_on = simplified.first_on(source.on, source.off)

    def since_on(names: Sequence[str]) -> float | None:
        times = [time for name in names if (time := timed_masses[name].time_to_speed) is not None]
        return max(0.0, max(times) - switched_on) if len(times) == len(names) else None

    time = since_on(list(masses))
    outcome: Literal["starts", "runs", "stalls", "pulls out"] = "runs" if time == 0 else "starts"
    if lagging or short:
        was_up = drive.running or any(
            m.motor and m.name in hanging and masses[m.name].max_speed > m.motor.least_speed
            for m in drive.masses
        )
        outcome = "pulls out" if was_up else "stalls"
    motors = [mass for mass in drive.masses if mass.motor]
    started = outcome == "starts"
    off = simplified.switched_off(drive)
    return Start(
        outcome=outcome,
        source=source.name,
        time=time if started else None,
        in_run=in_run,
        final_speed=masses[source.name].final_speed,
        lagging=tuple(lagging or short),
        motor_times={
            m.name: _motor_time(drive, m, since_on([m.name]), time) if started else None
            for m in motors
        },
        heats={m.name: timed_masses[m.name].start_heat if started else None for m in motors},
        switched_on=switched_on,
        final_speeds=settled.final_speeds,
        cut_off=off if started and not in_run and off < switched_on + (time or 0.0) else None,
        direction=direction,
        at_rest=(
            masses[source.name].peak_source_torque or 0.0,
            holding_torque(Tree(settled.drive)),
        ),
    )


def _never(on: Times, off: Times) -> bool:
    """Tell whether a schedule has its item off from the start, and never on."""
    return not listed(on) and listed(off) == [0]


def _past_breakdown(mass: Mass, speed: float) -> bool:
    """Tell whether a motor hangs on the slow side of its curve, or a curve before its dip."""
    if mass.motor:
        return speed < mass.motor.least_speed
    if not mass.torque_curve:
        return False
    speeds, torques = np.transpose(mass.torque_curve)
    ahead = np.array([np.interp(speed, speeds, torques), *torques[speeds > speed]])
    recovery = (ahead - np.minimum.accumulate(ahead)).max()
    return len(ahead) > 1 and ahead[1] < ahead[0] and recovery > _DIP * np.abs(torques).max()


def _motor_time(drive: Drive, mass: Mass, own: float | None, whole: float | None) -> float | None:
    """Return how long a motor's start lasts, from its `own` time and that of the `whole` drive.

    Behind a clutch too weak to pull it down, a motor's start is over once it is up to speed itself.
    """
    tree = Tree(drive)
    motor = mass.motor
    if own is None or whole is None or not motor:
        return None
    most = motor.peak * motor.rated_torque * tree.gearing[tree.index[mass.name]]
    strong = [c for c in drive.clutches if _capacity(c, tree) > most]
    if not strong:
        return own
    closed = min(simplified.first_on(c.close, c.open) for c in strong)
    idle = closed - simplified.first_on(mass.on, mass.off) - own
    return max(own, whole - max(0.0, idle))


def _capacity(clutch: Clutch, tree: Tree) -> float:
    """Return the clutch's greatest slipping torque, referred to the root."""
    return (
        laws.largest(clutch.torque) * laws.largest(clutch.force) * tree.gearing[tree.shaft(clutch)]
    )


def _direction(source: Mass) -> float:
    """Return 1 or −1 for the way that the source is meant to turn.

    The result is 0 for a torque that swings to and fro, or for no torque.
    """
    if source.held or source.target_speed is not None:
        values = [(source.speed if source.held else source.target_speed) or 0.0]
    elif source.motor or source.torque_curve:
        law = source_law(source, None)
        values = [law.segment(0.0, 0.0).at(0.0, 0.0) if law else 0.0]
    elif isinstance(source.torque, Sine):
        values = [source.torque.mean + side * source.torque.amplitude for side in (-1, 1)]
    elif isinstance(source.torque, Sequence):
        values = [torque for _, torque in source.torque]
    else:
        values = [source.torque or 0.0]
    return float(max(values) > 0) - float(min(values) < 0)


def _settled(drive: Drive, motion: Motion | None) -> Motion:
    """Run the drive with rigid links and mean loads, left on until its speed has settled."""
    masses = [
        replace(m, torque=m.torque.mean) if isinstance(m.torque, Sine) else m for m in drive.masses
    ]
    if motion:  # a link's recoil may have broken a mass away where a rigid one would not
        masses = [
            replace(m, breakaway=None) if motion.masses[m.name].final_speed else m for m in masses
        ]
    simple = simplified.rigid(simplified.smooth(simplified.left_on(replace(drive, masses=masses))))
    tree = Tree(simple)
    if running_speed(replace(simple, speed=None), tree) is not None and not simple.running:
        simple = replace(simple, speed=None)  # the stated one may be a rounded figure
    speed = max(abs(running_speed(simple, tree) or 0.0), abs(simple.masses[tree.root].speed or 0.0))
    inertia = sum(
        j * gearing**2 for j, gearing in zip(simple.inertias(), tree.gearing, strict=True)
    )
    torques = [_capacity(clutch, tree) for clutch in simple.clutches]
    source = simple.masses[tree.root]
    if (law := source_law(source, None)) and (source.torque_limit or not source.held):
        torques.append(law.size)
    unloaded_time = inertia * speed / min(filter(None, torques), default=math.inf)
    duration = 2 * simplified.last_change(simple) + (
        _SETTLED * unloaded_time or drive.duration or 1.0
    )
    return simulate(replace(simple, duration=min(duration, simplified.FOREVER / 2)))


def _shows(motion: Motion, settled: Motion, source: str) -> bool:
    """Tell whether the run brings every mass up to the speed at which the drive settles."""
    own = motion.masses[source].running_speed
    wanted = settled.masses[source].running_speed
    if own is None or wanted is None or not math.isclose(own, wanted, rel_tol=_SAME_SPEED):
        return False
    times = [mass.time_to_speed for mass in motion.masses.values()]
    return all(time is not None and time <= (motion.drive.cycle or math.inf) for time in times)
