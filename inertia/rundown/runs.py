"""Which stretches of a log are runs of the test, and why the others are not."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..errors import InputError
from .cleaning import outline, without_held
from .coast import Coast, measure_coast
from .glitches import glitches
from .law import Loss
from .search import Descent, brief_descents, descents
from .trace import FEWEST, OUTLINE, Trace

MOST_RUNS = 20  # in one log: more add little, and each takes its time
# These are shares of the main run's drop in speed.
_AS_DEEP = 0.75  # Another run is a repeat if it drops by this much.
_PARTIAL = 0.25  # A drop of this much is enough,
_AS_LOW = 0.1  # if the run also ends within this much of the main run's lowest speed.
_AROUND = 5  # A brief descent is searched again with this many times its length on each side.

Reason = Literal["glitch", "shallow", "too many", "unlike the rest", "not chosen"]


@dataclass(frozen=True)
class PassedOver:
    """A stretch that looks like a run and was not used."""

    start: float
    end: float
    highest: float  # speed
    lowest: float  # speed
    reason: Reason


@dataclass(frozen=True, eq=False)
class _Candidate:
    """A descent, with the samples and the outline of the log around it."""

    trace: Trace
    whole: Trace
    descent: Descent


def find_coasts(
    traces: Sequence[Trace], loss: Loss, start: float | None = None, stop: float | None = None
) -> tuple[list[Coast], list[PassedOver]]:
    """Return the main coast-down and its repeats in order, and the stretches passed over.

    `start` and `stop` override the search.
    """
    found: list[_Candidate] = []
    passed: list[PassedOver] = []
    for logged in within(traces, start, stop):
        trace, whole, faults = cleaned(logged)
        passed += faults
        if start is None and stop is None:
            found += _search(trace, whole)
        elif own := descents(outline(trace.between(*window(start, stop)).speeds())):
            found.append(_Candidate(trace, whole, max(own, key=lambda descent: descent.merit)))
    if not found:
        raise InputError(
            f"no coast-down: the speed never falls steadily for {FEWEST} samples or more; "
            "check the columns, or `start` and `stop`"
        )
    ranked = sorted((each.descent for each in found), key=lambda descent: -descent.merit)
    repeats = [descent for descent in ranked if _repeats(descent, ranked[0])]
    coasts = []
    for each in found:
        descent = each.descent
        if descent in repeats[:MOST_RUNS]:
            coasts.append(measure_coast(each.trace, each.whole, descent, loss, start, stop))
        else:
            reason: Reason = "too many" if descent in repeats else "shallow"
            speeds = float(descent.top), float(descent.bottom)
            passed.append(PassedOver(descent.begin, descent.end, *speeds, reason))
    return coasts, passed


def passed_over(coast: Coast, reason: Reason) -> PassedOver:
    return PassedOver(coast.start, coast.end, coast.top, coast.bottom, reason)


def window(start: float | None, stop: float | None) -> tuple[float, float]:
    """Return the two times, with infinity for one that is not given."""
    return -math.inf if start is None else start, math.inf if stop is None else stop


def within(traces: Sequence[Trace], start: float | None, stop: float | None) -> list[Trace]:
    """Return the traces that have enough samples between these times, or refuse if none has."""
    inside = [trace for trace in traces if len(trace.between(*window(start, stop))) >= FEWEST]
    if not inside:
        first, last = min(t.time[0] for t in traces), max(t.time[-1] for t in traces)
        raise InputError(
            f"fewer than {FEWEST} samples lie between `start` and `stop`; "
            f"the log runs from {first:.6g} to {last:.6g} s"
        )
    return inside


def cleaned(trace: Trace) -> tuple[Trace, Trace, list[PassedOver]]:
    """Return the trace without held readings and glitches, its outline, and those glitches."""
    trace = without_held(trace)
    whole = outline(trace.speeds())
    passed = []
    for begin, end in glitches(whole) if trace.pieces is None else []:
        speeds = np.abs(whole.between(begin, end).values)
        if len(speeds):
            passed.append(
                PassedOver(begin, end, float(speeds.max()), float(speeds.min()), "glitch")
            )
        begin = -math.inf if begin <= whole.time[0] else begin
        trace, whole = (
            replace(each[(each.time <= begin) | (each.time >= end)], lead=each.lead)
            for each in (trace, whole)
        )
    return trace, whole, passed


def _search(trace: Trace, whole: Trace) -> list[_Candidate]:
    """Find each descent in the outline `whole`, which is a thinned copy of the log.

    Thinning leaves too little of a brief descent in a long log, so that is looked for again among
    all its samples.
    """
    found = [_Candidate(trace, whole, descent) for descent in descents(whole)]
    for begin, end in brief_descents(whole) if len(trace) > OUTLINE else []:
        reach = _AROUND * (end - begin)
        near = trace.between(begin - reach, end + reach)
        if len(near) < FEWEST:
            continue
        shape = outline(near.speeds())
        close = [descent for descent in descents(shape) if descent.overlaps(begin, end)]
        if close:
            found = [each for each in found if not each.descent.overlaps(begin, end)]
            found += [_Candidate(near, shape, descent) for descent in close]
    return sorted(found, key=lambda each: each.descent.begin)


def _repeats(descent: Descent, best: Descent) -> bool:
    """Tell whether a descent drops far enough to be a repeat of the best one."""
    as_low = descent.bottom < best.bottom + _AS_LOW * best.drop
    return descent.drop > (_PARTIAL if as_low else _AS_DEEP) * best.drop
