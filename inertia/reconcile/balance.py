"""Compare a measured J with the modelled one, on one shaft of a drive.

An inertia is referred from one shaft to another so that its kinetic energy, J·ω²/2, stays the same.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ..errors import InputError, unknown
from ..quantities.estimate import Estimate, propagate

Agreement = Literal["consistent", "inconsistent", "incomplete"]


@dataclass(frozen=True)
class Item:
    """Something that turns with a shaft. It raises nothing.

    Args:
        name: As verdicts and explanations call it.
        inertia: Its J about that shaft, in kg·m².
        density: In kg/m³, if its J was worked out from one density.
        catalogue: Whether its J was typed in.
        other_axes: Its J about each principal axis in kg·m², if none was chosen.
        per_surface: Its J's growth as all its faces move outwards, in kg·m² a metre.
        weighed: Whether its mass is known, so that another size would not change it.

    Example:
        >>> Item("wheel", gyradius.Estimate(2.0, 0.01), density=7850.0).inertia.value
        2.0
    """

    name: str
    inertia: Estimate
    density: float | None = None
    catalogue: bool = False
    other_axes: tuple[float, ...] = ()
    per_surface: float = 0.0
    weighed: bool = False


@dataclass(frozen=True)
class Shaft:
    """A shaft with what turns on it. It raises nothing.

    Args:
        name: No other shaft of the drive may have it.
        speed: In rad/s. Only the ratios of the speeds matter.
        items: What turns with it.
        complete: Whether all that does is among `items`.

    Example:
        >>> Shaft("rotor", gyradius.Estimate(125.7), complete=False).items
        ()
    """

    name: str
    speed: Estimate
    items: tuple[Item, ...] = ()
    complete: bool = True


@dataclass(frozen=True)
class Reconciliation:
    """A measured J beside the modelled one. Inertias are in kg·m².

    Attributes:
        shaft: The name of the one on which they are compared.
        measured: On that shaft, less what is modelled on the others.
        modelled: The sum of that shaft's items.
        remainder: `measured` less `modelled`.
        shafts: All of them, as given.
        drive: The J of the whole drive, as it was measured.
        measured_on: The name of the shaft that it was measured on.
    """

    shaft: str
    measured: Estimate
    modelled: Estimate
    remainder: Estimate
    shafts: tuple[Shaft, ...]
    drive: Estimate
    measured_on: str

    @property
    def normalized_error(self) -> float:
        """Eₙ = |Δ|/U, with U = 2u. An input that both sides share is counted once."""
        floor = 1e-12 * abs(self.measured.value) or math.ulp(0)
        return abs(self.remainder.value) / max(2 * self.remainder.u, floor)

    @property
    def incomplete(self) -> list[str]:
        return [shaft.name for shaft in self.shafts if not shaft.complete]

    @property
    def verdict(self) -> Agreement:
        agrees = self.normalized_error <= 1
        if self.incomplete and (agrees or self.remainder.value > 0):
            return "incomplete"
        return "consistent" if agrees else "inconsistent"

    @property
    def whole(self) -> float:
        """The measured J of the whole drive, carried to the reconciled shaft."""
        return self.drive.value * self.ratio(self.measured_on) ** 2

    def ratio(self, shaft: str) -> float:
        """Return the speed of `shaft` divided by the speed of the reconciled shaft."""
        speeds = {each.name: each.speed.value for each in self.shafts}
        return speeds[shaft] / speeds[self.shaft]

    def with_drive(self, drive: Estimate) -> "Reconciliation":
        """Reconcile the same machine against another figure for the measured J."""
        return reconcile(self.shafts, drive, self.measured_on, self.shaft)

    def to_json(self) -> dict[str, Any]:
        return {
            "shaft": self.shaft,
            "measured": self.measured.to_json(),
            "modelled": self.modelled.to_json(),
            "remainder": self.remainder.to_json(),
            "normalized_error": self.normalized_error,
            "verdict": self.verdict,
        }


def reconcile(
    shafts: Sequence[Shaft], drive: Estimate, measured_on: str, shaft: str | None = None
) -> Reconciliation:
    """Compare `drive`, the J of everything as seen from the shaft `measured_on`, with the items.

    The comparison is on `shaft`: by default the incomplete one, or else the one whose modelled
    parts hold the most kinetic energy.

    Args:
        shafts: Each with its speed in rad/s, and what turns on it.
        drive: In kg·m².
        measured_on: The name of a shaft.
        shaft: The name of another, or of the same.

    Raises:
        InputError: If a name is unknown, or two shafts have the same.

    Example:
        >>> from gyradius.inertia.reconcile import Item, Shaft, reconcile
        >>> wheel = Item("wheel", gyradius.Estimate(2.0, 0.01))
        >>> fast, slow = (gyradius.Estimate(speed) for speed in (100.0, 50.0))
        >>> shafts = [Shaft("motor", fast), Shaft("rotor", slow, (wheel,))]
        >>> reconcile(shafts, gyradius.Estimate(0.502, 0.005), "motor").verdict
        'consistent'
    """
    by_name = {each.name: each for each in shafts}
    if len(by_name) < len(shafts):
        raise InputError("two shafts have the same name")
    for name in (measured_on, shaft or measured_on):
        if name not in by_name:
            raise unknown("shaft", name, by_name)
    target = by_name[shaft] if shaft else max(shafts, key=lambda s: _priority(s, measured_on))

    others = [carried(_total(each), each, target) for each in shafts if each is not target]
    whole = carried(Estimate.of(drive, "measured J"), by_name[measured_on], target)
    measured = propagate(lambda j, *rest: j - sum(rest), whole, *others)
    modelled = _total(target)
    remainder = propagate(lambda a, b: a - b, measured, modelled)
    return Reconciliation(
        target.name, measured, modelled, remainder, tuple(shafts), drive, measured_on
    )


def carried(inertia: Estimate, origin: Shaft, target: Shaft) -> Estimate:
    """Refer `inertia` from the shaft `origin` to `target`, keeping its kinetic energy."""
    if origin is target:
        return inertia
    speeds = (Estimate.of(each.speed, f"{each.name} speed") for each in (origin, target))
    return propagate(lambda j, start, end: j * (start / end) ** 2, inertia, *speeds)


def referred(shafts: Sequence[Shaft]) -> dict[str, Estimate]:
    """Return the J of all the shafts' items together, referred to each shaft in turn."""
    first = shafts[0]
    each = (carried(_total(shaft), shaft, first) for shaft in shafts)
    whole = propagate(lambda *values: math.fsum(values), *each)
    return {shaft.name: carried(whole, first, shaft) for shaft in shafts}


def _total(shaft: Shaft) -> Estimate:
    inertias = (Estimate.of(item.inertia, f"J of {item.name}") for item in shaft.items)
    return propagate(lambda *values: math.fsum(values), *inertias)


def _priority(shaft: Shaft, measured_on: str) -> tuple[bool, float, bool]:
    """Rank a shaft as the place to compare on.

    An incomplete shaft comes first, then the one whose modelled parts hold the most energy, and
    then the one that was measured.
    """
    modelled = sum(item.inertia.value for item in shaft.items if not item.catalogue)
    return not shaft.complete, modelled * shaft.speed.value**2, shaft.name == measured_on
