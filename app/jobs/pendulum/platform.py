"""The file of a three-position platform test, and its result."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from ....inertia.errors import InputError, error_context
from ....inertia.pendulum.platform import Platform, Solved, Trial
from ....inertia.pendulum.rigs import by_ruler
from ....inertia.quantities import assumed, display
from ....inertia.quantities.estimate import Estimate, Source, Toleranced
from ....inertia.quantities.units import FREQUENCY, SPRING, TIME, Length, Mass, ReadBy
from ...io.logs.reader import LogReading
from ...io.options import text
from ...io.schema import convert, read_toml
from ..job import Result, budget_json
from .oscillation import read_oscillation
from .request import PendulumRequest

MOST_TRIALS = 50


def _period_or_log(given: object) -> float | str:
    """Read a period, or keep the text if it ends like a file's name and so names a log."""
    if isinstance(given, str) and re.search(r"\.[^\W\d]\w{2,4}$", given):
        return given
    period = TIME.parse(given)
    if period <= 1e-15:
        raise InputError("a period must be above zero")
    return period


_Period = Annotated[float | str, ReadBy(_period_or_log)]
_Column = Annotated[str, ReadBy(text)]


@dataclass(frozen=True)
class _TrialKeys:
    a: Length
    b: Length
    periods: tuple[_Period, ...]

    def __post_init__(self) -> None:
        if len(self.periods) != 3:
            raise InputError(
                f"give one for each of 3 positions, not {len(self.periods)}", key="periods"
            )


@dataclass(frozen=True)
class _PlatformKeys:
    spring: Annotated[float, SPRING]
    arm: Length
    empty_period: _Period
    mass: Mass
    length: Length
    width: Length
    trials: tuple[_TrialKeys, ...]
    time: _Column | None = None
    rate: Annotated[float, FREQUENCY] | None = None
    time_unit: str | None = None
    signal: _Column | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for key in ("spring", "arm", "mass", "length", "width"):
            if getattr(self, key) <= 1e-15:
                raise InputError("must be above zero", key=key)
        if not 1 <= len(self.trials) <= MOST_TRIALS:
            raise InputError(f"give from 1 to {MOST_TRIALS}, not {len(self.trials)}", key="trials")


@dataclass(frozen=True)
class _PlatformFile:
    platform: _PlatformKeys


@dataclass(frozen=True, kw_only=True, eq=False)
class PlatformTest(Result):
    """J about the part's centre of mass, and that centre from the corner of its outline."""

    inertia: Estimate
    mass: Estimate
    x: Estimate
    y: Estimate
    empty_period: Estimate
    trials: tuple[tuple[Trial, Solved], ...]
    readings: tuple[LogReading, ...]

    def figures(self) -> dict[str, Any]:
        return {
            "period": self.empty_period.to_json(),
            **_solved_json(Solved(self.inertia, self.x, self.y)),
            "trials": [
                {"periods": [period.to_json() for period in trial.periods], **_solved_json(solved)}
                for trial, solved in self.trials
            ],
            "budget": budget_json(self.inertia),
            "logs": [reading.to_json() for reading in self.readings],
        }


def on_platform(path: Path) -> PlatformTest:
    """Read a platform test from its file, and find J and the centre of mass."""
    content = read_toml(path)
    with error_context(path):
        keys = convert(_PlatformFile, content).platform
        periods = _Periods(keys, path.parent)
        platform, trials = periods.setup()
        for number, trial in enumerate(trials, 1):
            with error_context(f"platform: trials {number}"):
                platform.check(trial)
                if min(each.value for each in trial.periods) <= platform.empty_period.value:
                    raise InputError("each period must be longer than the empty platform's")
        # How far the trials disagree shows how uncertain the periods are, so they are made again.
        scatter = platform.scatter(trials)
        platform, trials = periods.setup(scatter)
        solved = platform.solve(trials)
        if solved.inertia.value < -2 * solved.inertia.u:
            raise InputError(
                f"these readings give J = {display.inertia(solved.inertia.value, 3)}, which no "
                "body has; check the spring, the arm, the mass and the order of the positions"
            )
    longest = max(period.value for trial in trials for period in trial.periods)
    warnings = [warning for reading in periods.readings for warning in reading.warnings]
    return PlatformTest(
        inertia=_with_periods_as_one(solved.inertia),
        mass=platform.mass,
        x=solved.x,
        y=solved.y,
        empty_period=platform.empty_period,
        trials=tuple((trial, platform.solve([trial])) for trial in trials),
        readings=tuple(periods.readings),
        warnings=(
            *warnings,
            *_warnings(keys, solved, scatter / (longest - platform.empty_period.value)),
        ),
        files=(path, *periods.logged),
    )


class _Periods:
    """Turns the file's keys into estimates, reading each log once."""

    def __init__(self, keys: _PlatformKeys, folder: Path) -> None:
        self._keys = keys
        self._folder = folder
        self.logged: dict[Path, Estimate] = {}
        self.readings: list[LogReading] = []

    def setup(self, scatter: float = 0.0) -> tuple[Platform, list[Trial]]:
        """Return the platform and the trials. `scatter` is the least uncertainty of a period."""
        keys = self._keys
        platform = Platform(
            Estimate.of(keys.spring, "spring", assumed.STIFFNESS),
            by_ruler(keys.arm, "arm"),
            self._period(keys.empty_period, "empty period", scatter),
            Estimate.of(keys.mass, "mass", assumed.MASS),
            Estimate.of(keys.length, "length", assumed.LENGTH),
            Estimate.of(keys.width, "width", assumed.LENGTH),
        )
        trials = [
            Trial(
                Estimate.of(trial.a, f"a of trial {n}"),
                Estimate.of(trial.b, f"b of trial {n}"),
                tuple(
                    self._period(p, f"period {n}.{i}", scatter) for i, p in enumerate(trial.periods)
                ),
            )
            for n, trial in enumerate(keys.trials, 1)
        ]
        return platform, trials

    def _period(self, given: float | str, name: str, scatter: float) -> Estimate:
        """Make an estimate of a typed or logged period.

        A period with the part on the platform is at least as uncertain as the trials' `scatter`.
        """
        if isinstance(given, str):
            logged = self._from_log(self._folder / given)
            given = Toleranced(logged.value, logged.u)
        if isinstance(given, Toleranced):
            u = given.u if name == "empty period" else max(given.u, scatter)
            return Estimate.of(Toleranced(given, u), name)
        if len(self._keys.trials) == 1:
            return Estimate.of(given, name, assumed.PERIOD)
        source = Source(name, scatter, f"{scatter:.1g} s, the trials' scatter")
        return Estimate(given, scatter, (source,))

    def _from_log(self, path: Path) -> Estimate:
        """Return the period in a log, which is read only the first time."""
        if path not in self.logged:
            how = {
                key: getattr(self._keys, key)
                for key in ("time", "rate", "time_unit", "signal", "sheet")
            }
            found = read_oscillation(PendulumRequest(log=path.name, **how), path)
            self.logged[path] = found.period
            self.readings.append(found.reading)
        return self.logged[path]


def _with_periods_as_one(inertia: Estimate) -> Estimate:
    """Merge the trials' periods into one line of the uncertainty budget."""
    periods = [source for source in inertia.sources if source.name.startswith("period ")]
    if not periods:
        return inertia
    u = math.hypot(*(source.contribution for source in periods))
    one = Source("periods with the part", u, max(source.assumed for source in periods))
    return replace(inertia, sources=(*(s for s in inertia.sources if s not in periods), one))


def _warnings(keys: _PlatformKeys, solved: Solved, scatter: float) -> Iterator[str]:
    """Warn of trials that disagree, and of a result that no such part could have.

    Here `scatter` is a share of what the part adds to the period.
    """
    if scatter > 0.01:
        yield (
            f"The trials disagree by {100 * scatter:.1f} % of what the part adds to the period; "
            "check each one's offsets and the order of its positions."
        )
    if solved.inertia.u > 0.1 * solved.inertia.value:
        yield "J is a small difference of large terms, uncertain by over 10 %. Use smaller offsets."
    if not (0 <= solved.x.value <= keys.length and 0 <= solved.y.value <= keys.width):
        yield "The centre of mass lies outside the part's outline; check the offsets and spring."
    if solved.inertia.value > keys.mass * (keys.length**2 + keys.width**2) / 4:
        yield "J is more than any body of this mass and outline can have; check the readings."


def _solved_json(solved: Solved) -> dict[str, Any]:
    return {
        "inertia": solved.inertia.to_json(),
        "center_of_mass": [solved.x.value, solved.y.value],
        "center_of_mass_u": [solved.x.u, solved.y.u],
    }
