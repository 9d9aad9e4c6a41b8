"""Mass properties with a bound on their numerical error, and the test of two against each other."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..frames import Axis, Placement, Z
from .mass import MassProperties


@dataclass(frozen=True)
class Bounded:
    """Mass properties as one method gives them, with a bound on that method's error.

    `bound` is the material that the method may have gained or lost, as a positive mass
    distribution. Its mass bounds the error in mass, and its J bounds the error in J about any axis.
    It is added and moved together with the mass properties.
    """

    properties: MassProperties
    bound: MassProperties

    @classmethod
    def within(cls, properties: MassProperties, relative: float) -> "Bounded":
        """Bound an answer whose mass, and J about every axis, are right to `relative`."""
        return cls(properties, properties.weighted(relative * np.sign(properties.mass)))

    @classmethod
    def total(cls, parts: Iterable["Bounded"]) -> "Bounded":
        parts = list(parts)
        properties = MassProperties.total(part.properties for part in parts)
        return cls(properties, MassProperties.total(part.bound for part in parts))

    def weighted(self, factor: float) -> "Bounded":
        return Bounded(self.properties.weighted(factor), self.bound.weighted(factor))

    def placed(self, placement: Placement) -> "Bounded":
        return Bounded(self.properties.placed(placement), self.bound.placed(placement))

    def error_bound(self, axis: Axis = Z) -> float:
        """Return the error bound on J about `axis`, as a share of J."""
        return self.bound.about(axis) / abs(self.properties.about(axis))

    def to_json(self, axis: Axis = Z) -> dict[str, Any]:
        return {**self.properties.to_json(axis), "error_bound": self.error_bound(axis)}


@dataclass(frozen=True)
class UnbalanceAmounts:
    """The unbalance about an axis: m·e in kg·m and the couple in kg·m², with error bounds."""

    static: float
    couple: float
    static_bound: float
    couple_bound: float

    @classmethod
    def of(cls, result: Bounded, axis: Axis) -> "UnbalanceAmounts":
        whole = result.properties
        bound = result.bound
        along = np.array(axis.direction)
        couple = np.linalg.norm(np.cross(whole.inertia_tensor @ along, along))
        spread = bound.tensor_at(whole.center_of_mass)  # by Cauchy–Schwarz, as in `mismatch`
        across = along @ spread @ along
        return cls(
            whole.mass * axis.distance_to(whole.center_of_mass),
            float(couple),
            float(np.sqrt(abs(bound.mass * bound.about(axis)))),
            float(np.sqrt(abs(across * (np.trace(spread) / 2 - across)))),
        )


def mismatch(first: Bounded, second: Bounded) -> dict[str, float]:
    """Return how far two answers differ in mass, centre and tensor, in units of their bounds.

    They agree when every figure is at most 1. The bounds on the centre and on the products of
    inertia follow from the bound by the Cauchy–Schwarz inequality.
    """
    a, b = first.properties, second.properties
    center = a.center_of_mass
    bound = first.bound + second.bound
    diagonal = np.diag(bound.tensor_at(center))
    rounding = 8 * np.spacing(np.abs(center).max())  # of a centre far from the origin
    shift = np.sqrt(bound.mass * diagonal.sum() / 2) / abs(b.mass) + rounding
    gap = np.abs(a.inertia_tensor - b.tensor_at(center))
    return {
        "mass": abs(a.mass - b.mass) / bound.mass,
        "centre of mass": float(np.linalg.norm(b.center_of_mass - center) / shift),
        "tensor": float((gap / np.sqrt(np.outer(diagonal, diagonal))).max()),
    }


def agree(first: Bounded, second: Bounded) -> bool:
    return all(ratio <= 1 for ratio in mismatch(first, second).values())
