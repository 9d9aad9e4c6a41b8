"""Random valid designs for property tests. A seed gives the same design everywhere."""

import math
import random

from gyradius import models
from gyradius.inertia import InputError

CRUSHER = models.Flywheel(
    outer_diameter=0.2315,
    width=0.14,
    bore=0.07,
    keyway=models.Keyway(0.02, 0.0049),
    counterbore=models.Counterbore(0.0805, 0.01),
    grooves=models.Grooves(2, 0.012, 0.0135, math.radians(42), 0.003),
)


def random_flywheel(seed):
    rng = random.Random(seed)
    while True:
        try:
            return models.Flywheel(**_flywheel_dimensions(rng))
        except InputError:
            continue


def _flywheel_dimensions(rng):
    between = rng.uniform
    outer = 10 ** between(-1.5, 0.3)
    width, bore = outer * between(0.05, 0.8), outer * between(0.08, 0.25)
    keys = {"outer_diameter": outer, "width": width}
    if rng.random() < 0.9:
        keys["bore"] = bore
        if rng.random() < 0.7:
            keys["keyway"] = models.Keyway(bore * between(0.15, 0.5), bore * between(0.04, 0.12))
    if rng.random() < 0.6:
        keys["counterbore"] = models.Counterbore(
            bore * between(1.02, 1.4), width * between(0.1, 0.4)
        )
    if rng.random() < 0.5:
        count = rng.randint(1, 4)
        top = width / count * between(0.3, 0.7)
        depth = min(top * between(0.4, 1.1), outer * 0.05)
        keys["grooves"] = models.Grooves(
            count, depth, top, between(0.5, 0.75), top * between(0, 0.4)
        )
    style = rng.choice(["disc", "boss", "web", "spokes"])
    if style != "disc":
        length = rng.choice([None, width * between(0.6, 1.6)])
        keys["hub"] = models.Hub(bore * between(1.5, 1.9), length)
    if style in ("web", "spokes"):
        keys["rim"] = models.Rim(outer * between(0.7, 0.88))
        offset = rng.choice([None, 0.0, width * between(0, 0.3)])
        keys["web"] = models.Web(width * rng.choice([1, between(0.1, 0.6)]), offset)
    if style == "spokes":
        keys["spokes"] = models.Spokes(rng.randint(2, 8), bore * between(0.15, 0.6))
    elif rng.random() < 0.5:
        hole, pitch = outer * between(0.04, 0.15), outer * between(0.5, 0.65)
        keys["holes"] = models.Holes(rng.randint(1, 8), hole, pitch)
    return keys


def random_hammer(seed):
    rng = random.Random(seed)
    length = rng.uniform(0.05, 0.4)
    width = length * rng.uniform(0.2, 0.6)
    hole = width * rng.uniform(0.2, 0.6)
    offset = rng.uniform(0.55 * hole, 0.48 * (length - hole))
    return models.Hammer(length, width, rng.uniform(0.002, 0.02), hole, offset, rng.randint(1, 2))
