"""Mesh files as closed bodies."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ...inertia.units import LENGTH
from ..assembly import Mesh, Part

SUFFIXES = (".stl", ".obj", ".ply", ".3mf")


@dataclass(frozen=True)
class MeshFile:
    parts: tuple[Part, ...]
    warnings: tuple[str, ...]


def read_mesh(path: Path, units: str | None = None) -> MeshFile:
    import trimesh

    found = trimesh.load_mesh(path)
    return mesh_from_triangles(
        found.vertices * LENGTH.factor(units or "mm"), found.faces, path.stem
    )


def mesh_from_triangles(vertices: ArrayLike, faces: ArrayLike, name: str) -> MeshFile:
    """Vertices are in metres."""
    return MeshFile((Part(name, Mesh(np.asarray(vertices, float), np.asarray(faces))),), ())
