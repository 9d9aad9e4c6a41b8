"""The inputs of `flywheel`, and the ways in which they may be combined."""

from dataclasses import KW_ONLY

from ....inertia.errors import InputError, error_context
from ....inertia.flywheel.fluctuation import checked_fluctuation
from ....inertia.quantities.units import (
    ENERGY,
    INERTIA,
    LENGTH,
    NUMBER,
    POWER,
    SPEED,
    STRESS,
    TIME,
    TORQUE,
)
from ...io import options
from ...io.cad.options import AxisOptions
from ...io.options import File, Quantity, Varied, assignment, flag, option, path, text
from ..strength.request import StrengthOptions


class FlywheelRequest(StrengthOptions, AxisOptions):
    source: object = option(
        options.source, "[PART]", "The flywheel to start from: a part file or CAD."
    )
    _: KW_ONLY
    part: str | None = option(text, "NAME", "The part, if there are several.")
    inertia: Quantity = option(INERTIA, "J", "The J in all, if it is known.")
    energy: Quantity = option(ENERGY, "E", "The energy that one blow takes.")
    blow_time: Quantity = option(TIME, "T", "How long a blow lasts [0].")
    blow_period: Quantity = option(TIME, "T", "From one blow to the next; it gives the power.")
    idle_torque: Quantity = option(TORQUE, "M", "That the machine takes between blows [0].")
    motor_power: Quantity = option(POWER, "P", "The motor's rating [the mean power].")
    motor_slip: Quantity = option(NUMBER, "S", 'Its slip at that power, such as "4 %".')
    max_motor_torque: Quantity = option(TORQUE, "M", "Limit on its torque, at this shaft.")
    torque_table: File = option(
        path, "FILE", "In place of blows: a torque, or an engine's and a load's, against angle."
    )
    angle_unit: str | None = option(text, "UNIT", "Of the table's angles [deg].")
    speed: Quantity = option(SPEED, "N", 'Mean speed, such as "1200 rpm".')
    fluctuation: Quantity = option(NUMBER, "C", "Allowed (max - min)/mean speed.")
    existing: Quantity = option(INERTIA, "J", "J that the drive has on this shaft.")
    solve: str | None = option(text, "NAME", "Solve this dimension for the J.")
    lightest: bool = flag("Find the lightest design within the limits.")
    vary: Varied = option(
        assignment, "NAME=FROM:TO", "A dimension that the lightest design may change.", many=True
    )
    max_diameter: Quantity = option(LENGTH, "L", "Limit on the outer diameter.")
    max_width: Quantity = option(LENGTH, "L", "Limit on the width.")
    max_stress: Quantity = option(STRESS, "S", 'Limit on the peak stress, such as "60 MPa".')
    min_wall: Quantity = option(
        LENGTH, "L", "Least rim, web, spoke and hub wall [1 % of the diameter, and 3 mm]."
    )
    min_ligament: Quantity = option(LENGTH, "L", "Least metal round holes [the least wall].")
    bore: Quantity = option(LENGTH, "L", "With no file, the bore of a plain disc.")
    output: File = option(path, "FILE", "Write the design (.toml or .step).", short="-o")

    def __post_init__(self) -> None:
        """Refuse values that are out of range, and options that do not go together."""
        super().__post_init__()
        if len(self.given("energy", "torque_table")) > 1:
            raise InputError("give only one of `energy` and `torque_table`")
        if self.energy is None:
            self.refuse(["blow_period"], "goes with `energy`")
        if self.blow_period is None:
            motor = ["idle_torque", "motor_power", "motor_slip", "max_motor_torque"]
            self.refuse(["blow_time", *motor], "goes with `energy` and `blow_period`")
        if self.motor_slip is None:
            why = "needs `motor_slip`, which sets how the motor's torque rises as it slows"
            self.refuse(["max_motor_torque"], why)
        if self.fluctuation is not None:
            with error_context(key="fluctuation"):
                checked_fluctuation(self.fluctuation)
        if self.existing is not None and self.existing < 0:
            raise InputError("must not be negative", key="existing")
        for key in self.given("inertia", "energy", "speed"):
            if not getattr(self, key) > 0:
                raise InputError("must be above zero", key=key)
        if self.vary and not self.lightest:
            raise InputError("`vary` goes with `lightest`")
        if self.solve is not None and self.lightest:
            raise InputError("give either `solve` or `lightest`, not both")
        if self.solve and self.source is None:
            raise InputError("`solve` needs a part file; `gyradius example flywheel` writes one")
        if self.bore is not None and (self.source is not None or not self.lightest):
            raise InputError("`bore` is for `lightest` without a part file")
