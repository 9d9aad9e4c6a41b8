"""From the keys of one drive to its result, with the ± of its figures and its torque limit."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ....inertia.drive import natural_modes, torque_limit
from ....inertia.drive.description.tree import Tree
from ....inertia.drive.motion.modes import margins
from ....inertia.drive.motion.warnings import odd_start
from ....inertia.drive.questions.analysis import Analysis, analyse, spread_of
from ....inertia.drive.questions.assumptions import assumed_figures
from ....inertia.drive.questions.cyclic import recuperation
from ....inertia.drive.solver.steady import running_speed
from ....inertia.errors import InputError, error_context
from .keys import DriveKeys, stated_json
from .result import Campbell, DriveResult

USUAL_MARGIN = 0.1  # nearer than this to a resonance earns a warning


def answer(keys: DriveKeys, variants: Mapping[str, DriveKeys] | None = None) -> DriveResult:
    """Work out all that the keys ask of the drive, and the main figures of its variants."""
    result = _with_spread(_result(keys))
    analysis = result.analysis
    has_modes = result.modes or result.slipping_modes
    if not (analysis.motion or analysis.start or analysis.stop or has_modes or keys.max_overload):
        raise InputError("give a `duration`: without one, this drive has nothing to work out")
    for name, variant in (variants or {}).items():
        with error_context(f"variant '{name}'"):
            result = _with_variant(result, name, _result(variant))
    return _with_limit(result, keys)


def _result(keys: DriveKeys) -> DriveResult:
    """Analyse the drive at its inputs' own values."""
    analysis = analyse(keys.drive())
    drive = analysis.drive
    motion = analysis.motion
    start = analysis.start
    campbell = _campbell(keys, analysis)
    warnings = list(motion.warnings if motion else odd_start(drive))
    if start is None or start.outcome != "runs":
        warnings += assumed_figures(drive)
    if campbell:
        warnings += _resonances(campbell)
    return DriveResult(
        keys.name,
        analysis,
        natural_modes(drive, locked=False) if drive.clutches else (),
        campbell,
        recuperation(motion) if motion else (),
        warnings=tuple(warnings),
        inputs={"drive": stated_json(drive)},
    )


def _with_spread(result: DriveResult) -> DriveResult:
    """Add the ± of the figures, or a warning that says why one has none."""
    try:
        spread = spread_of(result.analysis)
    except InputError as error:
        warning = f"the ± of the inputs is not carried into the results: {error}"
        return replace(result, warnings=(*result.warnings, warning))
    if spread is None:
        return result
    notes = [
        f"{'.'.join(key)} has no ±, since it does not occur over the whole ± of {name}"
        for key, name in spread.lost.items()
        if key[0] != "verdict"
    ]
    return replace(result, spread=spread, warnings=(*result.warnings, *notes[:1]))


def _with_variant(result: DriveResult, name: str, variant: DriveResult) -> DriveResult:
    """Add a variant. Its warnings, and its failure if it fails, become warnings of the result."""
    notes = [f"variant '{name}': {w}" for w in variant.warnings if w not in result.warnings]
    if not variant.analysis.passed:
        notes.append(f"variant '{name}' {_fault(variant.analysis)}")
    variants = (*result.variants, variant)
    return replace(result, variants=variants, warnings=(*result.warnings, *notes))


def _fault(analysis: Analysis) -> str:
    """Say why a drive has failed, in words that follow its name."""
    if analysis.start and analysis.start.stalled:
        return "stalls"
    if analysis.stop and analysis.stop.time is None:
        return "does not come to rest"
    return "asks too much of its motor"


def _with_limit(result: DriveResult, keys: DriveKeys) -> DriveResult:
    """Add the torque limit, if the keys ask for one."""
    if keys.max_overload is None:
        return result
    with error_context("max_overload"):
        limit = torque_limit(keys.drive(), keys.max_overload, keys.limit)
    notes = []
    if result.spread:
        notes.append("the torque limit is for the inputs' own values, with no room for their ±")
    notes += [f"at the limit: {w}" for w in limit.motion.warnings if w not in result.warnings]
    return replace(result, limit=limit, warnings=(*result.warnings, *notes))


def _campbell(keys: DriveKeys, analysis: Analysis) -> Campbell | None:
    """Find how near each order that was asked for lies to a natural frequency."""
    if not keys.orders:
        return None
    tree = Tree(analysis.drive)
    shaft = tree.masses[tree.reference].name
    speed = running_speed(analysis.drive, tree)
    if speed is None:
        raise InputError(f"orders need the running speed of '{shaft}': give speed")
    speed = abs(speed * tree.gearing[tree.reference])
    return Campbell(shaft, speed, margins(analysis.modes, speed, keys.orders), keys.min_margin)


def _resonances(campbell: Campbell) -> Iterator[str]:
    """Yield a warning for each order that lies too near a natural frequency."""
    for found in campbell.nearer_than(campbell.min_margin or USUAL_MARGIN):
        yield (
            f"order {found.order:g} of '{campbell.shaft}' is only "
            f"{100 * abs(found.margin):.1f} % from mode {found.mode}"
        )
