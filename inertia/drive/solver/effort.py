"""The work of a run, in seconds of a nominal computer, so that no result depends on the clock.

The costs are fits to timings on one core: an overhead for each call, and a part for its arrays.
"""


class TooLong(Exception):
    """The run would take more than its budget."""


class Budget:
    """Counts the work of a run, and raises TooLong when it is more than is allowed."""

    def __init__(self, allowed: float, trial: float, pace: float) -> None:
        """Allow a run this much work in all.

        A run that is clearly too slow gives up earlier: it may spend `trial` to get going, and
        `pace` times the share of the duration that it has covered.
        """
        self.allowed = allowed
        self.trial = trial
        self.pace = pace
        self.spent = 0.0

    def spend(self, work: float, progress: float) -> None:
        self.spent += work
        if self.spent > min(self.allowed, self.trial + self.pace * progress):
            raise TooLong


def of_event(size: int) -> float:
    """Return the work of settling the contacts and forming the equations, for this state size."""
    return 4e-4 + 3e-8 * size**2


def of_batch(count: int, size: int, multiplications: float) -> float:
    """Return the work of `count` steps for this state size, and of building their matrices."""
    return 2e-4 + 1e-10 * multiplications + count * (size + 10) * (4e-7 + 6e-9 * size)


def of_iteration(count: int, size: int) -> float:
    """Return the work of one more pass over `count` steps, for torques that depend on speed."""
    return 8e-5 + count * size * 1e-7


def of_recording(values: int, splits: int) -> float:
    """Return the work of recording so many values, with so many splits to find their peaks."""
    return 1e-6 * splits + 2.5e-8 * values
