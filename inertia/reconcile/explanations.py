"""What would account for a mismatch, each tried against the numbers."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Literal, get_args

from ..estimate import Estimate
from ..materials import MATERIALS
from .balance import Item, Reconciliation

Plausibility = Literal["likely", "possible", "unlikely"]

_USUAL_MATERIALS = ("steel", "stainless-steel", "cast-iron", "ductile-iron", "aluminium")
# The factor by which a typed inertia is too large, for each slip.
_CATALOGUE_SLIPS = {
    "GD² rather than J": 4.0,
    "kg·cm²": 1e4,
    "kg·mm²": 1e6,
    "g·m²": 1e3,
    "lb·ft²": 1 / 0.0421401,
    "lb·in²": 1 / 2.926397e-4,
    "kgf·m·s²": 1 / 9.80665,
}
# Factors on the measured J, either way: it goes as 1/ω with a torque and 1/ω² with a power.
_READING_SLIPS = {
    "rpm taken for rad/s": (60 / math.tau, (60 / math.tau) ** 2),
    "Hz taken for rad/s": (math.tau, math.tau**2),
    "seconds taken for minutes": (60.0, 3600.0),
    "a factor of 1000, as in kW for W or ms for s": (1e3,),
}


@dataclass(frozen=True)
class Explanation:
    cause: str
    plausibility: Plausibility
    detail: str

    def to_json(self) -> dict[str, str]:
        return asdict(self)


def explain(
    result: Reconciliation,
    *,
    loss: str = "fitted",
    alternatives: Mapping[str, Estimate] | None = None,
    from_idle_power: bool = False,
) -> list[Explanation]:
    """The usual causes of an inconsistent verdict, most plausible first; none for another verdict.

    `alternatives` holds the drive's J under each loss law, if it came from summary readings.
    """
    if result.verdict != "inconsistent":
        return []
    gap = _Gap(result)
    # Of equally plausible causes, those that must fit a particular figure come first.
    found = [
        *_axis(gap),
        *_ratio(gap),
        *_density(gap),
        _units(gap),
        _loss_law(gap, loss, alternatives or {}),
        _unmodelled(gap),
        *([_electrical(gap)] if from_idle_power and gap.value > 0 else []),
    ]
    return sorted(found, key=lambda each: get_args(Plausibility).index(each.plausibility))


class _Gap:
    """The mismatch, with every inertia carried to the reconciled shaft."""

    def __init__(self, result: Reconciliation) -> None:
        self.result = result
        self.value = result.remainder.value
        self.items: list[tuple[Item, float]] = [
            (item, item.inertia.value * result.ratio(shaft.name) ** 2)
            for shaft in result.shafts
            for item in shaft.items
        ]
        self.modelled = sum(inertia for _, inertia in self.items)
        self.measured = result.whole
        # A slip scales an input's uncertainty with it, so it is judged in relative terms.
        spreads = [item.inertia.u / item.inertia.value * j for item, j in self.items if j]
        self.relative_u = math.hypot(
            result.drive.u / result.drive.value,
            sum(spreads) / self.modelled if self.modelled else 0.0,
            *(2 * shaft.speed.u / shaft.speed.value for shaft in result.shafts),
        )

    def closed_by(self, modelled: float, measured: float | None = None) -> bool:
        """Whether these totals would agree, where the real ones do not."""
        measured = self.measured if measured is None else measured
        allowed = 2 * self.relative_u * measured
        if measured == self.measured:
            allowed = min(allowed, 2 * self.result.remainder.u)
        # Near the limit of agreement any small change would do, so it must take most of the gap.
        allowed = min(allowed, abs(self.value) / 2 * measured / self.measured)
        return abs(measured - modelled) <= allowed


def _axis(gap: _Gap) -> Iterator[Explanation]:
    for item, inertia in gap.items:
        changes = (inertia * (other / item.inertia.value - 1) for other in item.other_axes)
        if any(gap.closed_by(gap.modelled + change) for change in changes):
            detail = f"The figures agree if {item.name} turns about another axis than its file's Z."
            yield Explanation("axis", "likely", f'{detail} Give that axis, or axis = "auto".')


def _density(gap: _Gap) -> Iterator[Explanation]:
    shares: dict[float, float] = {}
    for item, inertia in gap.items:
        if item.density:
            shares[item.density] = shares.get(item.density, 0.0) + inertia
    if not shares:
        return
    density, inertia = max(shares.items(), key=lambda pair: pair[1])
    implied = density * (1 + gap.value / inertia)
    if implied <= 0:
        yield Explanation("density", "unlikely", "No density above zero would close the gap.")
        return
    detail = f"A density of {implied:.0f} kg/m³ in place of {density:.5g} would close the gap."
    name, material = min(MATERIALS.items(), key=lambda pair: abs(pair[1].density - implied))
    fits = gap.closed_by(gap.modelled + inertia * (material.density / density - 1))
    if fits and abs(implied / material.density - 1) <= 0.1:
        usual = name in _USUAL_MATERIALS and density > 100  # less is a slip of units
        yield Explanation(
            "density", "likely" if usual else "possible", f"{detail} That fits {name}."
        )
    elif abs(implied / density - 1) <= 0.05:
        yield Explanation("density", "possible", f"{detail} Grades differ by that much.")
    else:
        yield Explanation("density", "unlikely", f"{detail} No listed material fits; weigh it.")


def _unmodelled(gap: _Gap) -> Explanation:
    cause, share = "unmodelled inertia", abs(gap.value) / gap.measured
    amount = f"{abs(gap.value):.3g} kg·m² on {gap.result.shaft} ({100 * share:.0f} % of the drive)"
    sign = math.copysign(1, gap.value)
    nearest = sorted(gap.items, key=lambda pair: abs(pair[1] - abs(gap.value)))
    alike = [item.name for item, j in nearest if gap.closed_by(gap.modelled + sign * j)]
    if gap.value < 0:
        detail = f"The model has {amount} too much, which a part left out cannot explain."
        if alike:
            detail += (
                f" That is about the J of {alike[0]}: was it off the machine, or listed twice?"
            )
        return Explanation(cause, "possible" if alike else "unlikely", detail)
    detail = f"The model would lack {amount}."
    if alike:
        detail += f" That is about the J of {alike[0]}: check its count."
        return Explanation(cause, "likely", detail)
    if share <= 0.25:
        return Explanation(cause, "likely", f"{detail} Shafts, pulleys and belts can add that.")
    major = f"{detail} It would be a major part."
    return Explanation(cause, "possible" if share < 0.9 else "unlikely", major)


def _ratio(gap: _Gap) -> Iterator[Explanation]:
    result = gap.result
    base = result.ratio(result.measured_on)
    geared = [
        (result.ratio(shaft.name) / base, sum(item.inertia.value for item in shaft.items))
        for shaft in result.shafts
    ]
    if all(ratio == 1 for ratio, _ in geared):
        return
    slips = {1: "applied unsquared", 0: "left out", -2: "turned upside down", 4: "applied twice"}
    for power, slip in slips.items():
        if gap.closed_by(base**2 * sum(inertia * ratio**power for ratio, inertia in geared)):
            detail = f"The figures agree with the ratio {slip}. Check the ratio, and which shaft"
            yield Explanation("ratio", "likely", f"{detail} each inertia and reading belongs to.")
            return
    for shaft in result.shafts:
        if gap.closed_by(gap.modelled, result.drive.value * result.ratio(shaft.name) ** 2):
            detail = f"The figures agree if the rundown was read on {shaft.name}."
            yield Explanation("ratio", "likely", detail)
            return
    # With many parts and shafts, one such move will fit by chance.
    squares = {shaft.name: result.ratio(shaft.name) ** 2 for shaft in result.shafts}
    moves = (
        (item.inertia.value * square - inertia, item.name, name)
        for item, inertia in gap.items
        for name, square in squares.items()
    )
    change, part, other = min(moves, key=lambda m: abs(m[0] - gap.value), default=(0.0, "", ""))
    if change and gap.closed_by(gap.modelled + change):
        yield Explanation("ratio", "possible", f"The figures agree if {part} turns with {other}.")
        return
    detail = "Neither an unsquared ratio nor an inverted or missing one closes the gap."
    yield Explanation("ratio", "unlikely", detail)


def _units(gap: _Gap) -> Explanation:
    cause = "unit slip"
    for item, inertia in gap.items:
        rest = gap.modelled - inertia
        # Any large factor removes a figure altogether, so it must leave something to fit.
        if item.catalogue and not gap.closed_by(rest):
            for slip, factor in _CATALOGUE_SLIPS.items():
                if gap.closed_by(rest + inertia / factor):
                    detail = f"The figures agree if the J of {item.name} is {slip}."
                    return Explanation(cause, "likely", detail)
        if item.density and gap.closed_by(rest + 1e3 * inertia):
            detail = f"The figures agree if the density of {item.name} is in g/cm³."
            return Explanation(cause, "likely", detail)
    for slip, factors in _READING_SLIPS.items():
        for factor in (*factors, *(1 / factor for factor in factors)):
            if gap.closed_by(gap.modelled, gap.measured / factor):
                detail = f"The measured J is {factor:.4g} times the model's, which fits {slip}."
                return Explanation(cause, "likely", detail)
    for item, inertia in gap.items:
        if item.catalogue and inertia > 2 * gap.measured:
            detail = f"The J of {item.name} alone is far more than was measured; check its unit."
            return Explanation(cause, "likely", detail)
    return Explanation(cause, "unlikely", "No common slip of units closes the gap.")


def _loss_law(gap: _Gap, loss: str, alternatives: Mapping[str, Estimate]) -> Explanation:
    cause = "loss law"
    for law, drive in alternatives.items():
        if law != loss and gap.result.with_drive(drive).verdict != "inconsistent":
            detail = f"With {law} losses the drive has {drive.value:.4g} kg·m², and the gap closes."
            return Explanation(cause, "likely", detail)
    if loss == "fitted":
        return Explanation(cause, "unlikely", "It was fitted to the log, not assumed.")
    if gap.value > 0:
        detail = "Losses that fall with the speed make this law overstate J. Fit the law to a log."
        return Explanation(cause, "likely", detail)
    return Explanation(cause, "unlikely", "Real losses would make the measured J lower still.")


def _electrical(gap: _Gap) -> Explanation:
    share = gap.value / gap.measured
    detail = (
        f"The figures agree if a further {100 * share:.0f} % of the power is iron and copper "
        "loss, which ends at switch-off. Give it as `electrical_losses`."
    )
    return Explanation("electrical losses", "possible" if share < 0.8 else "unlikely", detail)
