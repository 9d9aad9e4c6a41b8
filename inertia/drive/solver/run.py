"""Follow a drive from event to event. The time between two events is a stage.

Each stage begins by choosing the piece of each torque law that is in force, and by deciding which
contacts hold (`Run._begin`). That fixes its equations, which a `Stepper` follows to the next event.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..description.laws import LawSegment
from . import effort, gears
from .effort import Budget
from .equations import Equations, Tolerances
from .friction import Flags, Friction
from .network import Network
from .scales import Scales
from .steady import starting_speeds
from .stepping import Batch, Stepper
from .steps import Array
from .transition import Transition

# Events within this share of the base step happen together. The tolerances alone can put a
# hundredth of that between them.
_INSTANT = 1e-7
_ROUNDING = 1e-14  # the relative error of a time, after many steps have been added up
_AFTER_ZERO = 1e-18  # At time zero that error is zero, so this share of the duration is added.
# Transition matrices are kept for reuse, up to about 80 MB.
_MOST_KEPT = 200
_MOST_FLOATS = 1e7
_LARGE_STATE = 60  # A larger drive seldom comes back to the same stage, so none are kept for it.
_SNAPSHOTS = 8  # This many of the first stages are kept, and as many of the longest.
# The friction of rigid gears is settled by trial.
_GEAR_TRIALS = 30
_FRESH_TRIALS = 4  # After these, a contact that has broken away stays so, or the trials could loop.
_GEARS_SETTLED = 8  # They end within an eighth of the torque's tolerance; `settle` allows a half.


@dataclass(frozen=True)
class DriveStatus:
    """Which masses rest, and which contacts are closed or sliding, from `time` on."""

    time: float
    resting: Flags  # of masses
    closed: Flags  # of contacts
    sliding: Array  # of contacts: the sign of the slip


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The `Equations` of a stage with constant torques, and their vector at its start."""

    start: float
    end: float | None  # None for what would follow the run
    rates: Array
    outputs: Array
    vector: Array


class Run:
    """One run of a drive, from its start to its duration.

    Iterating it gives each change of status and each batch of steps, in order of time.
    """

    def __init__(self, network: Network, budget: Budget) -> None:
        """Set the starting speeds, twist the links of a running drive, and begin stage one."""
        self.network = network
        self._budget = budget
        drive = network.drive
        speeds = starting_speeds(drive, network.tree)
        state = np.concatenate([speeds, np.zeros(len(network.springs)), [1.0]])
        self._stepper = Stepper(state, network.columns, self._spend)
        self._cycle = 0
        self.inertia = np.array(drive.inertias())
        self._scales = Scales(network, self.inertia)
        self._friction = Friction(network, self.inertia)
        self._transitions: dict[bytes, Transition] = {}
        self._constants = np.array([law.constant or 0.0 for law in network.laws])
        self._changing = [i for i, law in enumerate(network.laws) if law.constant is None]
        self._in_meshes = np.zeros(len(network.meshes))  # their torques when last settled
        self.carried_off = 0.0  # kinetic energy that left with the inertia taken between cycles
        self.snapshots: list[Snapshot] = []
        if drive.running:
            self._preload()
        self._begin()
        self.first_state = self.state.copy()
        self.first_inertia = self.inertia

    def __iter__(self) -> Iterator[DriveStatus | Batch]:
        """Yield the status of each stage, and then its batches of steps."""
        drive = self.network.drive
        stepper = self._stepper
        while True:
            friction = self._friction
            start = stepper.time
            state = stepper.state
            resting = friction.locking.fixed & (state[: self.network.size] == 0)
            yield DriveStatus(start, resting, self._closed, friction.sliding.copy())
            yield from stepper.follow(
                self._equations, self._transition(), self._scales, self._until()
            )
            if self._equations.constant:
                self._keep(start, stepper.time, state)
            if self._just_after >= drive.duration:
                if not drive.cycle and all(map(_lasts, self._segments.values())):
                    self._keep(
                        stepper.time, None, self._equations.vector(stepper.time, stepper.state)
                    )
                return
            if drive.cycle and (cycle := int(self._just_after / drive.cycle)) > self._cycle:
                self._next_cycle(min(cycle, drive.cycles - 1))
            self._begin()

    @property
    def state(self) -> Array:
        return self._stepper.state

    @property
    def instant(self) -> float:
        """A time too short to matter."""
        return max(_INSTANT * self._scales.step, _ROUNDING * self.network.drive.duration)

    @property
    def _just_after(self) -> float:
        """A time just after now, so that rounding cannot choose a segment that has ended."""
        return self._stepper.time * (1 + _ROUNDING) + _AFTER_ZERO * self.network.drive.duration

    def _keep(self, start: float, end: float | None, vector: Array) -> None:
        """Keep a snapshot of this stage. If there are too many, drop the shortest later one."""
        kept = self.snapshots
        kept.append(Snapshot(start, end, self._equations.rates, self._equations.outputs, vector))
        if len(kept) > 2 * _SNAPSHOTS:
            kept.remove(min(kept[_SNAPSHOTS:], key=lambda s: (s.end or math.inf) - s.start))

    def _next_cycle(self, cycle: int) -> None:
        """Begin a cycle, and account for the energy that leaves with any change of inertia."""
        inertia = np.array(self.network.drive.inertias(cycle))
        self._cycle = cycle
        if (inertia != self.inertia).any():
            self.carried_off += (self.inertia - inertia) @ self.state[: len(inertia)] ** 2 / 2
            self.inertia = inertia
            self._friction.weigh(inertia)
            self._scales = Scales(self.network, inertia)

    def _preload(self) -> None:
        """Twist the links so that the masses start with no acceleration against each other."""
        network = self.network
        state = self.state
        # A gear's loss depends on the sign of its torque, which the pass before has found.
        for _ in range(1 + len(network.meshes)):
            self._begin(backlash=False)
            relative = network.twist @ self._equations.rates[network.speeds]
            wanted = -relative @ self._equations.vector(0.0, state)
            state[network.links] += np.linalg.lstsq(relative[:, network.links], wanted)[0]
            self._friction = Friction(network, self.inertia)
        tolerance = self._scales.tolerances(state).gap
        state[network.links] = gears.with_backlash(network, state[network.links], tolerance)

    def _begin(self, backlash: bool = True) -> None:
        """Choose the segments and settle the contacts for the stage that starts now."""
        network = self.network
        time = self._stepper.time
        state = self.state
        count = len(network.actions)
        constants = self._constants.copy()
        values = self._constants.copy()
        closed = constants != 0
        self._segments: dict[int, LawSegment] = {}
        # A contact is closed unless its law is zero for this whole segment.
        for law in self._changing:
            speed = float(state[network.law_mass[law]])
            segment = self._segments[law] = network.laws[law].segment(self._just_after, speed)
            values[law] = segment.at(time, speed)
            constants[law] = 0.0 if callable(segment.value) else segment.value
            closed[law] = segment.value != 0
        self._closed = closed[count:]
        tolerances = self._scales.tolerances(state)
        state[network.speeds] = self._friction.catch(
            state[network.speeds], self._closed, tolerances.slip
        )
        torques = network.inner_torque @ state[:-1] + values[:count] @ network.push
        if backlash and network.loose:  # Correct for the teeth that do not touch.
            links = gears.teeth(network, state, len(state), tolerances.gap).links @ state
            torques += (network.link_torque @ state[:-1] - links) @ network.twist
        # A contact without a limit has an infinite grip, so any capacity above zero serves for it.
        capacity = np.where(np.isinf(network.grip), 1.0, np.maximum(values[count:], 0.0))
        self._settle(torques, capacity, constants, tolerances, state if backlash else None)

    def _settle(
        self,
        torques: Array,
        capacity: Array,
        constants: Array,
        tolerances: Tolerances,
        state: Array | None,
    ) -> None:
        """Decide which contacts hold, and form the equations of the stage.

        A gear's friction depends on its torque, and in a rigid link that depends on what holds. So
        gears are settled by trial, until the torques assumed are those that follow.
        """
        network = self.network
        unsettled = self._friction
        assumed = self._in_meshes
        for trial in range(_GEAR_TRIALS):
            others = torques
            if network.meshes:
                self._friction = (unsettled if trial < _FRESH_TRIALS else self._friction).trial()
                capacity[network.gear_contacts] = network.gear_friction * np.abs(assumed)
                others = torques - assumed @ network.gear_bias
            self._friction.settle(others, capacity, tolerances.torque)
            signs = np.copysign(1.0, assumed)
            self._equations = Equations(
                network, self._friction, constants, self._segments, tolerances, state, signs
            )
            self._spend(effort.of_event(len(self.state)))
            if not network.meshes:
                return
            columns = [network.column[mesh.link.name] for mesh in network.meshes]
            vector = self._equations.vector(self._stepper.time, self.state)
            self._in_meshes = found = vector @ self._equations.outputs[:, columns]
            allowed = tolerances.torque[network.gear_contacts] / _GEARS_SETTLED
            if (np.abs(found - assumed) * network.gear_friction <= allowed).all():
                return
            assumed = found

    def _transition(self) -> Transition:
        """Return the matrices that advance this stage, reusing those of an earlier equal one."""
        rates = self._equations.rates
        kept = self._transitions
        step = self._scales.step
        transition = Transition(rates[:, : len(rates)], rates[:, len(rates) :], step)
        if len(rates) > _LARGE_STATE:
            return transition
        if len(kept) > _MOST_KEPT or sum(each.floats for each in kept.values()) > _MOST_FLOATS:
            kept.clear()
        return kept.setdefault((rates * step).tobytes(), transition)

    def _until(self) -> float:
        """Return the latest time at which this stage can end."""
        drive = self.network.drive
        cycle_end = (self._cycle + 1) * drive.cycle if drive.cycle else math.inf
        until = min([drive.duration, cycle_end, *(s.until for s in self._segments.values())])
        return max(until, self._just_after)

    def _spend(self, work: float) -> None:
        self._budget.spend(work, self._stepper.time / self.network.drive.duration)


def _lasts(segment: LawSegment) -> bool:
    """Tell whether the torque stays as it is while the speed does."""
    return segment.until == math.inf and (segment.by_speed or not callable(segment.value))
