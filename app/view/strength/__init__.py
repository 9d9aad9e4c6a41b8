"""The view of `strength`: `spin` words one part's check, and `picture` colours the part."""

from ....inertia.quantities import display
from ....inertia.quantities.formatting import rpm
from ....models.flywheel import Flywheel
from ...jobs.strength.mill import MillStrengthResult
from ...jobs.strength.result import StrengthResult
from ..blocks import Outcome, Section, Table, not_checked
from ..flywheel.drawing import flywheel_drawing
from .spin import energy_text, speed_limit_text, spin_blocks, strength_verdicts


def outcome(result: StrengthResult) -> Outcome:
    """Show the worst piece of the part in full, and any other piece as a detail."""
    if isinstance(result, MillStrengthResult):
        return _of_mill(result)
    axis = display.axis_text(result.axis)
    worst = result.spin
    blocks = spin_blocks(worst, axis, result.energy)
    if isinstance(result.model, Flywheel):
        blocks.append(flywheel_drawing(result.model))
    title = ""
    others = []
    for name, spin in result.spins.items():
        if spin is not worst:
            others.append(Section(name, spin_blocks(spin, axis), detail=True))
        elif result.joints or len(result.spins) > 1:
            title = name
    verdicts = [*strength_verdicts(result), not_checked(result.unchecked)]
    sections = [Section(title, blocks), *others]
    return Outcome(result, f"Strength: {result.name}", sections, verdicts)


def _of_mill(result: MillStrengthResult) -> Outcome:
    from ..rotor.strength import tables, verdicts  # The rotor's views import this package.

    rows = [("Speed", rpm(result.speed)), ("Stored energy", energy_text(result.energy))]
    if result.safe_speed:
        rows.append(("Safe speed", speed_limit_text(result.safe_speed)))
    blocks = [Table("The whole rotor", (), rows, name="whole"), *tables(result.mill)]
    said = [*verdicts(result.mill), not_checked(result.unchecked)]
    return Outcome(result, f"Strength: {result.name}", [Section("", blocks)], said)
