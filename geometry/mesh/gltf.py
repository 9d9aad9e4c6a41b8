"""glTF 2.0, as text or as binary GLB.

trimesh reads it. The file is examined first, because trimesh reads some features wrongly without a
word, and because it must be given no way to open an address or a file elsewhere.
"""

import io
import json
import re
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any
from urllib.parse import unquote

from ...inertia.errors import InputError
from .scenes import damage_told, soup_of
from .soup import MOST_BYTES, Soup, check_count

_TRIANGLE_FAN = 6  # a primitive's mode
_ONLY_APPEARANCE = re.compile(r"\w+?_(materials?|textures?|lights?)_")  # of extensions
_COPIES = "EXT_mesh_gpu_instancing"  # which a file need not mark as required


def read_gltf(path: Path) -> tuple[Soup, list[str], list[Path]]:
    """Returns the scene's triangles, notes of what else the file holds, and its data files."""
    import trimesh

    data = path.read_bytes()
    is_binary = data.startswith(b"glTF")
    with damage_told("a glTF 2 file"):
        # A GLB file has the length of its JSON at byte 12, and the JSON itself from byte 20.
        length = int.from_bytes(data[12:16], "little")
        tree = json.loads(data[20 : 20 + length] if is_binary else data)
        _check_features(tree)
        addresses = {buffer["uri"] for buffer in tree.get("buffers", ()) if "uri" in buffer}
        files = {uri: _beside(path, uri) for uri in addresses if not uri.startswith("data:")}
        if sum(file.stat().st_size for file in files.values()) > MOST_BYTES:
            raise InputError(f"has data over the limit of {MOST_BYTES / 1e6:g} MB")
        scene = trimesh.load(
            io.BytesIO(data),
            file_type="glb" if is_binary else "gltf",
            resolver={uri: file.read_bytes() for uri, file in files.items()},
            force="scene",
            skip_materials=True,
        )
        soup, notes = soup_of(scene)
    meshes = tree.get("meshes", ())
    if tree.get("skins") or any("targets" in p for mesh in meshes for p in mesh["primitives"]):
        notes.append("has meshes that can be deformed, which were taken in their undeformed shape")
    return replace(soup, metres=1.0), notes, sorted(files.values())


def _check_features(tree: Any) -> None:
    """Refuses a file that trimesh would read as another shape, or that is too large."""
    needed = [x for x in tree.get("extensionsRequired", ()) if not _ONLY_APPEARANCE.match(x)]
    if _COPIES in tree.get("extensionsUsed", ()):
        needed.append(_COPIES)
    if needed:
        raise InputError(f"needs the extension {needed[0]:.60}; export it without that")
    accessors = tree.get("accessors", [])
    nodes = tree.get("nodes", [])
    for accessor in accessors:
        check_count(accessor["count"] // 3)
    for primitive in (each for mesh in tree.get("meshes", ()) for each in mesh["primitives"]):
        if primitive.get("mode") == _TRIANGLE_FAN:
            raise InputError("has triangle fans, which cannot be read; export plain triangles")
        used = primitive["attributes"].get("POSITION"), primitive.get("indices")
        arrays = [accessors[index] for index in used if index is not None]
        if any("sparse" in array or "bufferView" not in array for array in arrays):
            raise InputError("has sparse or compressed vertices; export it without those")
    children = [child for node in nodes for child in node.get("children", ())]
    roots = {root for scene in tree.get("scenes", ()) for root in scene.get("nodes", ())}
    if len({*children, *roots}) < len(children) + len(roots):
        raise InputError("is damaged: a node has two parents, or is its own ancestor")
    if any("camera" in node and ("mesh" in node or node.get("children")) for node in nodes):
        raise InputError("has a mesh that is attached to a camera; export it without cameras")


def _beside(path: Path, uri: str) -> Path:
    """Returns the file that `uri` names. It must be in the folder of `path`, or below that."""
    written = PureWindowsPath(unquote(uri))
    folder = path.parent.resolve()
    is_relative = not written.anchor and ":" not in str(written) and ".." not in written.parts
    if is_relative:
        file = folder.joinpath(*written.parts).resolve()  # a link may lead elsewhere
        if file.is_relative_to(folder):
            if not file.is_file():
                raise InputError(f"has its data in '{uri:.100}', which is not beside it")
            return file
    raise InputError(
        f"has its data at '{uri:.100}', outside its own folder, which is never read. "
        "Export it as GLB, which holds its data"
    )
