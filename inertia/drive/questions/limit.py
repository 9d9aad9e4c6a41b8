"""The highest torque limit that keeps every link's overload under a given figure."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from ...errors import InputError, unknown
from ...quantities.arguments import takes_quantities
from ...quantities.units import Number
from ..description import laws
from ..description.items import Clutch, Mass
from ..description.model import Drive
from ..description.tree import Tree
from ..motion.modes import natural_modes
from ..motion.results import Motion
from ..motion.simulation import simulate
from ..solver.steady import steady_load
from .bound import Bound, amplitude_bound
from .start import start_of

_STEPS = 16  # This many torques are tried first, evenly spaced in their logarithm.
_PRECISION = 1e-5  # The limit is then narrowed to this share of itself.
_SURPLUS = 1e-3  # The least torque that is tried is this share over the steady loads.
_RUNS = 4  # The search may spend this many times the effort of one run.
_PERIODS = 10  # Within this many periods of the slowest mode, any mass that can break away has.
_PAST_SPEED = 1.25  # A start is followed for this many times its time to 95 % of the speed.


@dataclass(frozen=True)
class TorqueLimit:
    """What `torque_limit` finds. Torques are in N·m.

    Attributes:
        name: Of the source's mass or the clutch.
        max_overload: That was asked for.
        torque: None if no limit is needed, or none will do.
        met: Whether every overload is kept under the figure.
        least_torque: What the steady loads need.
        motion: At that torque; if none will do, at the one that came nearest.
        tried: The torque of `motion`, if it is limited.
        bound: Of `motion`, over the whole start; this is what is kept under the figure.
    """

    name: str
    max_overload: float
    torque: float | None
    met: bool
    least_torque: float
    motion: Motion
    tried: float | None
    bound: Bound | None = None


@takes_quantities
def torque_limit(drive: Drive, max_overload: Number, name: str | None = None) -> TorqueLimit:
    """Solve for a source's `torque_limit` or a clutch's `torque`.

    The limit holds for the whole start, however short the drive's duration: runs are lengthened
    to its end, and modes that go on ringing count with the sum of their amplitudes.

    Overloads need not rise steadily with the torque. So the search climbs from the torque that
    just carries the loads, and stops at the first that breaks the figure.

    Args:
        drive: With all its figures in SI.
        max_overload: The most that any link's peak may be, over its steady torque.
        name: The source's mass or the clutch, if there are several.

    Raises:
        InputError: If nothing can be limited, no link has a load, or the search takes too long.

    Example:
        >>> from gyradius.inertia.drive import Drive, Link, Mass
        >>> masses = [Mass("motor", 0.01, torque=10), Mass("rotor", 0.03, resistance=2)]
        >>> drive = Drive(masses, [Link("belt", ("motor", "rotor"), 1000)], duration=0.1)
        >>> round(torque_limit(drive, 4).torque, 2)
        4.75
    """
    if not 1 <= max_overload < 1e6:
        raise InputError(f"the overload to keep under must be at least 1, not {max_overload:g}")
    search = _LimitSearch(drive, _chosen(drive, name), max_overload)
    free, bound = search.run(math.inf, whole=True)
    if free.overload is None:
        raise InputError("no link has a resistance or load beyond it, so none has an overload")
    name = search.item.name
    least, most = _range(drive, search.item, free)
    if bound.overload <= max_overload or most <= least:
        met = bound.overload <= max_overload and search.starts(math.inf)
        return TorqueLimit(name, max_overload, None, met, least, free, None, bound)
    torques = np.geomspace(least * (1 + _SURPLUS), most, _STEPS).clip(max=most).tolist()
    # A start near the least torque lasts long. So short runs look first, and whole ones confirm.
    safe = search.climb(torques)
    if safe is not None and search.excess(safe, whole=True) > 0:
        safe = search.descend(safe, torques)
    tried = safe or min(torques, key=lambda t: (not search.starts(t), search.excess(t, False)))
    motion, bound = search.run(tried, whole=safe is not None)
    return TorqueLimit(name, max_overload, safe, safe is not None, least, motion, tried, bound)


class _LimitSearch:
    """Trial runs at several torque limits. A run that is `whole` lasts to the end of the start."""

    def __init__(self, drive: Drive, item: Mass | Clutch, max_overload: float) -> None:
        modes = (*natural_modes(drive), *natural_modes(drive, locked=False))
        ringing = max((2 * math.pi / mode.frequency for mode in modes), default=0.0)
        self._least_time = max(drive.duration, _PERIODS * ringing) or 1.0
        self._drive = drive
        self.item = item
        self._max_overload = max_overload
        self._runs: dict[tuple[float, float], tuple[Motion, Bound]] = {}
        self._start = cache(lambda torque: start_of(self._limited(torque)))

    def _limited(self, torque: float) -> Drive:
        return self._drive if torque == math.inf else _limited(self._drive, self.item, torque)

    def run(self, torque: float, whole: bool) -> tuple[Motion, Bound]:
        """Simulate the drive with this torque limit, and return the run and its bound."""
        drive = self._limited(torque)
        duration = self._least_time
        if whole and (start := self._start(torque)):
            begun = start.switched_on + (start.time or 0.0) * _PAST_SPEED
            ringing = self._least_time if begun > drive.duration else 0.0
            duration = max(duration, begun + ringing)
        if drive.cycle:  # a later cycle has another inertia, and perhaps none is given
            duration = max(drive.duration, min(duration, drive.cycle))
        if (torque, duration) not in self._runs:
            if sum(motion.effort for motion, _ in self._runs.values()) > _RUNS * drive.effort:
                raise InputError(
                    "the search for a torque limit takes too long; shorten the duration "
                    "or allow more effort"
                )
            motion = simulate(replace(drive, duration=duration))
            self._runs[torque, duration] = motion, amplitude_bound(motion)
        return self._runs[torque, duration]

    def excess(self, torque: float, whole: bool) -> float:
        """Return by how much the overload at this torque limit is over the one allowed."""
        return self.run(torque, whole)[1].overload - self._max_overload

    def starts(self, torque: float) -> bool:
        if start := self._start(torque):
            return not start.stalled
        return _starts(self.run(torque, False)[0], self.run(math.inf, False)[0])

    def climb(self, torques: list[float]) -> float | None:
        """Try rising torques, and return the highest that is safe below the first that is not."""
        safe = None
        for torque in torques:
            if self.excess(torque, False) > 0:
                if safe is not None:
                    return _last_safe(partial(self.excess, whole=False), safe, torque)
            elif self.starts(torque):
                safe = torque
        return safe

    def descend(self, unsafe: float, torques: list[float]) -> float | None:
        """Try falling torques on whole runs, and return the highest that is safe."""
        for torque in reversed([each for each in torques if each < unsafe]):
            if not self.starts(torque):
                break
            if self.excess(torque, whole=True) <= 0:
                return _last_safe(partial(self.excess, whole=True), torque, unsafe)
            unsafe = torque
        return None


def _starts(limited: Motion, free: Motion) -> bool:
    """Tell whether all that turned without the limit also turns with it, and does not stall."""
    for mass, unlimited in zip(limited.masses.values(), free.masses.values(), strict=True):
        if (unlimited.max_speed or unlimited.min_speed) and not (mass.max_speed or mass.min_speed):
            return False
        if unlimited.final_speed and not mass.final_speed:
            return False
    return True


def _last_safe(excess: Callable[[float], float], safe: float, unsafe: float) -> float:
    """Narrow the gap between a safe and an unsafe torque, and return its safe end."""
    while unsafe - safe > _PRECISION * safe:
        gap = unsafe - safe
        guess = safe + gap * excess(safe) / (excess(safe) - excess(unsafe))
        # Try just either side of the straight-line guess, then halve if that gained little.
        for trial in (guess - 0.4 * _PRECISION * safe, guess + 0.4 * _PRECISION * safe, None):
            if trial is None and unsafe - safe > gap / 2:
                trial = (safe + unsafe) / 2
            if trial is not None and safe < trial < unsafe:
                if excess(trial) > 0:
                    unsafe = trial
                else:
                    safe = trial
    return safe


def _chosen(drive: Drive, name: str | None) -> Mass | Clutch:
    """Return the source or clutch to limit: the one named, or else the only one."""
    items: list[Mass | Clutch] = [*drive.clutches, *(m for m in drive.masses if m.is_source)]
    if not items:
        raise InputError("the drive has no source or clutch whose torque could be limited")
    if name is None:
        if len(drive.clutches) > 1 or (not drive.clutches and len(items) > 1):
            raise InputError(f"say which to limit: {', '.join(item.name for item in items)}")
        return items[0]
    for item in items:
        if item.name == name:
            return item
    raise unknown("source or clutch", name, [item.name for item in items])


def _range(drive: Drive, item: Mass | Clutch, free: Motion) -> tuple[float, float]:
    """Return the torque that just carries the steady loads, and the one that limits nothing."""
    tree = Tree(drive)
    loads = [
        steady_load(mass, free.masses[mass.name].running_speed or 0.0) * gearing
        for mass, gearing in zip(drive.masses, tree.gearing, strict=True)
    ]
    if isinstance(item, Clutch):
        least = tree.carried(loads)[0][item.name] / tree.gearing[tree.shaft(item)]
        least /= laws.largest(item.force) or 1.0
        most = laws.largest(item.torque)
    else:
        alone = sum(mass.is_source for mass in drive.masses) == 1
        least = tree.carried(loads)[1] / tree.gearing[tree.index[item.name]] if alone else 0.0
        most = free.masses[item.name].peak_source_torque or 0.0
    return least or 1e-3 * most, most


def _limited(drive: Drive, item: Mass | Clutch, torque: float) -> Drive:
    """Return the drive with its source or clutch limited to this torque."""
    if isinstance(item, Mass):
        masses = [replace(m, torque_limit=torque) if m is item else m for m in drive.masses]
        return replace(drive, masses=masses)
    scale = torque / laws.largest(item.torque)
    eased = replace(
        item,
        torque=laws.scaled(item.torque, scale),
        breakaway=item.breakaway and max(item.breakaway * scale, torque * (1 + 1e-15)),
    )
    return replace(drive, clutches=[eased if c is item else c for c in drive.clutches])
