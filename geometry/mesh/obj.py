"""Wavefront OBJ: vertices, polygons and object names."""

import re
from pathlib import Path

import numpy as np

from ...inertia.errors import InputError
from .polygons import triangulated
from .soup import Soup, as_utf8, check_count, name_in, numbers


def read_obj(path: Path) -> Soup:
    """Reads the vertices, faces and object names of a file. Other statements are passed over."""
    text = as_utf8(path.read_bytes()).replace(b"\\\n", b" ")
    if b"\0" in text[:4096]:
        raise InputError("is not an OBJ file: it is not text")
    points: list[bytes] = []
    polygons: list[bytes] = []
    # For each polygon: its number of corners, how many vertices came before it, and its line.
    sizes = []
    seen = []
    lines = []
    names = []
    triangles = 0
    rows = text.rstrip().split(b"\n")
    for number, line in enumerate(rows, 1):
        key, *words = line.partition(b"#")[0].split() or [b""]
        if key in (b"v", b"f") and len(words) < 3:
            if number == len(rows):
                raise InputError(f"is cut short: line {number} is incomplete")
            words += [b"?"] * (3 - len(words))  # This is no number, so it is reported as damage.
        if key == b"v":
            points.append(b" ".join(words[:3]))
        elif key == b"f":
            polygons.append(b" ".join(words))
            sizes.append(len(words))
            seen.append(len(points))
            lines.append(number)
            triangles += len(words) - 2
            check_count(triangles)
        elif key == b"o":
            names.append((triangles, name_in(b" ".join(words))))
        elif key == b"surf":
            raise InputError(f"line {number}: free-form surfaces are not read; export polygons")
    # What follows a slash is the corner's texture point and normal.
    corners = numbers(re.sub(rb"(?<=\S)/\S*", b"", b" ".join(polygons)), int)
    counts = np.array(sizes, int)
    # An index counts from 1. A negative one counts back from the latest vertex.
    corners = np.where(corners < 0, corners + np.repeat(np.array(seen, int), counts), corners - 1)
    vertices = numbers(b" ".join(points)).reshape(-1, 3)
    faces = triangulated(vertices, corners, counts)
    return Soup(vertices, faces, tuple(names), lines=np.repeat(np.array(lines, int), counts - 2))
