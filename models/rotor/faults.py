"""What one hammer does to the balance when it is lost or worn."""

from dataclasses import dataclass, replace
from typing import Any

from ...inertia.balance.unbalance import Balance
from ...inertia.errors import unknown
from ...inertia.hammer.swing import hanging
from ...inertia.hammer.wear import Wear, WearState
from ...inertia.rigid.mass import MassProperties
from .balancing import on_seat, seat_densities
from .dimensions import Rotor
from .layout import Seat, seats


@dataclass(frozen=True)
class Fault:
    """The balance of a rotor after the hammer on `seat` has lost some or all of its mass."""

    seat: Seat
    mass_lost: float
    balance: Balance

    def to_json(self) -> dict[str, Any]:
        return {"hammer": self.seat.label, "mass_lost": self.mass_lost, **self.balance.to_json()}


@dataclass(frozen=True)
class Faults:
    """The two faults of one hammer, and how much it may wear within the balance grade.

    `spare_mass` is what it may lose at its tip. That is None if the grade is missed already.
    """

    lost: Fault
    worn: Fault
    wear: float  # the radius of the worn hammer's leading corner
    spare_mass: float | None


def find_faults(
    rotor: Rotor, density: float, balance: Balance, wear: float, label: str | None
) -> Faults:
    """Find the balance with one hammer lost, and with one hammer worn.

    It is the hammer with that `label`, or else the one that does the most harm.
    """
    places = list(zip(seats(rotor), seat_densities(rotor, density), strict=True))
    if label is not None:
        places = [(seat, own) for seat, own in places if seat.label == label.strip()]
        if not places:
            raise unknown("hammer", label, [seat.label for seat in seats(rotor)])
    new = rotor.hammer.mass_properties(1.0)
    worn = Wear(rotor.hammer, 1.0, wear).at(WearState(1, wear))

    def worst(loss: MassProperties) -> Fault:
        """Take `loss`, which is at unit density, from each hammer in turn. Return the worst."""
        faults = []
        for seat, own in places:
            gone = on_seat(rotor, seat, loss.weighted(own))
            faults.append(
                Fault(seat, gone.mass, replace(balance, properties=balance.properties - gone))
            )
        # Rounding makes the first of equally bad hammers win on every computer.
        return max(faults, key=lambda fault: round(fault.balance.usage, 9))

    spare = min(_spare_mass(rotor, seat, balance) for seat, _ in places)
    # Wear moves a hammer's centre of mass, so it hangs at a new angle.
    rehung = worn.placed(hanging(worn))
    return Faults(worst(new), worst(new - rehung), wear, spare if balance.usage <= 1 else None)


def _spare_mass(rotor: Rotor, seat: Seat, balance: Balance) -> float:
    """Return the mass that the hammer on `seat` may lose at its tip within the grade."""
    tip = MassProperties.point(1.0, (rotor.hammer.reach, 0, rotor.hammer.thickness / 2))
    return balance.may_lose(on_seat(rotor, seat, tip))
