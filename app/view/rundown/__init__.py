"""A rundown in words. This file has the verdict and the order of the blocks.

`tables` makes the tables, and `plots` draws the fit and the losses.
"""

from dataclasses import replace
from functools import partial

from ....inertia.quantities import display
from ....inertia.quantities.formatting import estimate, rpm
from ...jobs.rundown.result import Rundown
from ..blocks import Block, Outcome, Plot, Section, Text, Verdict
from ..measured.budget import budget_blocks, unchecked_table
from ..measured.logs import reading_blocks
from . import tables

_BASES = {
    "power": "the idle power",
    "torque": "the loss torque",
    "added_inertia": "a second run with added inertia",
    "brake_torque": "a second run with a brake",
}
_NEEDED = (
    "A coast-down alone gives torque over J, not J. For J, give the idle power (`power`) or the "
    "loss torque (`torque`) at the starting speed, or a second log (`second`) with "
    "`added_inertia` or `brake_torque`. For the losses, give a known J (`inertia`)."
)
_ELECTRICAL = (
    "a power read at the motor's terminals includes losses that end at switch-off. Give those "
    "as `electrical_losses`, or give 0 if the power is mechanical."
)
# What a second run rests on. The logs cannot show a change that is the same at every speed.
_PROVISOS = {
    "added_inertia": "It is too high if the addition raised the losses by its weight or windage.",
    "brake_torque": "It holds if the brake's torque was the one given, at every speed.",
}


def outcome(result: Rundown) -> Outcome:
    """Put a rundown into words, tables and plots."""
    blocks = list(rundown_section(result).blocks)
    if result.inertia and result.basis != "inertia":
        blocks += budget_blocks(result.inertia)
    return Outcome(result, "Rundown", [Section("", blocks)], [_verdict(result)])


def rundown_section(result: Rundown) -> Section:
    """Gather the tables and plots of a rundown, without its verdict and its budget."""
    if not result.runs:
        blocks: list[Block] = [tables.readings(result)]
        blocks += tables.both_laws(result) if result.alternatives else [tables.losses(result)]
        return Section("Rundown", blocks)
    from .plots import draw_fit, draw_losses  # loads SciPy

    blocks = [block for each in result.readings for block in reading_blocks(each)]
    details = [tables.given(result)] if result.given else []
    details += [tables.runs(result), *tables.passed_over(result.passed_over), tables.law(result)]
    blocks += [replace(table, detail=True) for table in details]
    # The losses are the answer, unless the test was made to find J.
    blocks.append(replace(tables.losses(result), detail=result.basis in _BASES))
    blocks += [
        *_halving(result),
        unchecked_table(_unchecked(result)),
        Plot("Speed, fit and residuals", partial(draw_fit, result), (8.0, 4.8)),
        Plot("Losses against speed", partial(draw_losses, result), (8.0, 3.0)),
    ]
    return Section("Rundown", blocks)


def _verdict(result: Rundown) -> Verdict:
    """State the result, what it rests on, and which part of the log it came from."""
    speed, deceleration, torque = result.losses[0]
    if result.inertia is None or torque is None:
        found = f"The deceleration is {estimate(deceleration)} rad/s² at {rpm(speed)}."
        sentences = [found, _stretch(result), _NEEDED]
    elif result.basis == "inertia":
        losses = f"{display.torque(torque)}, or {display.power(tables.times(torque, speed))}"
        sentences = [f"At {rpm(speed)} the losses are {losses}, for the J given.", _stretch(result)]
    else:
        found = f"J = {display.inertia(result.inertia)}, from {_how(result)}."
        sentences = [found, _proviso(result), _stretch(result)]
    settled = result.inertia and result.runs and not (result.warnings or result.upper_bound)
    return Verdict("pass" if settled else "open", " ".join(filter(None, sentences)), name="inertia")


def _how(result: Rundown) -> str:
    """Say which figure turned the deceleration into J."""
    assert result.basis is not None
    basis = _BASES[result.basis]
    if pair := result.pair:
        return f"{basis}, with losses that scatter by {100 * pair.scatter:.2g} % ({pair.origin})"
    if result.runs:
        return f"{basis} at {rpm(result.given.get('at_speed', result.speed))}"
    if result.loss == "constant-power":
        return f"{basis}, if the loss power stays the same down to standstill"
    return basis


def _proviso(result: Rundown) -> str:
    """Say what J depends on that no log can show."""
    if not result.runs and result.loss == "constant-torque":
        bound = "Without a log this is an upper bound."
        return f"{bound} Also, {_ELECTRICAL}" if result.power_may_be_electrical else bound
    if result.power_may_be_electrical:
        return f"This is an upper bound: {_ELECTRICAL}"
    return _PROVISOS.get(result.basis or "", "")


def _stretch(result: Rundown) -> str:
    """Say which coast-downs were used."""
    if not result.runs:
        return ""
    used = f"{len(result.runs)} coast-downs were used"
    if len(result.runs) == 1:
        used = f"The coast-down from {tables.span(result.start, result.end)} was used"
    return f"{used}{tables.others(len(result.passed_over))}."


def _unchecked(result: Rundown) -> list[str]:
    items = ["that the drive was off", "that the machine was empty"]
    if result.basis in ("power", "torque"):
        items.append(f"that the {result.basis} was read just before this run")
    return [*items, "the calibration of the log's clock and speed"]


def _halving(result: Rundown) -> list[Block]:
    """Say what would halve the uncertainty of a test with two runs."""
    if result.pair is None:
        return []
    added = result.basis == "added_inertia"
    halving = result.pair.halving
    ways = []
    if halving.change and added:
        ways.append(f"add {display.inertia(halving.change, 2)} in all")
    elif halving.change:
        ways.append(f"brake with {display.torque(halving.change, 2)} in all")
    if halving.runs:
        change = "the added inertia" if added else "the brake"
        ways.append(f"make {halving.runs} runs with {change} and as many without, by turns")
    if not ways:
        amount = "added inertia" if added else "brake's torque"
        text = f"To halve the ±, the {amount} itself must be known better."
    else:
        text = f"To halve the ±, {', or '.join(ways)}."
        if not halving.change:
            text += " More added inertia alone would not do it."
    if result.pair.origin == "assumed":
        text += " Repeats also measure the scatter of the losses; or give it as `loss_scatter`."
    return [Text(text)]
