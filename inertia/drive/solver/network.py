"""A drive as matrices and laws. The state is every mass's speed, then every spring's torque."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..description import laws
from ..description.items import Clutch, Joint, Link, Mass
from ..description.laws import Law
from ..description.model import Drive
from ..description.motor import Supply, when_started
from ..description.tree import Tree
from .steps import Array

# The law of a gear's friction. It is always closed, and its limit comes from its link's torque.
_BY_TORQUE = replace(laws.constant(1.0), size=0.0)


@dataclass(frozen=True)
class Action:
    """A torque on one mass that is given by its law alone. Unlike friction, it cannot stick."""

    role: Literal["source", "load"]
    mass: int
    law: Law


@dataclass(frozen=True)
class Contact:
    """Anything that holds a slip speed at zero with up to a certain torque, and slides beyond it.

    Its slip is Σ factor · speed over its ends, less `offset`. A speed controller is thus a brake
    against a frame that turns, and a rigid link is a clutch that never slips.
    """

    role: Literal["rigid", "source", "resistance", "blows", "brake", "clutch", "gears"]
    name: str
    ends: tuple[tuple[int, float], ...]  # (mass, factor), for one mass or two
    law: Law  # the sliding torque
    grip: float = 1.0  # the torque that it holds, over the sliding torque
    offset: float = 0.0


@dataclass(frozen=True)
class GearMesh:
    """The teeth of a link that loses power; see `gears`. The figures multiply its torque."""

    link: Link
    mass: int
    factor: float  # gives the torque that would oppose the mass if there were no loss
    bias: float  # gives what the loss adds to that, as a mean of both directions of power
    friction: float  # gives the friction torque: half the difference between those directions


class Network:
    """The matrices and laws of one drive, in the form that the solver needs.

    Three matrices have a column for each mass. Times the speeds, `twist` gives each spring's rate
    of twist, and `slip` each contact's slip. `push` gives the sign of each action on its mass.

    A starter remembers when it was switched on, so a network serves only one run.
    """

    def __init__(self, drive: Drive) -> None:
        """Sort the drive into springs, actions and contacts, and build their matrices."""
        self.drive = drive
        self.tree = Tree(drive)
        self.size = len(drive.masses)
        self.springs = [link for link in drive.links if not link.rigid]
        self.stiffness = np.array([link.spring_rate for link in self.springs], float)
        self.damping = np.array([link.damping for link in self.springs], float)
        self.viscous = np.array([mass.viscous for mass in drive.masses], float)
        self.twist = self._rows([self._ends(link) for link in self.springs])
        self.loose = [i for i, link in enumerate(self.springs) if link.backlash]  # with backlash
        self.gaps = np.zeros((len(self.springs), 2))  # the states between which each is free
        for spring in self.loose:
            self.gaps[spring] = self._gap(self.springs[spring], self.stiffness[spring])
        self.meshes = [self._mesh(link) for link in drive.links if link.efficiency < 1]
        masses = list(enumerate(drive.masses))
        self.actions = [a for i, mass in masses for a in _actions(i, mass, drive.cycle)]
        self.contacts = [
            *(
                Contact("rigid", link.name, self._ends(link), laws.constant(1.0), math.inf)
                for link in drive.links
                if link.rigid
            ),
            *(contact for i, mass in masses for contact in _contacts(i, mass, drive.cycle)),
            *map(self._clutch, drive.clutches),
            *(
                Contact("gears", drive.masses[m.mass].name, ((m.mass, 1.0),), _BY_TORQUE)
                for m in self.meshes
            ),
        ]
        self.gear_contacts = slice(len(self.contacts) - len(self.meshes), len(self.contacts))
        self.gear_bias = self._rows([((mesh.mass, mesh.bias),) for mesh in self.meshes])
        self.gear_friction = np.array([mesh.friction for mesh in self.meshes])
        self.slip = self._rows([contact.ends for contact in self.contacts])
        self.offset = np.array([contact.offset for contact in self.contacts], float)
        self.grip = np.array([contact.grip for contact in self.contacts], float)
        self.push = self._rows([((a.mass, 1 if a.role == "source" else -1),) for a in self.actions])
        # Actions first, then contacts.
        self.laws = [a.law for a in self.actions] + [c.law for c in self.contacts]
        self.law_mass = [a.mass for a in self.actions] + [c.ends[0][0] for c in self.contacts]
        self.gearing = np.array(self.tree.gearing)
        # From the state: each link's torque, and the torque that links and drag put on each mass.
        count = len(self.springs)
        self.link_torque = np.hstack([self.damping[:, None] * self.twist, np.eye(count)])
        self.inner_torque = -self.twist.T @ self.link_torque
        self.inner_torque[:, : self.size] -= np.diag(self.viscous)
        self._number_columns()

    def _number_columns(self) -> None:
        """Give each recorded signal its column.

        The speeds come first. Then come the torques of the springs, the contacts and the actions,
        of the dampers in links with backlash, and of each gear mesh on its own mass.
        """
        self.speeds = slice(0, self.size)
        self.links = _after(self.speeds, len(self.springs))
        self.frictions = _after(self.links, len(self.contacts))
        self.torques = _after(self.frictions, len(self.actions))
        self.dampers = _after(self.torques, len(self.loose))
        self.columns: int = self.dampers.stop + len(self.meshes)
        self.mesh_column = {m.link.name: self.dampers.stop + i for i, m in enumerate(self.meshes)}
        self.column = {link.name: self.size + i for i, link in enumerate(self.springs)} | {
            contact.name: self.frictions.start + i
            for i, contact in enumerate(self.contacts)
            if contact.role in ("rigid", "clutch")
        }
        self.controllers = {
            self.frictions.start + i: contact.ends[0][0]
            for i, contact in enumerate(self.contacts)
            if contact.role == "source"
        }
        self.source_column = {mass: column for column, mass in self.controllers.items()} | {
            action.mass: self.torques.start + i
            for i, action in enumerate(self.actions)
            if action.role == "source"
        }

    def _ends(self, joint: Joint) -> tuple[tuple[int, float], ...]:
        """Return the joint's two masses, each with the factor of its speed in the slip."""
        first, second = (self.tree.index[name] for name in joint.between)
        scale = joint.ratio if self.tree.shaft(joint) == first else 1.0
        return (first, scale / joint.ratio), (second, -scale)

    def _gap(self, link: Link, stiffness: float) -> tuple[float, float]:
        """Return the two states between which a link with backlash carries nothing.

        All of the play lies ahead of a start forwards, which is the worst case.
        """
        near = next(branch.near for branch in self.tree.branches if branch.joint is link)
        play = stiffness * link.backlash
        return (0.0, play) if near == self.tree.index[link.between[0]] else (-play, 0.0)

    def _mesh(self, link: Link) -> GearMesh:
        mass, factor = next(end for end in self._ends(link) if end[0] != self.tree.shaft(link))
        low, high = link.efficiency, 1 / link.efficiency
        bias = factor * ((low + high) / 2 - 1)
        friction = abs(factor) * (high - low) / 2
        return GearMesh(link, mass, factor, bias, friction)

    def _rows(self, ends: list[tuple[tuple[int, float], ...]]) -> Array:
        """Return a matrix with one row for each item, which has its factors at its masses."""
        rows = np.zeros((len(ends), self.size))
        for row, pairs in enumerate(ends):
            for mass, factor in pairs:
                rows[row, mass] = factor
        return rows

    def _clutch(self, clutch: Clutch) -> Contact:
        cycle = self.drive.cycle
        law = laws.product(laws.friction(clutch.torque, cycle), laws.friction(clutch.force, cycle))
        law = laws.product(law, laws.schedule(clutch.close, clutch.open, clutch.ramp, cycle))
        grip = clutch.breakaway / laws.largest(clutch.torque) if clutch.breakaway else 1.0
        return Contact("clutch", clutch.name, self._ends(clutch), law, grip)


def _after(previous: slice, count: int) -> slice:
    return slice(previous.stop, previous.stop + count)


def source_law(mass: Mass, cycle: float | None, schedule: Law | None = None) -> Law | None:
    """Return the torque of the source while it is on, or the most that a controller can give.

    A motor goes through its starter if the `schedule` is given.
    """
    if mass.held:
        return laws.constant(mass.torque_limit or 1.0)
    if mass.motor:
        law = Supply(mass.motor, schedule).law if schedule else when_started(mass.motor)
    elif mass.torque_curve:
        law = laws.curve(mass.torque_curve)
    elif mass.torque and mass.target_speed is not None:
        law = laws.friction(mass.torque, cycle)  # This is a controller's limit, and not negative.
    elif mass.torque:
        law = laws.profile(mass.torque, cycle)
    else:
        return None
    return laws.clipped(law, -mass.torque_limit, mass.torque_limit) if mass.torque_limit else law


def _scheduled_source(mass: Mass, cycle: float | None) -> Law | None:
    schedule = laws.schedule(mass.on, mass.off, mass.ramp, cycle)
    law = source_law(mass, cycle, schedule)
    return law and laws.product(law, schedule)


def _actions(index: int, mass: Mass, cycle: float | None) -> Iterator[Action]:
    if not mass.held and mass.target_speed is None and (law := _scheduled_source(mass, cycle)):
        yield Action("source", index, law)
    if mass.load:
        yield Action("load", index, laws.profile(mass.load, cycle))
    if mass.fan:
        yield Action("load", index, laws.square(mass.fan))


def _contacts(index: int, mass: Mass, cycle: float | None) -> Iterator[Contact]:
    """Yield the contacts between one mass and the frame: its controller, loads and brake."""
    ends = ((index, 1.0),)
    speed = mass.speed if mass.held else mass.target_speed
    if speed is not None and (law := _scheduled_source(mass, cycle)):
        grip = math.inf if mass.held and not mass.torque_limit else 1.0
        yield Contact("source", mass.name, ends, law, grip, speed)
    if mass.resistance:
        grip = mass.breakaway / laws.largest(mass.resistance) if mass.breakaway else 1.0
        yield Contact("resistance", mass.name, ends, laws.friction(mass.resistance, cycle), grip)
    if mass.load_curve:
        yield Contact("resistance", mass.name, ends, laws.mirrored(mass.load_curve))
    if mass.blows:
        yield Contact("blows", mass.name, ends, laws.pulses(mass.blows))
    if brake := mass.brake:
        applied = laws.schedule(brake.close, brake.open, brake.ramp, cycle)
        law = laws.product(laws.friction(brake.torque, cycle), applied)
        yield Contact("brake", mass.name, ends, law)
