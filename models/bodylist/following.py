"""The ways in which one body follows a face that moves.

Each is a `Move`. It takes the body and the distance that the face moves, which may be an array of
distances. It returns the moved body, and whether that body can be made.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...inertia.primitives.body import Body
from ...inertia.primitives.shapes import (
    THINNEST,
    Box,
    Cone,
    Revolution,
)
from ...inertia.primitives.views import (
    Prism,
    height_of,
)

Move = Callable[[Body, Any], tuple[Body, Any]]


def resized(body: Body, lift: Any = 0.0, **dimensions: Any) -> tuple[Body, Any]:
    """Return the body with new dimensions, and whether it can be made.

    `lift` moves it along its own Z.
    """
    shape = replace(body.shape, **dimensions)  # type: ignore[type-var]
    x, y, z = (
        at + lift * way if way else at for at, way in zip(body.at, body.rotation[:, 2], strict=True)
    )
    holds = np.True_
    for rule in shape.rules():
        holds = holds & rule.holds
    return replace(body, shape=shape, at=(x, y, z)), holds


def stretching(top: bool, sense: float) -> Move:
    """Return the move that shifts the top or the bottom of a prism or a cone along its own Z.

    `sense` is +1 if that end moves along +Z as the face's level rises, and −1 if along −Z. A cone
    keeps its taper.
    """

    def move(body: Body, by: Any) -> tuple[Body, Any]:
        shape = body.shape
        assert isinstance(shape, Prism | Cone)
        rise = sense * by
        height = height_of(shape) + (rise if top else -rise)
        sizes = (
            {"size": (*shape.size[:2], height)} if isinstance(shape, Box) else {"height": height}
        )
        if isinstance(shape, Cone):
            key = "top_diameter" if top else "diameter"
            taper = shape.top_diameter - shape.diameter
            sizes[key] = getattr(shape, key) + rise * taper / shape.height
        return resized(body, 0.0 if top else rise, **sizes)

    return move


def lifted(body: Body, by: Any) -> tuple[Body, Any]:
    """Move the whole body along Z, as a chamfer follows a flat face."""
    return resized(body, by)


def widened(body: Body, by: Any) -> tuple[Body, Any]:
    """Move the whole body's section outwards, as a chamfer follows a round face."""
    if isinstance(body.shape, Revolution):
        return resized(body, points=tuple((r + by, z) for r, z in body.shape.points))
    sizes = {k: v + 2 * by for k, v in vars(body.shape).items() if k.endswith("diameter")}
    return resized(body, **sizes)


def cut_off(top: bool, level: float, opens: bool) -> Move:
    """Return the move of a hole that loses what lies beyond the face.

    A hole that `opens` in the face also grows with it.
    """

    def move(body: Body, by: Any) -> tuple[Body, Any]:
        assert isinstance(body.shape, Prism)
        height = height_of(body.shape)
        sense = 1 if top else -1
        # The hole gains in height what lies between its end and the moved face.
        gain = sense * (level + by - body.at[2] - (height if top else 0.0))
        if not opens:
            gain = np.minimum(gain, 0.0)
        gain = np.maximum(gain, 2 * THINNEST - height)  # A sliver stays, since no body may vanish.
        return stretching(top, sense)(body, gain)

    return move
