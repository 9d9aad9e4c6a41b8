"""Following a drive from event to event."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from . import panels
from .flow import Flow
from .friction import Flags, Friction
from .laws import Piece
from .network import Network
from .panels import COUNT, NODES, Array
from .stage import Stage, Tolerances
from .steady import starting_speeds

_OVERSHOOT = 1e-9  # of a limit, before it counts as passed; so every event moves time on
_ROUNDING = 1e-13  # what rounding leaves in each part of the state, relative to the whole
_BATCH = 200_000  # numbers worked on at once


@dataclass(frozen=True)
class Batch:
    """Panels in a row. `values` is (16, panels, the network's columns)."""

    starts: Array
    widths: Array
    values: Array


@dataclass(frozen=True)
class Status:
    """What holds from `time` on."""

    time: float
    resting: Flags  # of masses
    closed: Flags  # of contacts
    sliding: Array  # of contacts: the sign of the slip


class TooLong(Exception):
    """The run would take more than its budget."""


class Budget:
    """Work, counted in seconds of a nominal computer so that results do not depend on the clock."""

    def __init__(self, allowed: float, trial: float, pace: float) -> None:
        """Give up early, too, on spending more than `trial` and `pace` times the share done."""
        self.allowed, self.trial, self.pace, self.spent = allowed, trial, pace, 0.0

    def spend(self, work: float, progress: float) -> None:
        self.spent += work
        if self.spent > min(self.allowed, self.trial + self.pace * progress):
            raise TooLong


class Run:
    """Iterating it gives each change of status and each batch of panels, in order of time."""

    def __init__(self, network: Network, budget: Budget) -> None:
        self.network, self._budget = network, budget
        drive = network.drive
        self.time, self._cycle, self._level = 0.0, 0, 0
        speeds = starting_speeds(drive, network.tree)
        self.state = np.concatenate([speeds, np.zeros(len(network.springs)), [1.0]])
        self.inertia = np.array(drive.inertias())
        self._friction = Friction(network, self.inertia)
        self._flows: dict[bytes, Flow] = {}
        self._constants = np.array([law.constant or 0.0 for law in network.laws])
        self._changing = [i for i, law in enumerate(network.laws) if law.constant is None]
        self.carried_off = 0.0  # kinetic energy that left with the inertia taken between cycles
        self._find_scales()
        if drive.running:
            self._preload()
        else:
            self._begin()
        self.first_state, self.first_inertia = self.state.copy(), self.inertia

    def __iter__(self) -> Iterator[Status | Batch]:
        drive = self.network.drive
        while True:
            friction = self._friction
            resting = friction.locking.fixed & (self.state[: self.network.size] == 0)
            yield Status(self.time, resting, self._closed, friction.sliding.copy())
            yield from self._follow()
            if self._probe >= drive.duration:
                return
            if drive.cycle and (cycle := int(self._probe / drive.cycle)) > self._cycle:
                self._next_cycle(min(cycle, drive.cycles - 1))
            self._begin()

    @property
    def instant(self) -> float:
        """A time too short to matter."""
        return max(1e-7 * self._base, 1e-14 * self.network.drive.duration)

    @property
    def _probe(self) -> float:
        """Just after now, so that rounding cannot choose a piece that has ended."""
        return self.time * (1 + 1e-14) + 1e-18 * self.network.drive.duration

    def _find_scales(self) -> None:
        network, root = self.network, np.sqrt(self.inertia)
        springs = network.twist / root
        elastic = np.sqrt(network.stiffness)[:, None] * springs
        viscous = (springs.T * network.damping) @ springs + np.diag(network.viscous / self.inertia)
        rate = math.sqrt(_norm(elastic.T @ elastic)) + _norm(viscous)
        self._base = min(panels.RADIANS / max(rate, 1e-300), network.drive.duration)
        sizes = np.array([law.size for law in network.laws])
        count = len(network.actions)
        sizes[count:] *= np.isfinite(network.grip)
        # The tolerances scale with the referred torques, and the speed they make in one panel.
        reach = np.abs(network.slip * network.gearing).max(axis=1)
        referred = sizes * np.concatenate([np.abs(network.push) @ network.gearing, reach])
        referred = np.sort(referred[referred > 0]) if referred.any() else np.array([1e-30])
        torque = referred[len(referred) // 2]
        response = self._base / (self.inertia @ network.gearing**2)
        self._torque_tolerance = _OVERSHOOT * np.where(sizes[count:], sizes[count:], torque / reach)
        self._slip_floor = 0.01 * _OVERSHOOT * referred[0] * response * reach
        self._slip_noise = 10 * _ROUNDING * np.abs(network.slip) @ (1 / root)
        twist = np.abs(network.twist * network.gearing).max(axis=1)
        self._floor = 1e-10 * torque * np.concatenate([response * network.gearing, 1 / twist])
        self._weights = np.concatenate([root, network.stiffness**-0.5, [0.0]])
        noise = np.abs(network.link_torque) @ (1 / self._weights[:-1])
        self._noise = _ROUNDING * np.concatenate([1 / root, noise])

    def _next_cycle(self, cycle: int) -> None:
        inertia = np.array(self.network.drive.inertias(cycle))
        self._cycle = cycle
        if (inertia != self.inertia).any():
            self.carried_off += (self.inertia - inertia) @ self.state[: len(inertia)] ** 2 / 2
            self.inertia = inertia
            self._friction.weigh(inertia)
            self._find_scales()

    def _preload(self) -> None:
        """Twist the links so that the masses start with no acceleration against each other."""
        network = self.network
        self._begin()
        size, one = network.size, len(self.state) - 1
        relative = network.twist @ self._stage.rates[:size]
        inputs = [
            p.at(0.0, self._speed_for(i)) for i, p in self._pieces.items() if callable(p.value)
        ]
        wanted = -relative @ np.concatenate([self.state, inputs])
        self.state[size:one] = np.linalg.lstsq(relative[:, size:one], wanted)[0]
        self._friction = Friction(network, self.inertia)
        self._begin()

    def _speed_for(self, law: int) -> float:
        return float(self.state[self.network.law_mass[law]])

    def _begin(self) -> None:
        """Choose the pieces and settle the contacts for the stage that starts now."""
        network, friction, state = self.network, self._friction, self.state
        count = len(network.actions)
        self._pieces: dict[int, Piece] = {
            law: network.laws[law].piece(self._probe, self._speed_for(law))
            for law in self._changing
        }
        constants, values = self._constants.copy(), self._constants.copy()
        closed = constants != 0
        for law, piece in self._pieces.items():
            values[law] = piece.at(self.time, self._speed_for(law))
            constants[law] = 0.0 if callable(piece.value) else piece.value
            closed[law] = piece.value != 0
        self._closed = closed[count:]
        slip = self._slip_floor + self._slip_noise * self._magnitude()
        state[: network.size] = friction.catch(state[: network.size], self._closed, slip)
        torques = network.inner_torque @ state[:-1] + values[:count] @ network.push
        # A closed contact without a limit keeps its infinite one; an open one has none to keep.
        capacity = np.where(np.isinf(network.grip), 1.0, np.maximum(values[count:], 0.0))
        friction.settle(torques, capacity, self._torque_tolerance)
        tolerances = Tolerances(self._torque_tolerance, slip)
        self._stage = Stage(network, friction, constants, self._pieces, tolerances)
        self._spend(4e-4 + 3e-8 * len(state) ** 2)

    def _magnitude(self) -> float:
        """The square root of twice the stored energy."""
        weighted = self.state * self._weights
        return math.sqrt(weighted @ weighted)

    def _flow(self) -> Flow:
        rates = self._stage.rates
        flow = Flow(rates[:, : len(rates)], rates[:, len(rates) :], self._base)
        if len(rates) > 60:  # a large drive seldom comes back to the same stage
            return flow
        if len(self._flows) > 200 or sum(flow.floats for flow in self._flows.values()) > 1e7:
            self._flows.clear()
        return self._flows.setdefault((rates * self._base).tobytes(), flow)

    def _until(self) -> float:
        drive = self.network.drive
        cycle_end = (self._cycle + 1) * drive.cycle if drive.cycle else math.inf
        until = min([drive.duration, cycle_end, *(piece.until for piece in self._pieces.values())])
        return max(until, self._probe)

    def _follow(self) -> Iterator[Batch]:
        """Advance to the next event, on panels as long as the signals' smoothness allows."""
        stage, flow, until = self._stage, self._flow(), self._until()
        size = len(self.state)
        most = max(1, _BATCH // (COUNT * (self.network.columns + size)))
        count, level = max(1, 160 // size) if stage.steady else 1, min(self._level, 0)
        wait, patience = 0, 1  # batches to go before longer panels are tried again
        while True:
            width = self._base * 2.0**level
            left = math.ceil((until - self.time) / width)
            count = self._affordable(min(count, left, most), width)
            times = self.time + width * (np.arange(count) + NODES[:, None])
            with np.errstate(all="ignore"):  # a trial that diverges is thrown away
                vectors = stage.advance(flow, self.state, level, times, self._spend_on_iteration)
            self._spend(2e-4 + 1e-10 * flow.work + count * (size + 10) * (4e-7 + 6e-9 * size))
            flow.work = 0.0
            good, error = 0, math.inf
            if vectors is not None:
                record, guards = stage.observe(vectors, times)
                good, error = self._smooth(vectors, record, guards, level, left > 4 * count)
            if not good:
                if vectors is not None or count == 1:
                    level, wait, patience = level - 1, patience, min(2 * patience, 16)
                if level < -70:
                    raise TooLong
                count = max(1, count // 4)
                continue
            assert vectors is not None
            end = panels.first_crossing(guards[:, :good])
            if good == left:
                last = (good - 1, min(1.0, (until - times[0, -1]) / width))
                end = min(end or last, last)
            if end:
                self._level = level + 1
                yield self._cut(times[0], width, vectors, record, *end, until)
                return
            yield Batch(times[0, :good], np.full(good, width), record[:, :good])
            self.time, self.state = self.time + good * width, vectors[-1, good - 1, :size].copy()
            if self.time >= until:
                return
            wait -= 1
            if error < 0.1 and wait < 0:
                level, patience = level + 1, patience if wait == -1 and patience > 1 else 1
                count = min(count, 8)
            elif good == count:
                count *= 4 if size < 25 else 2

    def _affordable(self, count: int, width: float) -> int:
        """Fewer panels, if iterating on so many at once would not converge."""
        if count > 1 and self._stage.nonlinear:
            feedback = self._stage.feedback(self.time, self.state) * width
            count = min(count, int(1.5 / max(feedback, 1e-9)))
            return count if count > 3 else 1
        return count

    def _smooth(
        self, vectors: Array, record: Array, guards: Array, level: int, far_to_go: bool
    ) -> tuple[int, float]:
        """How many of the panels are accurate, and the error of the last."""
        count = vectors.shape[1]
        if self._stage.steady and level <= 0 and not far_to_go:
            return count, math.inf
        floor = self._floor + self._noise * self._magnitude()
        errors = self._stage.error(vectors, record, guards, floor)
        passed = (errors if level > 0 else self._stage.error(vectors, record, guards, None)) <= 1
        return count if passed.all() else int(passed.argmin()), float(errors[-4:].max())

    def _cut(
        self,
        starts: Array,
        width: float,
        vectors: Array,
        record: Array,
        panel: int,
        share: float,
        until: float,
    ) -> Batch:
        """End the stage part of the way through a panel."""
        size = len(self.state)
        last = panels.shortened(np.hstack([vectors[:, panel, :size], record[:, panel]]), share)
        record[:, panel] = last[:, size:]
        widths = np.full(panel + 1, width)
        widths[-1] *= share
        end = max(float(starts[panel] + widths[-1]), math.nextafter(self.time, math.inf))
        self.time, self.state = until if end >= until * (1 - 4e-16) else end, last[-1, :size].copy()
        return Batch(starts[: panel + 1], widths, record[:, : panel + 1])

    def _spend_on_iteration(self, count: int) -> None:
        self._spend(8e-5 + count * len(self.state) * 1e-7)

    def _spend(self, work: float) -> None:
        self._budget.spend(work, self.time / self.network.drive.duration)


def _norm(symmetric: Array) -> float:
    """A bound on the largest eigenvalue, by Gershgorin's circles."""
    return float(np.abs(symmetric).sum(axis=1).max())
