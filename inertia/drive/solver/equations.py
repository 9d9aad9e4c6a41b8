"""The equations of a drive between two events, while no contact or torque law changes its state.

Everything of interest is then linear in one vector. It holds the speeds, the springs' torques, a
constant 1, and the values of the torque laws that vary. So each torque or rate is written as a row,
whose product with that vector gives its value. In the code, `one` is the column of the constant.

The guards are such rows too. Each is a signal that goes negative when the next event is due.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..description.laws import LawSegment
from . import steps
from .friction import Friction
from .gears import Teeth, teeth
from .network import Network
from .steps import Array
from .transition import Transition

_ACCURACY = 1e-8  # the roughness allowed in a step, relative to its signal


@dataclass(frozen=True)
class Tolerances:
    """How far past its limit a contact goes before it counts as an event."""

    torque: Array
    slip: Array
    gap: Array  # of each elastic link


class Equations:
    """The linear equations of one stage: the state's rates, and the outputs that are recorded."""

    def __init__(
        self,
        network: Network,
        friction: Friction,
        constants: Array,
        segments: dict[int, LawSegment],
        tolerances: Tolerances,
        state: Array | None,
        signs: Array,
    ) -> None:
        """Build the matrices for the contacts as `friction` has settled them.

        `constants` has every law's value, or 0 where it varies. `segments` has the piece of each
        changing law that is in force. `state` tells which teeth touch across their backlash, and
        `signs` are those of the torques in the gear meshes.
        """
        self._network = network
        self._varying = [
            (law, segment) for law, segment in segments.items() if callable(segment.value)
        ]
        self._margins = [
            (network.law_mass[law], m) for law, p in segments.items() for m in p.margins
        ]
        self._masses = [network.law_mass[law] for law, _ in self._varying]
        self._sizes = np.array([network.laws[law].size or 1.0 for law, _ in self._varying])
        self.nonlinear = any(segment.by_speed for _, segment in self._varying)
        self.constant = not self._varying  # No torque law varies in this stage.
        self.steady = self.constant and not self._margins  # Nor can a speed end a law's segment.

        size = network.size
        one = network.link_torque.shape[1]
        width = one + 1 + len(self._varying)
        # The torque of a rigid link with friction is an unknown, with a column until it is solved.
        whole = width + sum(mesh.link.rigid for mesh in network.meshes)
        values = np.zeros((len(network.laws), whole))
        values[:, one] = constants
        for column, (law, _) in enumerate(self._varying, one + 1):
            values[law, column] = 1.0
        actions = values[: len(network.actions)]  # the torques of sources and loads
        capacity = values[len(network.actions) :]  # the torque of each contact while it slides
        gears = teeth(network, state, whole, tolerances.gap)

        # The net torque on each mass, at first without the contacts.
        net = np.zeros((size, whole))
        net[:, :one] = network.inner_torque
        net[:, one:] = network.push.T @ actions[:, one:]
        for spring in network.loose:
            net[:, :one] += np.outer(network.twist[spring], network.link_torque[spring])
            net -= np.outer(network.twist[spring], gears.links[spring])
        if network.meshes:
            meshes = _mesh_torques(network, gears, width)
            capacity[network.gear_contacts] = (signs * network.gear_friction)[:, None] * meshes
            net -= network.gear_bias.T @ meshes

        # A sliding contact carries its capacity. A locked one carries whatever keeps it locked.
        locked = friction.locking.locked
        carried = friction.share[:, None] * capacity
        carried[locked] = 0.0
        first = 0 if network.meshes else one  # Only gears' friction depends on the state.
        net[:, first:] -= network.slip.T @ carried[:, first:]
        carried[locked] = friction.locking.reaction @ net
        rates = np.zeros((one + 1, whole))
        rates[:size] = friction.locking.mobility @ net
        rates[size:one, :size] = network.stiffness[:, None] * network.twist

        guards = _guards(network, friction, capacity, carried, tolerances)
        guards += [guard[None] for guard in gears.guards]
        ends = np.empty((0, whole))
        if network.meshes:
            guards.append(capacity[network.gear_contacts].copy())  # until a torque changes sign
            guards[-1][:, one] += tolerances.torque[network.gear_contacts]
            carried[network.gear_contacts] += network.gear_bias.sum(axis=1)[:, None] * meshes
            factors = np.array([[mesh.factor] for mesh in network.meshes])
            ends = carried[network.gear_contacts] + factors * meshes
        outputs = np.concatenate(
            [np.eye(size, whole), gears.links, carried, actions, gears.dampers, ends, *guards]
        )
        if whole > width:  # Solve for the rigid gears' torques, and substitute them.
            rigid = outputs[[network.column[m.link.name] for m in network.meshes if m.link.rigid]]
            solved = np.linalg.solve(np.eye(len(rigid)) - rigid[:, width:], rigid[:, :width])
            rates, outputs = (a[:, :width] + a[:, width:] @ solved for a in (rates, outputs))
        self.rates = rates
        self.outputs = outputs.T

    def vector(self, time: float, state: Array) -> Array:
        """Return the state, followed by the present value of each law that varies."""
        inputs = [
            s.at(time, state[mass])
            for (_, s), mass in zip(self._varying, self._masses, strict=True)
        ]
        return np.concatenate([state, inputs]) if inputs else state.copy()

    def advance(
        self,
        transition: Transition,
        state: Array,
        level: int,
        times: Array,
        spend: Callable[[int], None],
    ) -> Array | None:
        """Return the vector at `times`, as (16, steps, width).

        Torques that depend on speed are found by iteration: the speeds follow from the torques, and
        the torques again from the speeds. The result is None if the steps are too long for that to
        converge.
        """
        if not self._varying:
            return transition.free(state, level, times.shape[1])
        inputs = self._inputs(
            times, np.broadcast_to(state[self._masses], (*times.shape, len(self._masses)))
        )
        for _ in range(8 if times.shape[1] == 1 else 30):
            states = transition.forced(state, level, inputs)
            if not self.nonlinear:
                return np.concatenate([states, inputs], axis=2)
            spend(times.shape[1])
            speeds = states[:, :, self._masses]
            wanted = self._inputs(times, speeds)
            change: Array = wanted - inputs
            error = np.abs(change / self._sizes).max()
            if error < 1e-10 * max(1.0, np.abs(wanted / self._sizes).max()):
                return np.concatenate([states, inputs], axis=2)
            if not error < 1e12:
                break
            if times.shape[1] == 1:  # One long step needs Newton's method. Short steps do not.
                slopes = self._slopes(times, speeds, wanted).reshape(-1, 1)
                matrix = np.eye(change.size) - slopes * transition.response(level, self._masses)
                change.flat[:] = np.linalg.solve(matrix, change.ravel())
            inputs = inputs + change
        return None

    def feedback(self, time: float, state: Array) -> float:
        """Return the rate, in 1/s, at which the torques that depend on speed act back on it."""
        times = np.full((1, 1), time)
        speeds = state[self._masses].reshape(1, 1, -1)
        slopes = self._slopes(times, speeds, self._inputs(times, speeds)).ravel()
        mobility = self.rates[self._masses, len(self.rates) :].diagonal()
        return float(np.abs(slopes * mobility).sum())

    def _inputs(self, times: Array, speeds: Array) -> Array:
        """Return the value of each varying law at these times and speeds."""
        inputs = np.empty(speeds.shape)
        for column, (_, segment) in enumerate(self._varying):
            inputs[:, :, column] = segment.at(times, speeds[:, :, column])
        return inputs

    def _slopes(self, times: Array, speeds: Array, inputs: Array) -> Array:
        """Return the derivative of each varying law by its speed, as a finite difference."""
        step = 1e-8 * (1 + np.abs(speeds))
        return (self._inputs(times, speeds + step) - inputs) / step

    def observe(self, vectors: Array, times: Array) -> tuple[Array, Array]:
        """Return the record's columns, and the guards: signals that go negative at an event."""
        outputs = (vectors.reshape(-1, vectors.shape[2]) @ self.outputs).reshape(*times.shape, -1)
        record = outputs[:, :, : self._network.columns]
        guards = outputs[:, :, self._network.columns :]
        if self._margins:
            margins = [margin(times, vectors[:, :, mass]) for mass, margin in self._margins]
            guards = np.dstack([guards, *margins])
        return record, guards

    def error(self, vectors: Array, record: Array, guards: Array, floor: Array | None) -> Array:
        """Return each step's error, divided by the error that is allowed. Over 1, a step is too
        long.

        The error is judged by how rough the signals' polynomials are. `floor` is what may be
        neglected in the speeds and the links' torques. If it is None, only the laws are judged.
        """
        signals = [vectors[:, :, len(self.rates) :] / self._sizes]
        signals.append(guards[:, :, guards.shape[2] - len(self._margins) :])
        laws = np.concatenate(signals, axis=2)
        ratios = [steps.roughness(laws) / (_ACCURACY * np.maximum(1.0, np.abs(laws[0])))]
        if floor is not None:
            motion = record[:, :, : len(floor)]
            ratios.append(
                steps.roughness(motion) / (_ACCURACY * np.abs(motion).max(axis=0) + floor)
            )
        return np.concatenate(ratios, axis=1).max(axis=1, initial=0.0)


def _mesh_torques(network: Network, gears: Teeth, width: int) -> Array:
    """Return the rows that give the torque in each link whose teeth lose power."""
    rows = np.zeros((len(network.meshes), gears.links.shape[1]))
    unknowns = iter(range(width, rows.shape[1]))
    for row, mesh in enumerate(network.meshes):
        if mesh.link.rigid:
            rows[row, next(unknowns)] = 1.0
        else:
            rows[row] = gears.links[network.column[mesh.link.name] - network.size]
    return rows


def _guards(
    network: Network, friction: Friction, capacity: Array, carried: Array, tolerances: Tolerances
) -> list[Array]:
    """Return the signals that go negative when a locked contact slips, or a slip runs out."""
    one = network.link_torque.shape[1]
    locked = np.array(friction.locking.locked, int)
    locked = locked[np.isfinite(network.grip[locked])]
    limit = network.grip[locked, None] * capacity[locked]
    limit[:, one] += tolerances.torque[locked]
    (moving,) = (friction.sliding * ~friction.locking.bound).nonzero()
    signs = friction.sliding[moving]
    slip = np.zeros((len(moving), capacity.shape[1]))
    slip[:, : network.size] = signs[:, None] * network.slip[moving]
    slip[:, one] = tolerances.slip[moving] - signs * network.offset[moving]
    return [limit - carried[locked], limit + carried[locked], slip]
