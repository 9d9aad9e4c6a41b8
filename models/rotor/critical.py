"""A hammer mill's rotor as a shaft with rigid discs, for its critical speeds and its stress."""

import numpy as np

from ...inertia.material.grades import Grade
from ...inertia.rigid.mass import MassProperties
from ...inertia.shaft.whirl import Disc, Step, SteppedShaft
from .balancing import bearing_planes
from .dimensions import Rotor
from .layout import disc_starts


def as_shaft(
    rotor: Rotor,
    parts: dict[str, MassProperties],
    density: float,
    material: Grade,
    bearing_stiffness: float | None = None,
) -> SteppedShaft:
    """Lump the rotor's components, `parts`, onto its shaft. `material` gives the modulus.

    Each disc carries half of what is in the gaps beside it. None of that stiffens the shaft.
    """
    count = rotor.discs.count
    thickness = rotor.discs.thickness
    carried = [parts[name] for name in ("pins", "spacers", "hammers", "weights") if name in parts]
    # An end disc has a gap on one side only, so it carries half as much as the others.
    shares = np.r_[0.5, np.ones(count - 2), 0.5] / (count - 1)
    own = parts["discs"]
    between = MassProperties.total(carried)
    discs = []
    for start, share in zip(disc_starts(rotor), shares, strict=True):
        mass = float(own.mass / count + share * between.mass)
        polar = float(own.about() / count + share * between.about())
        # The last value is the inertia about a diameter, as for a flat disc of that thickness.
        discs.append(Disc(start + thickness / 2, mass, polar, polar / 2 + mass * thickness**2 / 12))
    steps = [Step(rotor.free_length, rotor.shaft_diameter)]
    if rotor.flywheel:
        wheel = parts["flywheel"]
        tensor = wheel.inertia_tensor
        steps.append(Step(rotor.shaft_length, rotor.flywheel.bore))
        z = min(float(wheel.center_of_mass[2]), rotor.shaft_length)
        discs.append(Disc(z, wheel.mass, tensor[2, 2], (tensor[0, 0] + tensor[1, 1]) / 2))
    elastic = material.modulus, material.poisson
    return SteppedShaft(
        tuple(steps), tuple(discs), bearing_planes(rotor), density, *elastic, bearing_stiffness
    )
