"""The motion between two events, while the same contacts hold and the same pieces apply.

Everything of interest is then linear in one vector: the state, a constant 1, and the values of the
laws that vary.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from . import panels
from .flow import Flow
from .friction import Friction
from .laws import Piece
from .network import Network
from .panels import Array

_ACCURACY = 1e-8  # the roughness allowed in a panel, relative to its signal


@dataclass(frozen=True)
class Tolerances:
    """How far past its limit a contact goes before it counts as an event."""

    torque: Array
    slip: Array


class Stage:
    def __init__(
        self,
        network: Network,
        friction: Friction,
        constants: Array,
        pieces: dict[int, Piece],
        tolerances: Tolerances,
    ) -> None:
        """`constants` has every law's value, or 0 where it varies; `pieces` is keyed by law."""
        self._network = network
        self._varying = [(law, piece) for law, piece in pieces.items() if callable(piece.value)]
        self._margins = [(network.law_mass[law], m) for law, p in pieces.items() for m in p.margins]
        self._masses = [network.law_mass[law] for law, _ in self._varying]
        self._sizes = np.array([network.laws[law].size or 1.0 for law, _ in self._varying])
        self.nonlinear = any(piece.by_speed for _, piece in self._varying)
        self.steady = not self._varying and not self._margins

        size, one = network.size, network.link_torque.shape[1]
        width = one + 1 + len(self._varying)
        values = np.zeros((len(network.laws), width))
        values[:, one] = constants
        for column, (law, _) in enumerate(self._varying, one + 1):
            values[law, column] = 1.0
        actions, capacity = values[: len(network.actions)], values[len(network.actions) :]

        locked = friction.locking.locked
        carried = friction.share[:, None] * capacity
        carried[locked] = 0.0
        net = np.zeros((size, width))
        net[:, :one] = network.inner_torque
        net[:, one:] = network.push.T @ actions[:, one:] - network.slip.T @ carried[:, one:]
        carried[locked] = friction.locking.reaction @ net
        self.rates = np.zeros((one + 1, width))
        self.rates[:size] = friction.locking.mobility @ net
        self.rates[size:one, :size] = network.stiffness[:, None] * network.twist

        links = np.zeros((one - size, width))
        links[:, :one] = network.link_torque
        guards = _guards(network, friction, capacity, carried, tolerances)
        self._outputs = np.concatenate([np.eye(size, width), links, carried, actions, *guards]).T

    def advance(
        self, flow: Flow, state: Array, level: int, times: Array, spend: Callable[[int], None]
    ) -> Array | None:
        """(16, panels, width): the vector at `times`, or None if the panels are too long for it."""
        if not self._varying:
            return flow.free(state, level, times.shape[1])
        inputs = self._inputs(
            times, np.broadcast_to(state[self._masses], (*times.shape, len(self._masses)))
        )
        for _ in range(8 if times.shape[1] == 1 else 30):
            states = flow.forced(state, level, inputs)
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
            if times.shape[1] == 1:  # Newton's method; a run of short panels does without
                slopes = self._slopes(times, speeds, wanted).reshape(-1, 1)
                matrix = np.eye(change.size) - slopes * flow.response(level, self._masses)
                change.flat[:] = np.linalg.solve(matrix, change.ravel())
            inputs = inputs + change
        return None

    def feedback(self, time: float, state: Array) -> float:
        """The rate, in 1/s, at which the torques that depend on speed act back on it."""
        times, speeds = np.full((1, 1), time), state[self._masses].reshape(1, 1, -1)
        slopes = self._slopes(times, speeds, self._inputs(times, speeds)).ravel()
        mobility = self.rates[self._masses, len(self.rates) :].diagonal()
        return float(np.abs(slopes * mobility).sum())

    def _inputs(self, times: Array, speeds: Array) -> Array:
        inputs = np.empty(speeds.shape)
        for column, (_, piece) in enumerate(self._varying):
            inputs[:, :, column] = piece.at(times, speeds[:, :, column])
        return inputs

    def _slopes(self, times: Array, speeds: Array, inputs: Array) -> Array:
        step = 1e-8 * (1 + np.abs(speeds))
        return (self._inputs(times, speeds + step) - inputs) / step

    def observe(self, vectors: Array, times: Array) -> tuple[Array, Array]:
        """The columns of the record, and the guards: signals that go negative at an event."""
        outputs = (vectors.reshape(-1, vectors.shape[2]) @ self._outputs).reshape(*times.shape, -1)
        record, guards = (
            outputs[:, :, : self._network.columns],
            outputs[:, :, self._network.columns :],
        )
        if self._margins:
            margins = [margin(times, vectors[:, :, mass]) for mass, margin in self._margins]
            guards = np.dstack([guards, *margins])
        return record, guards

    def error(self, vectors: Array, record: Array, guards: Array, floor: Array | None) -> Array:
        """Each panel's roughness over what is allowed.

        `floor` is what may be neglected in speeds and link torques; None takes them as smooth.
        """
        signals = [vectors[:, :, len(self.rates) :] / self._sizes]
        signals.append(guards[:, :, guards.shape[2] - len(self._margins) :])
        laws = np.concatenate(signals, axis=2)
        ratios = [panels.roughness(laws) / (_ACCURACY * np.maximum(1.0, np.abs(laws[0])))]
        if floor is not None:
            motion = record[:, :, : len(floor)]
            ratios.append(
                panels.roughness(motion) / (_ACCURACY * np.abs(motion).max(axis=0) + floor)
            )
        return np.concatenate(ratios, axis=1).max(axis=1, initial=0.0)


def _guards(
    network: Network, friction: Friction, capacity: Array, carried: Array, tolerances: Tolerances
) -> list[Array]:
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
