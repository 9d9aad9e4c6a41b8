"""Commented files to start from, which `gyradius example` writes.

Each example is a TOML file in this folder, whose first line says what it is. A log that it names
lies beside it, and is copied with it.
"""

import re
from pathlib import Path

from ...inertia.errors import InputError, unknown
from ..io.files import write_whole

_FOLDER = Path(__file__).parent


def descriptions() -> dict[str, str]:
    """Return what each example is, by its name."""
    return {
        path.stem: path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
        for path in sorted(_FOLDER.glob("*.toml"))
    }


def write_example(name: str, folder: Path) -> list[Path]:
    """Copy an example and the files that it names, and return their paths, the example first.

    If an edited copy is in the way, nothing is written.
    """
    known = descriptions()
    name = name.removesuffix(".toml")
    if name not in known:
        raise unknown("example", name, known)
    text = (_FOLDER / f"{name}.toml").read_text(encoding="utf-8")
    named = [word for word in re.findall(r'"([\w.-]+)"', text) if (_FOLDER / word).is_file()]
    contents = {folder / file: (_FOLDER / file).read_bytes() for file in [f"{name}.toml", *named]}
    for path, content in contents.items():
        if path.is_file() and path.read_bytes() != content:
            raise InputError(
                "exists and differs from the example; choose another folder", file=path
            )
    for path, content in contents.items():
        write_whole(path, content, inputs=())
    return list(contents)
