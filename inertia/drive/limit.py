"""The highest torque limit that keeps every link's overload under a given figure."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError, unknown
from . import laws
from .model import Clutch, Drive, Mass
from .results import Motion
from .simulation import simulate
from .steady import steady_load
from .tree import Tree

_STEPS = 16
_PRECISION = 1e-5


@dataclass(frozen=True)
class TorqueLimit:
    name: str  # of the source's mass or the clutch
    max_overload: float
    torque: float | None  # None if no limit is needed, or none will do
    met: bool
    least_torque: float  # what the steady loads need
    motion: Motion  # at that torque; if none will do, at the one that came nearest
    tried: float | None  # the torque of `motion`, if it is limited


def torque_limit(drive: Drive, max_overload: float, name: str | None = None) -> TorqueLimit:
    """Solve for a source's `torque_limit` or a clutch's `torque`.

    Overloads need not rise steadily with the torque. So the search climbs from the torque that
    just carries the loads, and stops at the first that breaks the figure.
    """
    if not 1 <= max_overload < 1e6:
        raise InputError(f"the overload to keep under must be at least 1, not {max_overload:g}")
    item, free = _chosen(drive, name), simulate(drive)
    if free.overload is None:
        raise InputError("no link has a resistance or load beyond it, so none has an overload")
    least, most = _range(drive, item, free)
    if free.overload <= max_overload:
        return TorqueLimit(item.name, max_overload, None, True, least, free, None)
    if most <= least:
        return TorqueLimit(item.name, max_overload, None, False, least, free, None)
    runs = {most: free}

    def excess(torque: float) -> float:
        if torque not in runs:
            if sum(motion.effort for motion in runs.values()) > 4 * drive.effort:
                raise InputError(
                    "the search for a torque limit takes too long; shorten the duration "
                    "or allow more effort"
                )
            runs[torque] = simulate(_limited(drive, item, torque))
        return (runs[torque].overload or 0.0) - max_overload

    safe = None
    for torque in np.geomspace(least * (1 + 1e-3), most, _STEPS).clip(max=most).tolist():
        if excess(torque) > 0:
            if safe is not None:
                safe = _last_safe(excess, safe, torque)
                break
        elif _starts(runs[torque], free):
            safe = torque
    tried = safe or min(runs, key=lambda torque: (not _starts(runs[torque], free), excess(torque)))
    return TorqueLimit(item.name, max_overload, safe, safe is not None, least, runs[tried], tried)


def _starts(limited: Motion, free: Motion) -> bool:
    """Whether everything that turned without the limit also turns with it, and does not stall."""
    return all(
        (mass.max_speed or mass.min_speed or not (other.max_speed or other.min_speed))
        and (mass.final_speed or not other.final_speed)
        for mass, other in zip(limited.masses.values(), free.masses.values(), strict=True)
    )


def _last_safe(excess: Callable[[float], float], safe: float, unsafe: float) -> float:
    while unsafe - safe > _PRECISION * safe:
        gap = unsafe - safe
        guess = safe + gap * excess(safe) / (excess(safe) - excess(unsafe))
        # Try just either side of the straight-line guess, then halve if that gained little.
        for trial in (guess - 0.4 * _PRECISION * safe, guess + 0.4 * _PRECISION * safe, None):
            if trial is None and unsafe - safe > gap / 2:
                trial = (safe + unsafe) / 2
            if trial is not None and safe < trial < unsafe:
                safe, unsafe = (safe, trial) if excess(trial) > 0 else (trial, unsafe)
    return safe


def _chosen(drive: Drive, name: str | None) -> Mass | Clutch:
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
    """From the torque that just carries the steady loads to the one that limits nothing."""
    tree = Tree(drive)
    loads = [
        steady_load(mass, free.masses[mass.name].running_speed or 0.0) * gearing
        for mass, gearing in zip(drive.masses, tree.gearing, strict=True)
    ]
    if isinstance(item, Clutch):
        least = tree.beyond(loads)[item.name] / tree.gearing[tree.shaft(item)]
        least /= laws.largest(item.force) or 1.0
        most = laws.largest(item.torque)
    else:
        alone = sum(mass.is_source for mass in drive.masses) == 1
        least = sum(loads) / tree.gearing[tree.index[item.name]] if alone else 0.0
        most = free.masses[item.name].peak_source_torque or 0.0
    return least or 1e-3 * most, most


def _limited(drive: Drive, item: Mass | Clutch, torque: float) -> Drive:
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
