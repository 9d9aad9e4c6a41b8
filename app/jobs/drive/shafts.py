"""A study's shafts as the masses and links of a drive, and the torque that each shaft carries."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from operator import truediv

from ....inertia.drive import Drive, Link, Mass, Motion
from ....inertia.drive.description.motor import steepest_rise
from ....inertia.drive.description.tree import Tree
from ....inertia.drive.questions.shocks import first_swing, jam_torques, torques_by_mass
from ....inertia.drive.questions.uncertainty import MeasuredInput
from ....inertia.quantities.estimate import Estimate, propagate
from ....inertia.transmission import ShaftKeys

# A shaft with nothing on it gets this share of the whole J, since a mass cannot be without any.
_EMPTY_SHAFT = 1e-5
_LEAST_DAMPING = 0.02  # as a share of the critical damping


@dataclass(frozen=True)
class ShaftTorques:
    """What one shaft carries, in N·m.

    Attributes:
        running: The motor's rated torque at this shaft, or the steady load if that is more.
        start: The peak of the start.
        jam: The peak of a jam. It is None unless a stiffness lies between the jam and the motor.
        jammed: The shaft whose jam gives that peak.
        given: The shaft's own `peak_torque`, which takes the place of `start` and `jam`.
    """

    running: float
    start: float
    jam: float | None = None
    jammed: str | None = None
    given: float | None = None

    @property
    def peak(self) -> float:
        """The torque that the shaft and its keys must be checked for."""
        return self.given or max(self.running, self.start, self.jam or 0.0)

    @property
    def peak_from(self) -> str:
        """The source of the peak: "given", "jam" or "start"."""
        if self.given:
            return "given"
        return "jam" if self.jam == self.peak else "start"

    def to_json(self) -> dict[str, float | str | None]:
        return {**vars(self), "peak": self.peak, "peak_from": self.peak_from}


def masses_and_links(
    shafts: Sequence[ShaftKeys], speeds: Mapping[str, Estimate], inertias: Mapping[str, Estimate]
) -> tuple[list[Mass], list[Link]]:
    """Make a mass of each shaft, and a link to it from the shaft that drives it."""
    energy = sum(inertias[name].value * speed.value**2 for name, speed in speeds.items())
    masses = []
    for shaft in shafts:
        inertia: float = MeasuredInput.of(inertias[shaft.name])
        if not inertia:
            inertia = _EMPTY_SHAFT * energy / speeds[shaft.name].value ** 2
        resistance = shaft.resistance or 0.0
        masses.append(
            Mass(shaft.name, inertia, motor=shaft.motor, resistance=resistance, fan=shaft.fan)
        )
    drivers = _drivers(shafts)
    bare_motors = {s.name for s in shafts if s.motor and not inertias[s.name].value}
    links = []
    for shaft in (shaft for shaft in shafts if shaft.name in drivers):
        ends = (drivers[shaft.name], shaft.name)
        link = Link(
            " to ".join(ends),
            ends,
            ratio=MeasuredInput.of(propagate(truediv, speeds[ends[0]], speeds[ends[1]])),
            rigid=True,
            efficiency=shaft.efficiency or 1.0,
        )
        # A spring with no inertia at one end cannot ring, so its peaks would mean nothing.
        if shaft.stiffness and bare_motors.isdisjoint(ends):
            damping = shaft.damping or 0.0
            link = replace(link, rigid=False, stiffness=shaft.stiffness, damping=damping)
        links.append(link)
    return masses, links


def calmed_links(shafts: Sequence[ShaftKeys], drive: Drive) -> tuple[Link, ...]:
    """Return the links, with a damping for each elastic one that was given none.

    The part of a motor's curve that rises with speed feeds any ringing. Without damping, a long
    start would build up peaks that no real machine sees. So each link gets a little of the
    critical damping, and besides that enough to outweigh the steepest rise.
    """
    tree = Tree(drive)
    referred = [j * g**2 for j, g in zip(drive.inertias(), tree.gearing, strict=True)]
    beyond = tree.beyond(referred)
    pairs = zip(drive.masses, tree.gearing, strict=True)
    rise = sum(steepest_rise(mass.motor) * gearing**2 for mass, gearing in pairs if mass.motor)
    in_series = sum(not link.rigid for link in drive.links)
    given = {shaft.name for shaft in shafts if shaft.damping is not None}
    links = []
    for link in drive.links:
        if link.stiffness and link.between[1] not in given:
            square = tree.gearing[tree.shaft(link)] ** 2
            # J1·J2/(J1 + J2) of the inertias on the link's two sides, at the link's own speed.
            reduced = beyond[link.name] * (1 - beyond[link.name] / sum(referred)) / square
            own = 2 * _LEAST_DAMPING * math.sqrt(link.stiffness * reduced)
            # Links in series share the twist, so each needs more to damp the motor as much.
            link = replace(link, damping=own + in_series * rise / square)
        links.append(link)
    return tuple(links)


def _drivers(shafts: Sequence[ShaftKeys]) -> dict[str, str]:
    """Return the shaft that drives each shaft. The motor drives one that states only its speed."""
    drivers = {shaft.name: shaft.driven_by for shaft in shafts if shaft.driven_by}
    motor = next(shaft.name for shaft in shafts if shaft.motor)
    apart = [shaft.name for shaft in shafts if motor not in _driven_from(shaft.name, drivers)]
    return {**dict.fromkeys(apart, motor), **drivers}


def _driven_from(name: str, drivers: Mapping[str, str]) -> set[str]:
    """Return the names of this shaft and of all that it drives, directly or through others."""
    group = {name}
    while more := {shaft for shaft, driver in drivers.items() if driver in group} - group:
        group |= more
    return group


def unjoined_motors(shafts: Sequence[ShaftKeys]) -> list[str]:
    """List the shafts whose motors no `driven_by` joins to the first motor."""
    drivers = {shaft.name: shaft.driven_by for shaft in shafts if shaft.driven_by}
    motors = [shaft.name for shaft in shafts if shaft.motor]
    groups = (_driven_from(shaft.name, drivers) for shaft in shafts)
    first = max((group for group in groups if motors[0] in group), key=len)
    return [name for name in motors if name not in first]


def shaft_torques(
    shafts: Sequence[ShaftKeys], drive: Drive, start: Motion
) -> dict[str, ShaftTorques]:
    """Work out what each shaft carries in service, in the start, and in a jam.

    `start` is the run of the whole start, with `calmed_links`. The first swing after switching
    on, and the jam, are taken from the `drive` itself, which has only the damping that was given.
    """
    tree = Tree(drive)
    gearing = {name: tree.gearing[index] for name, index in tree.index.items()}
    rated = sum(shaft.motor.rated_torque * gearing[shaft.name] for shaft in shafts if shaft.motor)
    starting = torques_by_mass(start)
    switching_on = first_swing(drive)
    jams = {name: jam_torques(drive, name) for name in _able_to_jam(shafts, tree)}
    found = {}
    for shaft in shafts:
        name = shaft.name
        steady = [link.static_torque for link in start.links.values() if link.shaft == name]
        own_motor = start.masses[name].peak_source_torque or 0.0
        peaks = {jammed: torques[name] for jammed, torques in jams.items() if torques}
        worst = max(peaks, key=peaks.__getitem__, default=None)
        found[name] = ShaftTorques(
            running=max([rated / gearing[name], *steady]),
            start=max(starting[name], switching_on.get(name, 0.0), own_motor),
            jam=None if worst is None else peaks[worst],
            jammed=worst,
            given=shaft.peak_torque and float(shaft.peak_torque),
        )
    return found


def _able_to_jam(shafts: Sequence[ShaftKeys], tree: Tree) -> list[str]:
    """List the shafts that can jam.

    They are those with `jams` set, or else those with a resistance, or else those that drive no
    other shaft.
    """
    stated = [shaft.name for shaft in shafts if shaft.jams]
    candidates = [shaft for shaft in shafts if shaft.jams is None and not shaft.motor]
    working = [shaft.name for shaft in candidates if shaft.resistance]
    driving = {tree.masses[branch.near].name for branch in tree.branches}
    last = [shaft.name for shaft in candidates if shaft.name not in driving]
    return stated or working or last
