"""Triangles from trimesh: its objects, and the OFF files that it reads for us."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ...inertia.errors import InputError
from .soup import SINGLE, Soup, as_utf8, check_count


def soup_of(source: Any) -> tuple[Soup, list[str]]:
    """Returns the placed triangles of a Trimesh or a Scene, and notes of what else it holds.

    All its meshes are put together, because exporters often cut a body into several meshes, one for
    each colour.
    """
    import trimesh

    items: list[tuple[str, Any, Any]]  # a name, a placement (4, 4) and a geometry
    if isinstance(source, trimesh.Scene):
        items = [_item_at(source, node) for node in source.graph.nodes_geometry]
    else:
        items = [("", np.eye(4), source)]
    meshes = [item for item in items if isinstance(item[2], trimesh.Trimesh) and len(item[2].faces)]
    if not meshes:
        raise InputError("has no triangles")
    check_count(sum(len(mesh.faces) for _, _, mesh in meshes))
    vertices, faces, names = [], [], []
    vertex_count = face_count = 0
    for name, matrix, mesh in meshes:
        corners = np.asarray(mesh.faces)
        if corners.shape[1:] != (3,) or not 0 <= corners.min() <= corners.max() < len(
            mesh.vertices
        ):
            where = f" in '{name:.60}'" if name else ""
            raise InputError(f"is damaged: a triangle{where} has a corner that is not a vertex")
        if not np.isfinite(matrix).all():
            raise InputError(f"is damaged: the placement of '{name:.60}' is not a number")
        mirrors = np.linalg.det(matrix[:3, :3]) < 0
        with np.errstate(all="ignore"):  # a coordinate that is no number is named in welding
            vertices.append(np.asarray(mesh.vertices) @ matrix[:3, :3].T + matrix[:3, 3])
        faces.append(vertex_count + (corners[:, ::-1] if mirrors else corners))
        names.append((face_count, "".join(filter(str.isprintable, name[:200]))))
        vertex_count += len(mesh.vertices)
        face_count += len(corners)
    only_meshes = [mesh for _, _, mesh in meshes]
    soup = Soup(
        np.concatenate(vertices),
        np.concatenate(faces),
        tuple(names),
        rounding=SINGLE if all(map(_is_single_precision, only_meshes)) else 0.0,
        metres=_unit_of(only_meshes),
    )
    if len(meshes) == len(items):
        return soup, []
    return soup, ["has points, lines or empty meshes, which have no mass and were left out"]


def _item_at(scene: Any, node: Any) -> tuple[str, Any, Any]:
    """Returns the name, the placement and the geometry of one node of a scene."""
    matrix, key = scene.graph[node]
    geometry = scene.geometry.get(key)
    if geometry is not None and geometry.metadata.get("from_gltf_primitive"):
        # trimesh gives each piece of a glTF mesh a node with a random name, under the mesh's own.
        node = scene.graph.transforms.parents.get(node, node)
    return str(node), matrix, geometry


def _is_single_precision(mesh: Any) -> bool:
    """Whether a sample of the vertices fits 32-bit floats exactly."""
    with np.errstate(over="ignore"):
        sample = np.asarray(mesh.vertices)[:: 1 + len(mesh.vertices) // 1000]
        return bool((sample.astype(np.float32) == sample).all())


def _unit_of(meshes: list[Any]) -> float | None:
    """Returns the unit that the meshes state, in metres, or None if they state none."""
    from trimesh.units import unit_conversion

    sizes = set()
    for name in {str(mesh.units) for mesh in meshes if mesh.units}:
        try:
            sizes.add(float(f"{unit_conversion(name, 'meters'):.12g}"))
        except (KeyError, ValueError):
            raise InputError(f"has the unit '{name:.30}', which is not known") from None
    if len(sizes) > 1:
        raise InputError("has meshes in different units; convert them all to one")
    return sizes.pop() if sizes else None


@contextmanager
def damage_told(kind: str) -> Iterator[None]:
    """Turns trimesh's exceptions, which are of any class for a damaged file, into an InputError."""
    try:
        yield
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error!s:.100}".rstrip(": ")
        raise InputError(f"is cut short, damaged or not {kind} ({cause})") from None


def read_off(path: Path) -> Soup:
    """Reads an OFF file in text form."""
    import trimesh

    text = re.sub(rb"#.*", b"", as_utf8(path.read_bytes())).strip()
    header = re.match(rb"(?:ST)?C?N?OFF\s*(\d+)[ \t]+(\d+)[ \t\d]*\n", text)
    if not header:
        raise InputError("is not an OFF file in text form: it must begin with OFF and two counts")
    # trimesh takes the faces that there are of a cut file, and ignores any beyond the count.
    rows = [row for row in text[header.end() :].split(b"\n") if row.strip()]
    vertex_count, face_count = int(header[1]), int(header[2])
    check_count(face_count)
    if len(rows) != vertex_count + face_count:
        raise InputError(
            f"is cut short or damaged: it counts {vertex_count:,} vertices and {face_count:,} "
            f"faces, and has {len(rows):,} lines for them"
        )
    with damage_told("an OFF file"):
        mesh = trimesh.load(io.BytesIO(text), file_type="off", process=False)
    return soup_of(mesh)[0]
