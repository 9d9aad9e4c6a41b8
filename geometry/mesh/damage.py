"""Triangles that refer to no vertex, or to one that is no number."""

from dataclasses import dataclass

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array
from .soup import Indices, Soup

LARGEST = 1e15  # m; its fifth power stays in range


@dataclass(frozen=True)
class Damage:
    triangle: int  # its number in the file, from 0
    fault: str  # follows the word "it"
    points: Array  # its corners that are known, in metres


def without_damage(soup: Soup, metres: float) -> tuple[Indices, list[Damage]]:
    """Returns the faces with each damaged triangle shrunk to a point, and the damage found.

    Only the first damaged triangle of each named object is described. `metres` is the length of the
    file's unit.
    """
    count = len(soup.vertices)
    faces = np.arange(count).reshape(-1, 3) if soup.faces is None else soup.faces
    absent = (faces < 0) | (faces >= count)
    # One more entry, which is False, stands for every vertex that is absent.
    sound = np.r_[(np.abs(soup.vertices) < LARGEST / metres).all(axis=1), False]
    known = sound[np.where(absent, count, faces)]
    whole = known.all(axis=1)
    damaged = np.flatnonzero(~whole)

    def described(triangle: int) -> Damage:
        place = f"triangle {triangle + 1}"
        if soup.lines is not None:
            place = f"the face on line {soup.lines[triangle]}"
        cause = "has a coordinate that is NaN, no number or far too large"
        if absent[triangle].any():
            cause = "refers to a vertex that is not there"
        points = soup.vertices[faces[triangle][known[triangle]]] * np.float64(metres)
        return Damage(triangle, f"is damaged: {place} {cause}", points)

    if not whole.any():
        raise InputError(described(0).fault)
    if _misnumbered(faces, count):
        fault = described(int(absent.any(axis=1).argmax())).fault
        raise InputError(f"{fault}. A vertex seems lost, so any face may have the wrong corners")
    stretches = np.searchsorted([first for first, _ in soup.names], damaged, side="right")
    firsts = damaged[np.unique(stretches, return_index=True)[1]]
    shrunk = np.where(whole[:, None], faces, faces[whole.argmax(), 0])
    return shrunk, [described(triangle) for triangle in firsts.tolist()]


def _misnumbered(faces: Indices, count: int) -> bool:
    """Whether the indices run just past an end, as when all after some point are one out."""
    return bool((faces == count).any() or ((faces == -1).any() and not (faces == count - 1).any()))
