"""Whether a drive that only slows down comes to rest, and after what time and how many turns.

The answer comes from the drive with rigid links, so it does not depend on the run's duration.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..description import laws
from ..description.items import Mass, Times
from ..description.laws import listed
from ..description.model import Drive
from ..description.tree import Tree
from ..motion.history import history
from ..motion.results import Motion
from ..motion.simulation import simulate
from ..solver.steady import starting_speeds
from . import simplified

# The stop is sought for these multiples of the time that the full friction alone would take.
_HORIZONS = (2, 20, 300)


@dataclass(frozen=True)
class Stop:
    """The stop of the braked mass that is the last to come to rest.

    Attributes:
        begins: When the source is switched off, or a clutch opens, or a brake closes.
        speed: The mass's speed at that time.
        time, turns: From then until rest. They are None if it never comes to rest.
    """

    mass: str
    begins: float
    speed: float
    time: float | None
    turns: float | None


def stop_of(drive: Drive) -> Stop | None:
    """Work out the stop of a drive that is turning at first, and that ends with no source on.

    It is None for any other drive, and for one that has no brake and never comes to rest.
    """
    tree = Tree(drive)
    sources = [mass for mass in drive.masses if mass.is_source]
    if drive.cycle or not all(_ends_off(mass.on, mass.off) for mass in sources):
        return None
    braked = [mass for mass in drive.masses if _stays_braked(mass)]
    watched = braked or [mass for mass in drive.masses if _friction(mass)]
    speeds = starting_speeds(drive, tree)
    friction = sum(_friction(m) * g for m, g in zip(drive.masses, tree.gearing, strict=True))
    if not watched or not friction or not any(speeds):
        return None
    parts = zip(drive.inertias(), speeds, tree.gearing, strict=True)
    momentum = sum(inertia * abs(speed) * gearing for inertia, speed, gearing in parts)
    simple = simplified.rigid(simplified.smooth(drive))
    for horizon in _HORIZONS:
        duration = horizon * (_last_switch(drive) + momentum / friction)
        motion = simulate(replace(simple, duration=min(duration, simplified.FOREVER)))
        turning = [mass.name for mass in watched if motion.masses[mass.name].final_speed]
        if not turning:
            return _last_to_stop(motion, [mass.name for mass in watched])
    if not braked:
        return None
    return Stop(turning[0], 0.0, speeds[tree.index[turning[0]]], None, None)


def _last_to_stop(motion: Motion, names: list[str]) -> Stop | None:
    """Measure the last stop among these masses. It is None if none of them ever turned."""
    stops = [event for event in motion.events if event.kind == "stop" and event.name in names]
    if not stops:
        return None
    name = stops[-1].name
    end = stops[-1].time
    time = motion.masses[name].time_to_rest or end
    run = history(replace(motion.drive, duration=end), None)
    times = np.linspace(end - time, end, 4001)
    speeds = np.abs(np.interp(times, run.time, run.speeds[name].values))
    angle = float((speeds[1:] + speeds[:-1]) @ np.diff(times)) / 2
    return Stop(name, end - time, float(speeds[0]), time, angle / (2 * math.pi))


def _ends_off(on: Times, off: Times) -> bool:
    """Tell whether the last step of a schedule switches its item off."""
    return max(listed(off), default=-1.0) > max(listed(on), default=-1.0)


def _stays_braked(mass: Mass) -> bool:
    """Tell whether the mass has a brake that is still acting after its last change."""
    brake = mass.brake
    if brake is None or _ends_off(brake.close, brake.open):
        return False
    last = brake.torque[-1][1] if isinstance(brake.torque, Sequence) else brake.torque
    return laws.largest(last) > 0


def _friction(mass: Mass) -> float:
    """Return the greatest torque that the mass's brake, resistance and load curve can give."""
    brake = laws.largest(mass.brake.torque) if mass.brake else 0.0
    curve = laws.largest(mass.load_curve) if mass.load_curve else 0.0
    return laws.largest(mass.resistance) + brake + curve


def _last_switch(drive: Drive) -> float:
    """Return the time by which every schedule and table has made its last change."""
    times = [simplified.last_change(drive)]
    for mass in drive.masses:
        times += listed(mass.off)
        if mass.brake:
            times.append(max(listed(mass.brake.close), default=0.0) + mass.brake.ramp)
    for clutch in drive.clutches:
        times += listed(clutch.open)
    return max(times)
