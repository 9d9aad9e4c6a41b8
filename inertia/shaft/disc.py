"""The hoop stress in a thin, bored disc that spins and carries evenly spaced pins.

The disc is in plane stress, and its bore is free: a shaft does not hold it together.
"""

import math

import numpy as np

from ..flywheel.fluctuation import hoop_stress

_HIGHEST_ORDER = 24  # of the waves in the pins' load; higher ones do not reach the bore


def bore_stress(
    bore: float,
    outer: float,
    pin_circle: float,
    pins: int,
    pull: float,
    density: float,
    speed: float,
    poisson: float,
) -> float:
    """Return the greatest hoop stress at the bore, in Pa.

    The first three arguments are radii. `pull` is each pin's force divided by the disc's thickness,
    in N/m. The pins' load is split into a uniform ring load, solved by Betti's theorem, and
    its harmonics. These matter most with two or three pins. The pins' holes are left out.
    """
    own = float(hoop_stress(2 * outer, 2 * bore, density, speed, poisson))
    spread = (1 - poisson) * pin_circle + (1 + poisson) * outer**2 / pin_circle
    ring = pins * pull * spread / (math.tau * (outer**2 - bore**2))
    orders = [order for order in range(pins, _HIGHEST_ORDER + 1, pins) if order > 1]
    amplitudes = [_wave(order, bore / pin_circle, outer / pin_circle, poisson) for order in orders]
    angles = np.linspace(0, math.pi / pins, 91)
    waves = np.cos(np.outer(angles, orders)) @ amplitudes
    return own + ring + float(waves.max()) * pins * pull / (math.pi * pin_circle)


def section_stress(
    bore: float, outer: float, hole: float, pins: int, pull: float, density: float, speed: float
) -> float:
    """Return the mean hoop stress in Pa on a radial section through a pin's hole.

    `bore` and `outer` are radii, `hole` is a diameter, and `pull` is as for `bore_stress`. One half
    of the disc hangs on two such sections.
    """
    own = density * speed**2 * (outer**3 - bore**3) / 3
    from_pins = pull / (2 * math.sin(math.pi / max(pins, 2)))
    return (own + from_pins) / (outer - bore - hole)


def _wave(order: int, bore: float, outer: float, poisson: float) -> float:
    """Return the hoop stress at the bore when cos(order·θ) pulls outward on the circle r = 1.

    The disc is cut there into two rings. Each has Michell's stress function, a sum of four powers
    of r times cos(order·θ). Both edges are free, and the rings move together where they meet.
    """
    powers = np.array([order, order + 2, -order, 2 - order], float)
    radial = powers - order**2
    shear = order * (powers - 1)
    hoop = powers * (powers - 1)
    displacement = (radial - poisson * hoop) / (powers - 1)
    hoop_strain = hoop - poisson * radial
    at_bore = bore ** (powers - 2)
    at_rim = outer ** (powers - 2)
    # Each term is scaled to 1 where it is largest in its ring, so that no digits are lost.
    inner = 1 / np.maximum(at_bore, 1)
    outside = 1 / np.maximum(at_rim, 1)
    absent = np.zeros(4)
    meeting = (radial, shear, displacement, hoop_strain)  # only the first jumps, by the load
    conditions = [
        *(np.r_[each * inner, -each * outside] for each in meeting),
        *(np.r_[each * inner * at_bore, absent] for each in (radial, shear)),
        *(np.r_[absent, each * outside * at_rim] for each in (radial, shear)),
    ]
    terms = np.linalg.solve(conditions, np.eye(8)[0])[:4]
    return float((hoop * inner * at_bore) @ terms)
