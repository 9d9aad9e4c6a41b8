"""Wavefront OBJ: vertices, polygons and object names."""

import re
from pathlib import Path

import numpy as np

from ...inertia.errors import InputError
from .polygons import triangulated
from .soup import Soup, as_utf8, check_count, name_in, numbers


def read_obj(path: Path) -> Soup:
    text = as_utf8(path.read_bytes()).replace(b"\\\n", b" ")
    if b"\0" in text[:4096]:
        raise InputError("is not an OBJ file: it is not text")
    points: list[bytes] = []
    polygons: list[bytes] = []
    sizes, seen, names, triangles = [], [], [], 0
    for number, line in enumerate(text.split(b"\n"), 1):
        key, *words = line.partition(b"#")[0].split() or [b""]
        if key in (b"v", b"f") and len(words) < 3:
            raise InputError(f"line {number} is incomplete: '{name_in(line[:40])}'")
        if key == b"v":
            points.append(b" ".join(words[:3]))
        elif key == b"f":
            polygons.append(b" ".join(words))
            sizes.append(len(words))
            seen.append(len(points))
            triangles += len(words) - 2
            check_count(triangles)
        elif key == b"o":
            names.append((triangles, name_in(b" ".join(words))))
        elif key == b"surf":
            raise InputError(f"line {number}: free-form surfaces are not read; export polygons")
    # What follows a slash is the corner's texture point and normal.
    corners = numbers(re.sub(rb"/\S*", b"", b" ".join(polygons)), "vertex number", int)
    if len(corners) != sum(sizes):
        raise InputError("is damaged: a face's corner has no vertex number")
    corners = np.where(corners < 0, corners + np.repeat(np.array(seen, int), sizes), corners - 1)
    vertices = numbers(b" ".join(points), "coordinate").reshape(-1, 3)
    return Soup(vertices, triangulated(vertices, corners, np.array(sizes, int)), tuple(names))
