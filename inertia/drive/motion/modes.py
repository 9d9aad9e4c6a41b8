"""Undamped natural frequencies and mode shapes, and how near they lie to orders of the speed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..description.model import Drive
from ..solver.friction import Locking
from ..solver.network import Network


@dataclass(frozen=True)
class Mode:
    """One way in which a drive vibrates.

    Attributes:
        frequency: In rad/s.
        shape: Each mass's own angle; the largest is 1.
        link: The one that holds most of the strain energy.
    """

    frequency: float
    shape: dict[str, float]
    link: str


@dataclass(frozen=True)
class Margin:
    """An order of the reference shaft's speed against the natural frequency nearest to it."""

    order: float
    mode: int  # counted from 1
    critical_speed: float  # of the shaft, at which the two meet
    margin: float  # (running − critical) / critical: negative below the resonance


def natural_modes(drive: Drive, *, locked: bool = True) -> tuple[Mode, ...]:
    """Find the undamped modes, lowest first, in rad/s. Held masses stand still.

    Args:
        drive: It needs no duration.
        locked: Whether every clutch is locked, or none.

    Example:
        >>> from gyradius.inertia.drive import Drive, Link, Mass
        >>> masses = [Mass("motor", 0.01, torque=10), Mass("rotor", 0.03, resistance=2)]
        >>> drive = Drive(masses, [Link("belt", ("motor", "rotor"), 1000)], duration=0.1)
        >>> round(natural_modes(drive)[0].frequency, 1)
        365.1
    """
    network = Network(drive)
    inertia = np.array(drive.inertias())
    joined = [
        index
        for index, contact in enumerate(network.contacts)
        if contact.role == "rigid"
        or (contact.role == "clutch" and locked)
        or (contact.role == "source" and drive.masses[contact.ends[0][0]].held)
    ]
    locking = Locking(network, inertia, joined)
    # Each group of masses that turn together and are free is one degree of freedom.
    shapes = (locking.group[:, None] == np.unique(locking.group[~locking.fixed])).astype(float)
    shapes *= network.gearing[:, None]
    shapes /= np.sqrt(inertia @ shapes**2)
    # The singular values of √K / √M are the frequencies, and keep twice the digits of eigenvalues.
    strains = np.sqrt(network.stiffness)[:, None] * network.twist @ shapes
    if not strains.size:
        return ()
    energies, frequencies, vectors = np.linalg.svd(strains, full_matrices=False)
    modes = []
    for index in np.flatnonzero(frequencies > 1e-13 * frequencies[0])[::-1]:
        shape = shapes @ vectors[index]
        shape = shape / shape[np.abs(shape).argmax()] + 0.0
        named = dict(zip((mass.name for mass in drive.masses), shape.tolist(), strict=True))
        link = network.springs[np.abs(energies[:, index]).argmax()].name
        modes.append(Mode(float(frequencies[index]), named, link))
    return tuple(modes)


def margins(modes: Sequence[Mode], speed: float, orders: Sequence[float]) -> tuple[Margin, ...]:
    """Return the margin of each order of the speed to the natural frequency nearest to it."""

    def nearest(order: float) -> Margin:
        criticals = [mode.frequency / order for mode in modes]
        every = [Margin(order, n, at, abs(speed) / at - 1) for n, at in enumerate(criticals, 1)]
        return min(every, key=lambda margin: abs(margin.margin))

    return tuple(map(nearest, orders)) if modes else ()
