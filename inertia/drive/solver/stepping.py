"""Advance from one event to the next, on time steps as long as the signals' smoothness allows.

Many equal steps are computed at once, as a batch. If the first step of a batch is too rough, the
steps are halved. If its last steps are very smooth, they are doubled. The stage ends where a guard,
one of the signals that announce an event, goes negative.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from . import effort, steps
from .effort import TooLong
from .equations import Equations
from .scales import Scales
from .steps import COUNT, NODES, Array
from .transition import Transition

# The number of steps in a batch.
_BATCH = 200_000  # A batch holds at most this many numbers, which fit in the processor's cache.
_FIRST_STATES = 160  # A stage's first batch has this many states, which cost no more than one step.
_SMALL_STATE = 25  # For a smaller state, wasted steps cost little, so the batches grow faster.
_MOST_FEEDBACK = 1.5  # Plain iteration converges over a batch of this many time constants.
_FEW_STEPS = 3  # So few steps are faster one at a time, by Newton's method.

# The length of the steps.
_SHORTEST_LEVEL = -70  # A step of 2⁻⁷⁰ of the base step is lost in the rounding of time.
_FAR = 4  # Longer steps are worth considering only if more than this many batches remain.
_LAST_STEPS = 4  # The error of this many last steps predicts that of the next batch.
_ROOM_TO_DOUBLE = 0.1  # If it is under this share of what is allowed, the steps are doubled.
_TRIAL_STEPS = 8  # Only this many are tried at the new length, so that a failure costs little.
_LONGEST_DELAY = 16  # After repeated failures, this many batches pass before the next try.
_JUST_ENDED = -1  # the value of `wait` in the first batch after a delay

_ROUNDED_END = 1 - 4e-16  # A time this close to the end, two units in the last place, is the end.


@dataclass(frozen=True)
class Batch:
    """Time steps in a row. `values` is (16, steps, the network's columns)."""

    starts: Array
    widths: Array
    values: Array


class Stepper:
    """Holds the time and the state of a run, and advances them.

    A step of level L is 2^L times as long as the base step.
    """

    def __init__(self, state: Array, columns: int, spend: Callable[[float], None]) -> None:
        self.time = 0.0
        self.state = state
        self._spend = spend
        self._level = 0
        self._most = max(1, _BATCH // (COUNT * (columns + len(state))))

    def follow(
        self, equations: Equations, transition: Transition, scales: Scales, until: float
    ) -> Iterator[Batch]:
        """Advance to the next event, or to `until`."""
        size = len(self.state)
        count = max(1, _FIRST_STATES // size) if equations.steady else 1
        level = min(self._level, 0)
        wait = 0  # batches to go before longer steps are tried again
        delay = 1  # what `wait` becomes at the next failure
        while True:
            width = scales.step * 2.0**level
            steps_left = math.ceil((until - self.time) / width)
            count = self._affordable(equations, min(count, steps_left, self._most), width)
            times = self.time + width * (np.arange(count) + NODES[:, None])
            with np.errstate(all="ignore"):  # a trial that diverges is thrown away
                vectors = equations.advance(transition, self.state, level, times, self._iterated)
            self._spend(effort.of_batch(count, size, transition.work))
            transition.work = 0.0
            good = 0  # how many of the first steps are accurate enough
            error = math.inf
            if vectors is not None:
                record, guards = equations.observe(vectors, times)
                good = count
                if not equations.steady or level > 0 or steps_left > _FAR * count:
                    errors = equations.error(vectors, record, guards, scales.floor(self.state))
                    error = float(errors[-_LAST_STEPS:].max())
                    if level <= 0:  # the base step always follows the motion itself
                        errors = equations.error(vectors, record, guards, None)
                    good = count if (errors <= 1).all() else int((errors <= 1).argmin())
            if not good:
                # A batch that only failed to converge is first tried with fewer steps.
                if vectors is not None or count == 1:
                    level -= 1
                    wait = delay
                    delay = min(2 * delay, _LONGEST_DELAY)
                if level < _SHORTEST_LEVEL:
                    raise TooLong
                count = max(1, count // 4)
                continue
            assert vectors is not None
            end = steps.first_negative(guards[:, :good])  # a step, and a share of it
            if good == steps_left:
                last = (good - 1, min(1.0, (until - times[0, -1]) / width))
                end = min(end or last, last)
            if end:
                self._level = level + 1
                yield self._cut(times[0], width, vectors, record, *end, until)
                return
            yield Batch(times[0, :good], np.full(good, width), record[:, :good])
            self.time = self.time + good * width
            self.state = vectors[-1, good - 1, :size].copy()
            if self.time >= until:
                return
            wait -= 1
            if error < _ROOM_TO_DOUBLE and wait < 0:
                level += 1
                if wait < _JUST_ENDED:  # the last try at longer steps did not fail
                    delay = 1
                count = min(count, _TRIAL_STEPS)
            elif good == count:
                count *= 4 if size < _SMALL_STATE else 2

    def _affordable(self, equations: Equations, count: int, width: float) -> int:
        """Return `count`, or fewer steps if iterating on so many at once would not converge."""
        if count > 1 and equations.nonlinear:
            feedback = equations.feedback(self.time, self.state) * width
            if feedback * count > _MOST_FEEDBACK:
                count = int(_MOST_FEEDBACK / feedback)
            return count if count > _FEW_STEPS else 1
        return count

    def _cut(
        self,
        starts: Array,
        width: float,
        vectors: Array,
        record: Array,
        step: int,
        share: float,
        until: float,
    ) -> Batch:
        """End the stage part of the way through a step."""
        size = len(self.state)
        last = steps.shortened(np.hstack([vectors[:, step, :size], record[:, step]]), share)
        record[:, step] = last[:, size:]
        widths = np.full(step + 1, width)
        widths[-1] *= share
        end = max(float(starts[step] + widths[-1]), math.nextafter(self.time, math.inf))
        self.time = until if end >= until * _ROUNDED_END else end
        self.state = last[-1, :size].copy()
        return Batch(starts[: step + 1], widths, record[:, : step + 1])

    def _iterated(self, count: int) -> None:
        self._spend(effort.of_iteration(count, len(self.state)))
