"""Names for the lines of a list of bodies, as on a drawing: "6 holes ⌀90 on ⌀260"."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..quantities import display
from .pattern import Pattern
from .shapes import Cone, Cylinder, Revolution, Tube

# These names need no size, if the list has only one of them.
_PLAIN = ("rim", "web", "hub", "disc", "shaft", "bore", "counterbore")
_PLURALS = {"tooth": "teeth", "boss": "bosses", "notch": "notches", "recess": "recesses"}


def labelled(patterns: Sequence[Pattern]) -> list[Pattern]:
    """Return the patterns with full names, no two of which are alike.

    Each body must come with a noun as its name.
    """
    nouns = Counter(pattern.name for pattern in patterns)
    names = [_label(pattern, nouns[pattern.name] == 1) for pattern in patterns]
    totals = Counter(names)
    seen = Counter[str]()
    for index, name in enumerate(names):
        if totals[name] > 1:
            seen[name] += 1
            names[index] = f"{name} ({seen[name]})"
    pairs = zip(patterns, names, strict=True)
    return [replace(pattern, body=replace(pattern.body, name=name)) for pattern, name in pairs]


def short_names(names: Sequence[str]) -> list[str]:
    """Return the name to type for each line: "holes" for "6 holes ⌀90 on ⌀260", or its number."""
    # Take off the count in front, and everything from the first size onwards.
    words = [re.sub(r"^\d+ (?=\D)|(?<=: )\d+ | (?:on )?[⌀R(]\d.*", "", name) for name in names]
    words = [re.sub(r"\W+", "_", word).strip("_") for word in words]
    counts = Counter(words)
    taken = {word for word in words if counts[word] == 1}
    short = []
    for n, word in enumerate(words, 1):
        if word and counts[word] == 1:
            short.append(word)
        elif str(n) in taken:
            short.append(f"body_{n}")
        else:
            short.append(str(n))
    return short


def _label(pattern: Pattern, only: bool) -> str:
    """Name a line with its count and main size. `only` says that no other has its noun."""
    body = pattern.body
    shape = pattern.body.shape
    name = pattern.name
    if pattern.count > 1:
        *front, last = name.split()
        name = " ".join([str(pattern.count), *front, _PLURALS.get(last, last + "s")])
    elif only and name in _PLAIN:
        return name
    if isinstance(shape, Cylinder | Tube):
        name += f" ⌀{_size(shape.diameter)}"
    elif isinstance(shape, Cone):
        name += f" ⌀{_size(max(shape.diameter, shape.top_diameter))}"
    elif isinstance(shape, Revolution) and len(shape.points) == 3:  # a fillet or a chamfer
        if shape.arcs and shape.arcs[0]:
            chord = math.dist(*shape.points[:2])
            name += f" R{_size(chord / 2 / math.sin(abs(shape.arcs[0]) / 2))}"
        if not only:
            name += f" on ⌀{_size(2 * shape.points[2][0])}"
        return name
    circle = 2 * math.hypot(*body.at[:2])
    upright = np.allclose(np.abs(body.rotation[2]), (0, 0, 1))
    if pattern.count > 1 and pattern.angle and upright and isinstance(shape, Cylinder | Cone):
        name += f" on ⌀{_size(circle)}"
    return name


def _size(length: float) -> str:
    return display.coordinates([length], 2)
