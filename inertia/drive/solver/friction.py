"""Decide which contacts hold and which slide, for all of them at once.

A contact is a clutch, a brake, a resistance or anything else that can stick or slip. By Gauss's
principle the contacts' torques, each within its limit, make the accelerations least. That convex
problem is solved by the active-set method of bounded least squares (Stark and Parker, Computational
Statistics 10, 1995).

A contact *holds* if it has no slip. It is *locked* if it holds and its torque is an unknown of the
equations. More contacts may hold than are needed, as when a closed clutch joins two resting masses.
The spare ones are not locked, and keep a fixed share of their limit.
"""

import copy
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .network import Network
from .steps import Array

Flags = NDArray[np.bool_]


class Locking:
    """The rigid groups of masses that some locked contacts make.

    A group is `fixed` if a contact ties it to the frame or to a set speed. A contact that would add
    no constraint is left out of `locked`.
    """

    def __init__(self, network: Network, inertia: Array, wanted: Iterable[int]) -> None:
        """Lock the `wanted` contacts in order, and merge the groups that each one joins."""
        self._network = network
        self._inertia = inertia
        group = list(range(network.size))
        members = [[mass] for mass in group]
        gearing = network.tree.gearing
        pinned: dict[int, float] = {}  # a group's speed, referred to the root, if it is fixed
        self.locked: list[int] = []
        for index in wanted:
            contact = network.contacts[index]
            first, last = group[contact.ends[0][0]], group[contact.ends[-1][0]]
            if first in pinned and last in pinned:
                continue
            self.locked.append(index)
            if len(contact.ends) == 1:
                pinned[first] = contact.offset / gearing[contact.ends[0][0]]
                continue
            kept, merged = (last, first) if last in pinned else (first, last)
            for mass in members[merged]:
                group[mass] = kept
            members[kept] += members[merged]
        self.group = np.array(group)
        self.fixed: Flags = np.array([g in pinned for g in group])
        self._fixed_speeds = network.gearing * [pinned.get(g, 0.0) for g in group]

    @cached_property
    def mobility(self) -> Array:
        """The matrix from the torques on the masses to their accelerations."""
        gearing = self._network.gearing
        referred = np.bincount(self.group, self._inertia * gearing**2)[self.group]
        together = self.group[:, None] == self.group
        return together * np.outer(gearing * ~self.fixed / referred, gearing)

    @cached_property
    def reaction(self) -> Array:
        """The matrix from the torques on the masses to those in the locked contacts."""
        gearing = self._network.gearing
        rows = self._network.slip[self.locked] * gearing  # These are referred to the root.
        factors = np.abs(rows).max(axis=1, keepdims=True)
        rows = rows / factors
        # The contacts carry the part of the torques that does not go into acceleration.
        unspent = np.eye(len(gearing)) - self._inertia[:, None] * self.mobility
        # If each contact holds just one mass, the rows are orthonormal and need no solving.
        if np.count_nonzero(rows) > len(rows):
            rows = np.linalg.solve(rows @ rows.T, rows)
        return (rows * gearing / factors) @ unspent

    @cached_property
    def bound(self) -> Flags:
        """The contacts whose slip cannot change, because every end of them is fixed."""
        return np.abs(self._network.slip) @ ~self.fixed == 0

    def aligned(self, speeds: Array) -> Array:
        """Return the speeds with no slip at all in the locked contacts, and the same momentum."""
        return self.mobility @ (self._inertia * speeds) + self._fixed_speeds


class Friction:
    """The state of every contact. One that is not locked carries `share` of its sliding torque."""

    def __init__(self, network: Network, inertia: Array) -> None:
        self._network = network
        count = len(network.contacts)
        self.share = np.zeros(count)
        self.sliding = np.zeros(count)  # the sign of the slip; 0 if it holds or is open
        self.holding: Flags = np.isinf(network.grip)
        self.weigh(inertia)
        self.locking = self._locking([])

    def trial(self) -> "Friction":
        """Return a copy that can be settled without changing this one."""
        twin = copy.copy(self)
        twin.share = self.share.copy()
        twin.sliding = self.sliding.copy()
        twin.holding = self.holding.copy()
        return twin

    def weigh(self, inertia: Array) -> None:
        """Take new inertias, and forget the lockings that were worked out with the old ones."""
        self._inertia = inertia
        self._lockings: dict[tuple[int, ...], Locking] = {}

    def _locking(self, wanted: list[int]) -> Locking:
        key = tuple(wanted)
        if key not in self._lockings:
            if len(self._lockings) * self._network.size**2 > 2e6:
                self._lockings.clear()
            self._lockings[key] = Locking(self._network, self._inertia, wanted)
        return self._lockings[key]

    def catch(self, speeds: Array, closed: Flags, tolerance: Array) -> Array:
        """Mark as holding each closed contact whose slip has reached zero, and lock what can be.

        It returns the speeds with the last trace of those slips removed. That may stop the slip in
        other contacts, so it repeats until nothing changes.
        """
        network = self._network
        was_locked = self.locking.locked
        unlimited = np.isinf(network.grip)
        near = np.where(self.sliding == 0, tolerance, 1e-3 * tolerance)
        holding = self.holding & closed
        first = True
        while True:
            slip = network.slip @ speeds - network.offset
            caught = holding | closed & ((np.abs(slip) <= near) | (slip * self.sliding < 0))
            if not first and (caught == holding).all():
                break
            holding = caught
            first = False
            # Contacts without a limit lock first, then those that were locked, and then the rest.
            rank = np.where(unlimited, 0, 2)
            rank[was_locked] = np.minimum(rank[was_locked], 1)
            order = rank.argsort(kind="stable")
            self.locking = self._locking(order[holding[order]].tolist())
            speeds = self.locking.aligned(speeds)
        self.holding = holding
        self.sliding = np.sign(slip) * (closed & ~holding)
        self.share = np.where(holding, self.share, self.sliding)
        return speeds

    def settle(self, torques: Array, capacity: Array, tolerance: Array) -> None:
        """Release the contacts that cannot hold under these other `torques` on the masses.

        `capacity` is each contact's sliding torque. It holds up to its `grip` times that.
        """
        grip = self._network.grip.copy()
        while True:
            self._solve(torques, capacity, grip, tolerance)
            loose = self.holding & ~self.locking.bound
            loose[self.locking.locked] = False
            # One that has broken away drops to its sliding torque, which may free others.
            if not (grip[loose] > 1).any():
                break
            grip[loose] = 1.0
            self.share = self.share.clip(-grip, grip)
        self.sliding[loose] = np.sign(self.share[loose])
        self.holding &= ~loose

    def _solve(self, torques: Array, capacity: Array, grip: Array, tolerance: Array) -> None:
        """Lock and release contacts one at a time, until each is within its limit."""
        slip = self._network.slip
        share = self.share
        limit = grip * capacity
        for _ in range(20 + 20 * len(grip)):
            locked = self.locking.locked
            carried = share * capacity
            carried[locked] = 0.0
            net = torques - carried @ slip
            needed = self.locking.reaction @ net
            (over,) = (np.abs(needed) > limit[locked] + tolerance[locked] / 2).nonzero()
            present = share[locked] * capacity[locked]
            step = 1.0
            if over.size:  # Go towards the needed torques, until the first contact is at its limit.
                room = np.sign(needed[over]) * limit[locked][over] - present[over]
                steps = room / (needed - present)[over]
                weakest = over[steps.argmin()]
                step = steps.min()
            reached = (present + step * (needed - present)) / np.maximum(capacity[locked], 1e-200)
            share[locked] = reached.clip(-grip[locked], grip[locked])
            if over.size:
                share[locked[weakest]] = np.sign(needed[weakest]) * grip[locked[weakest]]
                self.locking = self._locking(locked[:weakest] + locked[weakest + 1 :])
            elif (taken := self._able_to_hold(net, grip, tolerance)) is not None:
                self.locking = self._locking([*locked, taken])
            else:
                return

    def _able_to_hold(self, net: Array, grip: Array, tolerance: Array) -> int | None:
        """Find a contact without slip that is not locked, and is not pulled past its limit."""
        spare = self.holding & ~self.locking.bound
        spare[self.locking.locked] = False
        (indices,) = spare.nonzero()
        if not indices.size:
            return None
        rows = self._network.slip[indices]
        moved = rows @ self.locking.mobility
        excess = moved @ net / (moved * rows).sum(axis=1)  # the further torque that would hold it
        share = self.share[indices]
        able = (np.abs(share) < grip[indices]) | (excess * np.sign(share) < -tolerance[indices] / 4)
        return int(indices[able.argmax()]) if able.any() else None
