"""A study's machine: the J of its shafts by the model, by the test, and the two compared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ....inertia.errors import InputError, error_context
from ....inertia.quantities import assumed
from ....inertia.quantities.estimate import Estimate
from ....inertia.reconcile import Explanation, Item, Reconciliation, Shaft, explain, reconcile
from ....inertia.reconcile.balance import carried, referred
from ....inertia.transmission import ShaftKeys, shaft_speeds
from ....models.mounted import shaft_item
from ...io.study.reading import Study
from ..rundown import run as rundown
from ..rundown.request import RundownRequest
from ..rundown.result import Rundown
from ..runup import run as runup
from ..runup.request import RunupRequest
from ..runup.result import Runup

if TYPE_CHECKING:
    from ....geometry.compare.crosscheck import CrossCheck


@dataclass(frozen=True)
class MeasuredMachine:
    """A study's test, and the speeds of its shafts.

    The speeds are in rad/s if `absolute` is set. Otherwise only their ratios are known.
    """

    test: Rundown | Runup
    speeds: dict[str, Estimate]
    absolute: bool


def run_down(study: Study) -> MeasuredMachine | None:
    """Work out the study's rundown or run-up, if it has one."""
    if study.measured_on is None:
        return None
    folder = study.path.parent
    test: Rundown | Runup
    with error_context(study.path):
        speeds, absolute = shaft_speeds(study.shafts, study.measured_on)
        speed = speeds[study.measured_on] if absolute else None
        with error_context("rundown" if study.runup is None else "runup"):
            if study.runup is None:
                coast = RundownRequest.from_keys(study.rundown)
                test = rundown.run(coast, folder=folder, shaft_speed=speed)
            else:
                rise = RunupRequest.from_keys(study.runup)
                test = runup.run(rise, folder=folder, shaft_speed=speed)
    return MeasuredMachine(test, speeds, absolute)


def part_items(study: Study, checks: Mapping[str, "CrossCheck"]) -> dict[str, Item]:
    """Return the J that each part adds to its shaft. Only parts from files need `checks`."""
    return {part.name: shaft_item(part.mounted, checks.get(part.name)) for part in study.parts}


def reconcile_study(
    study: Study, measured: MeasuredMachine, items: Mapping[str, Item]
) -> Reconciliation | None:
    """Compare the test's J with the model's. Return None if either is lacking."""
    shafts = _shafts_with_items(study, study.shafts, measured.speeds, items)
    known = any(shaft.items or not shaft.complete for shaft in shafts)
    if measured.test.inertia is None or study.measured_on is None or not known:
        return None
    return reconcile(shafts, measured.test.inertia, study.measured_on, study.reconciled_on)


@dataclass(frozen=True)
class Referred:
    """The whole machine's J at each shaft."""

    inertias: dict[str, Estimate]
    measured: bool = False  # by the test, since the model lacks something
    warnings: tuple[str, ...] = ()


def refer(study: Study, measured: MeasuredMachine | None, items: Mapping[str, Item]) -> Referred:
    """Refer the whole machine's J to each shaft.

    The J is that of the model, or that of the test if the model lacks parts. A study need not say
    how fast its shafts turn, so a missing ratio gives only a warning.
    """
    labels = {part.keys.shaft for part in study.parts}
    if not study.shafts and len(labels) != 1:
        return Referred({})
    keys = study.shafts or (ShaftKeys(labels.pop() or "shaft"),)
    try:
        for part in study.parts:
            if len(keys) > 1 and part.keys.shaft is None:
                raise InputError(f"part '{part.name}' names no shaft")
        speeds = measured.speeds if measured else shaft_speeds(keys, keys[0].name)[0]
    except InputError as error:
        return Referred({}, warnings=(f"The whole machine's J is not given: {error}.",))
    shafts = _shafts_with_items(study, keys, speeds, items)
    lacking = [shaft.name for shaft in shafts if not shaft.complete]
    modelled = any(shaft.items for shaft in shafts)
    if measured and measured.test.inertia and (lacking or not modelled):
        origin = next(shaft for shaft in shafts if shaft.name == study.measured_on)
        whole = Estimate.of(measured.test.inertia, "measured J")
        return Referred(
            {shaft.name: carried(whole, origin, shaft) for shaft in shafts}, measured=True
        )
    if not modelled:
        return Referred({})
    low = f"The whole machine's J is too low by what is not modelled on {', '.join(lacking)}."
    return Referred(referred(shafts), warnings=(low,) if lacking else ())


def loss_law(test: Rundown | Runup) -> str:
    """Name the law of the losses that the test's J rests on, or "none" if they were ignored."""
    if isinstance(test, Rundown):
        return test.loss
    return "none" if test.upper_bound else "fitted"


def explanations(reconciliation: Reconciliation, test: Rundown | Runup) -> list[Explanation]:
    """List the likely causes of a difference between the test's J and the model's."""
    return explain(
        reconciliation,
        loss=loss_law(test),
        alternatives=test.alternatives if isinstance(test, Rundown) else None,
        from_idle_power=test.basis == "power",
        from_run_up=isinstance(test, Runup),
    )


def _shafts_with_items(
    study: Study,
    shafts: Sequence[ShaftKeys],
    speeds: Mapping[str, Estimate],
    items: Mapping[str, Item],
) -> list[Shaft]:
    """Make each shaft, with its speed and the J of all that turns on it."""

    def items_on(shaft: ShaftKeys) -> list[Item]:
        own = (p for p in study.parts if len(shafts) == 1 or p.keys.shaft == shaft.name)
        return [*own_item(shaft), *(items[part.name] for part in own)]

    return [Shaft(s.name, speeds[s.name], tuple(items_on(s)), s.complete) for s in shafts]


def own_item(shaft: ShaftKeys) -> list[Item]:
    """Return the `inertia` that is given for the shaft itself, as a list of one item or none."""
    if not shaft.inertia:
        return []
    inertia = Estimate.of(shaft.inertia, f"J given for {shaft.name}", assumed.CATALOGUE_INERTIA)
    return [Item(shaft.name, inertia, catalogue=True)]
