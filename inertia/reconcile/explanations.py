"""Find what could explain a gap between the measured and the modelled J.

Each usual cause is tested: would a plausible mistake of that kind close the gap?
"""

import math
from collections.abc import Iterator, Mapping
from typing import get_args

from ..material.materials import MATERIALS
from ..quantities import display
from ..quantities.estimate import Estimate
from .balance import Reconciliation
from .gap import Explanation, Gap, Plausibility
from .mistakes import wrong_ratio, wrong_unit

_UNNOTICED_SIZE_ERROR = 0.01  # An error of this share of a part's size is not noticed.
_OBVIOUS_SIZE_ERROR = 0.05  # A larger error than this would show with a tape measure.
_USUAL_MATERIALS = ("steel", "stainless-steel", "cast-iron", "ductile-iron", "aluminium")


def explain(
    result: Reconciliation,
    *,
    loss: str = "fitted",
    alternatives: Mapping[str, Estimate] | None = None,
    from_idle_power: bool = False,
    from_run_up: bool = False,
) -> list[Explanation]:
    """List the usual causes of an inconsistent verdict, the most plausible first.

    For any other verdict the list is empty. It raises nothing.

    Args:
        result: What `reconcile` gave.
        loss: The law of the losses: "fitted", the one that was assumed, or "none".
        alternatives: The drive's J in kg·m² under each law, if it came from summary readings.
        from_idle_power: Whether the measured J rests on an electrical power.
        from_run_up: Whether it rests on a driving torque.

    Example:
        >>> from gyradius.inertia.reconcile import Item, Shaft, explain, reconcile
        >>> wheel = Item("wheel", gyradius.Estimate(2.0, 0.01), density=7850.0)
        >>> shafts = [Shaft("rotor", gyradius.Estimate(50.0), (wheel,))]
        >>> explain(reconcile(shafts, gyradius.Estimate(0.688, 0.005), "rotor"))[0].cause
        'density'
    """
    if result.verdict != "inconsistent":
        return []
    gap = Gap(result)
    # Of equally plausible causes, those that must fit a particular figure come first.
    found = [
        *_axis(gap),
        *wrong_ratio(gap),
        *_density(gap),
        wrong_unit(gap),
        _loss_law(gap, loss, alternatives or {}),
        _unmodelled(gap),
        *_not_as_drawn(gap),
    ]
    if from_run_up:
        found.append(_driving_torque(gap))
    if from_idle_power and gap.value > 0:
        found.append(_electrical(gap))
    return sorted(found, key=lambda each: get_args(Plausibility).index(each.plausibility))


def _axis(gap: Gap) -> Iterator[Explanation]:
    """Yield an explanation for each part that would close the gap by turning about another axis."""
    for item, inertia in gap.items:
        changes = (inertia * (other / item.inertia.value - 1) for other in item.other_axes)
        if any(gap.closed_by(gap.modelled + change) for change in changes):
            detail = f"The figures agree if {item.name} turns about another axis than its file's Z."
            yield Explanation("axis", "likely", f'{detail} Give that axis, or axis = "auto".')


def _density(gap: Gap) -> Iterator[Explanation]:
    """Find the density that would close the gap, for the material that holds most of J."""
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
    new, old = (display.density.plain(each, 4 if each < 1e4 else 5) for each in (implied, density))
    detail = f"A density of {new} in place of {old} would close the gap."
    name, material = min(MATERIALS.items(), key=lambda pair: abs(pair[1].density - implied))
    fits = gap.closed_by(gap.modelled + inertia * (material.density / density - 1))
    if fits and abs(implied / material.density - 1) <= 0.1:
        usual = name in _USUAL_MATERIALS and density > 100  # less is a mistake of units
        yield Explanation(
            "density", "likely" if usual else "possible", f"{detail} That fits {name}."
        )
    elif abs(implied / density - 1) <= 0.05:
        yield Explanation("density", "possible", f"{detail} Grades differ by that much.")
    else:
        yield Explanation("density", "unlikely", f"{detail} No listed material fits; weigh it.")


def _unmodelled(gap: Gap) -> Explanation:
    """Judge whether a part that is left out, or listed twice, would account for the gap."""
    cause = "unmodelled inertia"
    share = abs(gap.value) / gap.measured
    size = display.inertia.plain(abs(gap.value), 3)
    amount = f"{size} on {gap.result.shaft} ({100 * share:.0f} % of the drive)"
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


def _not_as_drawn(gap: Gap) -> Iterator[Explanation]:
    """Find the change of size that would close the gap, for the drawn part with the most J."""
    cause = "the part is not as drawn"
    drawn = [(item, inertia) for item, inertia in gap.items if inertia and not item.catalogue]
    if not drawn:
        return
    item, inertia = max(drawn, key=lambda pair: pair[1])
    change = gap.value / inertia
    if change <= -1:
        yield Explanation(cause, "unlikely", f"The gap is more than all of {item.name}.")
        return
    # J goes as the fifth power of the size, or as its square if the mass is known.
    size = (1 + change) ** (1 / (2 if item.weighed else 5)) - 1
    how = f"{100 * abs(size):.2g} % {'larger' if size > 0 else 'smaller'} all over"
    if abs(size) >= 1:
        how = f"{1 + size:.3g} times as large"
    if item.per_surface > 0 and not item.weighed and abs(size) <= _OBVIOUS_SIZE_ERROR:
        depth = display.length.plain(abs(change) * item.inertia.value / item.per_surface, 2)
        how += f", or has {depth} {'more' if size > 0 else 'less'} on every face"
    detail = f"The figures agree if {item.name} is {how}. Measure it, rim first."
    if abs(size) <= _UNNOTICED_SIZE_ERROR and not item.weighed:
        yield Explanation(cause, "likely", f"{detail} Wear, build-up or a casting can do that.")
    else:
        yield Explanation(
            cause, "possible" if abs(size) <= _OBVIOUS_SIZE_ERROR else "unlikely", detail
        )


def _driving_torque(gap: Gap) -> Explanation:
    """Find the error in a run-up's torque that would close the gap."""
    share = gap.value / gap.measured
    detail = (
        f"The figures agree if the torque on the shaft was {100 * abs(share):.2g} % "
        f"{'less' if share > 0 else 'more'} than was given. Check its scale or constant."
    )
    return Explanation("driving torque", "possible" if abs(share) < 0.3 else "unlikely", detail)


def _loss_law(gap: Gap, loss: str, alternatives: Mapping[str, Estimate]) -> Explanation:
    """Judge whether the assumed law of the losses would account for the gap."""
    cause = "loss law"
    for law, drive in alternatives.items():
        if law != loss and gap.result.with_drive(drive).verdict != "inconsistent":
            detail = f"With {law} losses the drive has {display.inertia.plain(drive.value, 4)}"
            return Explanation(cause, "likely", f"{detail}, and the gap closes.")
    if loss == "none" and gap.value > 0:
        detail = "With no coast-down, friction was taken for inertia. Log a coast as well."
        return Explanation(cause, "likely", detail)
    if loss == "fitted":
        return Explanation(cause, "unlikely", "It was fitted to the log, not assumed.")
    if gap.value > 0:
        detail = "Losses that fall with the speed make this law overstate J. Fit the law to a log."
        return Explanation(cause, "likely", detail)
    return Explanation(cause, "unlikely", "Real losses would make the measured J lower still.")


def _electrical(gap: Gap) -> Explanation:
    """Find the share of electrical losses in the idle power that would close the gap."""
    share = gap.value / gap.measured
    detail = (
        f"The figures agree if a further {100 * share:.0f} % of the power is iron and copper "
        "loss, which ends at switch-off. Give it as `electrical_losses`."
    )
    return Explanation("electrical losses", "possible" if share < 0.8 else "unlikely", detail)
