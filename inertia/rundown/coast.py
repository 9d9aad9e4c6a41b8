"""The coast-downs in a log: where each starts and ends, and from what steady speed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..estimate import Estimate
from ..series import running_median, spread
from .curve import Curve
from .edges import Edges
from .falls import Fall, brief_descents, falls, outline
from .fit import Samples, residuals, screen
from .law import Loss
from .trace import FEWEST, OUTLINE, Trace

MOST_RUNS = 20


@dataclass(frozen=True, eq=False)
class Coast:
    """One coast-down, turned to the positive direction."""

    start: float
    end: float
    cut: float | None  # where the fit stops short of `end`, since the law fails below that speed
    steady: Estimate | None  # the speed at switch-off, if the log shows what came before it
    kept: Trace  # the samples that are fitted
    outliers: int
    samples: Samples
    outline: Trace  # the speed over the whole log

    @property
    def curve(self) -> Curve:
        """The fit to this run alone."""
        return self.samples.guess

    @property
    def top(self) -> float:
        return self.steady.value if self.steady else self.curve.at(self.start)

    @property
    def ceiling(self) -> float:
        """The most that the speed at switch-off can have been, if that fell between two rows."""
        before = self.outline[self.outline.time < self.start - 1e-6 * (self.end - self.start)]
        held = not len(before) or (self.steady and before.values[-1] > 0.9 * self.top)
        return self.top if held else self.curve.at(before.time[-1])

    @property
    def bottom(self) -> float:
        """The lowest speed that is fitted."""
        end = self.cut or self.end
        return self.curve.at(end) if end < self.curve.time_at(0.0) else 0.0

    @property
    def highest(self) -> float:
        """The highest speed that the log holds for a while, coasting or not."""
        speeds = running_median(self.outline.values, max(5, len(self.outline) // 30))
        return float(np.abs(speeds).max())


def find_coasts(
    traces: Sequence[Trace], loss: Loss, start: float | None = None, stop: float | None = None
) -> list[Coast]:
    """The main coast-down and its repeats, in order. `start` and `stop` override the search."""
    window = (-math.inf if start is None else start, math.inf if stop is None else stop)
    inside = [trace for trace in traces if len(trace.between(*window)) >= FEWEST]
    if not inside:
        first, last = min(t.time[0] for t in traces), max(t.time[-1] for t in traces)
        raise InputError(
            f"fewer than {FEWEST} samples lie between `start` and `stop`; "
            f"the log runs from {first:.6g} to {last:.6g} s"
        )
    found: list[tuple[Trace, Trace, Fall]] = []
    for trace in inside:
        whole = outline(trace.speeds())
        if start is None and stop is None:
            found += _search(trace, whole)
        elif own := falls(outline(trace.between(*window).speeds())):
            found.append((trace, whole, max(own, key=lambda fall: fall.merit)))
    if not found:
        raise InputError(
            f"no coast-down: the speed never falls steadily for {FEWEST} samples or more; "
            "check the columns, or `start` and `stop`"
        )
    chosen = _repeats([fall for _, _, fall in found])
    return [_coast(*each, loss, start, stop) for each in found if each[2] in chosen]


def _search(trace: Trace, whole: Trace) -> list[tuple[Trace, Trace, Fall]]:
    """Each fall, with the samples and the outline around it. A long log's are looked at closely."""
    found = [(trace, whole, fall) for fall in falls(whole)]
    for begin, end in brief_descents(whole) if len(trace) > OUTLINE else []:
        reach = 5 * (end - begin)
        near = trace.between(begin - reach, end + reach)
        if len(near) < FEWEST:
            continue
        shape = outline(near.speeds())
        close = [fall for fall in falls(shape) if fall.overlaps(begin, end)]
        if close:
            found = [each for each in found if not each[2].overlaps(begin, end)]
            found += [(near, shape, fall) for fall in close]
    return sorted(found, key=lambda each: each[2].outline.time[each[2].core.start])


def _repeats(found: list[Fall]) -> list[Fall]:
    """The best fall, and those nearly as deep or that end as low."""
    ranked = sorted(found, key=lambda fall: -fall.merit)
    best = ranked[0]
    return [
        fall
        for fall in ranked
        if fall.drop > 0.75 * best.drop
        or (fall.drop > 0.25 * best.drop and fall.bottom < best.bottom + 0.1 * best.drop)
    ][:MOST_RUNS]


def _natural_law(core: Trace, loss: Loss) -> Loss:
    """A law that is forced on a curve must not decide where that starts, or what is an outlier."""
    if loss != "constant-power":
        return "fitted"
    laws: tuple[Loss, Loss] = (loss, "fitted")
    return min(laws, key=lambda law: spread(residuals(core, screen(core, law)[0].guess)))


def _coast(
    trace: Trace, whole: Trace, fall: Fall, loss: Loss, start: float | None, stop: float | None
) -> Coast:
    sign = math.copysign(1, np.median(fall.outline.values[fall.core]))
    trace, shape = trace.signed(sign), fall.outline.signed(sign)
    law = _natural_law(shape[fall.core], loss)
    edges = Edges(shape, fall, law)
    onset = edges.grow(find_start=start is None, find_end=stop is None)
    cut = edges.slow_misfit() if stop is None else None

    # An outline's point stands for the samples around it, so its ends reach the log's.
    time = shape.time.copy()
    time[0] = max(trace.time[0] - trace.lead, -math.inf if start is None else start)
    time[-1] = trace.time[-1] if stop is None else min(stop, trace.time[-1])
    begin, end = time[onset], time[edges.last - 1]
    used = trace.between(time[edges.first], cut or end)
    moving = used.between(-math.inf, edges.curve.time_at(0.0))
    used = moving if len(moving) >= FEWEST else used
    samples, kept = screen(used, law, edges.curve)

    steady, curve = edges.steady_speed(trace), samples.guess
    if edges.plateau and steady:
        earliest, latest = time[edges.plateau.start], time[fall.core.start]
        begin = min(max(curve.time_at(steady.value), earliest), latest)
    rest = curve.time_at(0.0)
    if stop is None and not cut and rest < min(end + 0.1 * (end - begin), trace.time[-1]):
        end = rest
    outliers = len(used) - int(np.count_nonzero(kept))
    return Coast(
        float(begin), float(end), cut, steady, used[kept], outliers, samples, whole.signed(sign)
    )
