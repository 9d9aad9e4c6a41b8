"""Reading inputs up to a limit, and writing outputs whole or not at all."""

import csv
import io
import os
import re
import secrets
import shutil
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path

from ...inertia.errors import InputError
from ...inertia.notes import note

STEP_ENDINGS = (".step", ".stp", ".p21")
# What each kind of output may end in. Any ending that is not here at all is the user's choice.
_ENDINGS = {
    "report": (".html", ".htm"),
    "plot": (".png", ".svg", ".pdf"),
    "table": (".csv", ".tsv", ".txt"),
    "spreadsheet": (".xlsx",),
    "study": (".toml",),
    "step": STEP_ENDINGS,
    "urdf": (".urdf", ".xml", ".xacro", ".txt"),
    "mjcf": (".mjcf", ".xml", ".txt"),
    "other": (
        *(".brep", ".brp", ".stl", ".obj", ".ply", ".3mf", ".iges", ".igs", ".stpz", ".fcstd"),
        *(".sldprt", ".sldasm", ".ipt", ".iam", ".f3d", ".dxf", ".dwg", ".sdf", ".json", ".py"),
        *(".xls", ".xlsm", ".ods", ".doc", ".docx", ".jpg", ".jpeg", ".wav", ".mat", ".zip"),
        *(".m4a", ".mp4", ".mov", ".3gp", ".aac", ".ogg", ".opus", ".amr", ".mp3", ".flac"),
        *(".glb", ".gltf", ".off", ".bin", ".ipynb"),
    ),
}
# A file with one of these endings may be the user's own work, so it is copied before it is lost.
_KEPT = {
    ending
    for kind in ("study", "step", "urdf", "mjcf", "other")
    for ending in _ENDINGS[kind]
    if ending != ".txt"
}


def require_ending(path: Path | None, kind: str) -> None:
    """Refuse an output whose name says that it is another kind of file."""
    ending = path.suffix.lower() if path else ""
    if ending not in _ENDINGS[kind] and any(ending in each for each in _ENDINGS.values()):
        raise InputError(f"{path} is named as another format; end it in {_ENDINGS[kind][0]}")


def read_bytes(path: Path, limit: int) -> bytes:
    """Read an ordinary file, or raise InputError if it is missing or is over `limit` bytes."""
    try:
        if not path.is_file():
            raise InputError("not a file" if path.exists() else "no such file", file=path)
        size = path.stat().st_size
        if size > limit:
            raise InputError(
                f"{size / 1e6:.1f} MB is over the limit of {limit / 1e6:g} MB", file=path
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=path) from None


def write_whole(path: Path, content: bytes | str, *, inputs: Iterable[Path]) -> None:
    """Replace `path` in one step, unless it is one of the job's `inputs`.

    A CAD, robot or study file that Gyradius did not write is first copied, and the user is told.
    """
    if isinstance(content, str):
        content = content.encode(errors="replace")
        if path.suffix.lower() == ".toml":
            content += _checksum_line(content)
    draft = path.parent / f".{secrets.token_hex(6)}.tmp"
    try:
        # The folder is made first. Otherwise a path such as new/../input would not seem to exist.
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists():
            if not path.is_file():
                raise InputError("is not an ordinary file; choose another output", file=path)
            if any(source.exists() and path.samefile(source) for source in inputs):
                raise InputError("is an input of this job; choose another output", file=path)
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if is_someones_work(path, content):
                kept = _keep_copy(path)
                note(f"{path} was not written by Gyradius, so a copy is kept as {kept.name}.")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=path) from None


def _checksum_line(study: bytes) -> bytes:
    """Return the last line of a study that we write, which shows if it is edited later."""
    return f"\n# Written by Gyradius; checksum {zlib.crc32(study):08x}\n".encode()


def is_someones_work(path: Path, replacement: bytes = b"") -> bool:
    """Tell whether `path` is a CAD, robot or study file that a user made or has edited.

    Except for STEP, a file that already equals its `replacement` does not count.
    """
    ending = path.suffix.lower()
    if ending not in _KEPT or not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(2_000_000)
    if ending in STEP_ENDINGS:  # a CAD system that saves it again puts its own name here
        return not re.search(
            rb"FILE_NAME\(.*'Gyradius [^']*','Gyradius ", head.partition(b"ENDSEC")[0]
        )
    if ending == ".toml":
        ours = head.endswith(_checksum_line(head[: -len(_checksum_line(b""))]))
    else:
        # A robot file from Gyradius is one short <inertial> element, with no comment in it.
        ours = bool(re.fullmatch(rb"(?s)<inertial\b[^!]{0,600}>\s*", head))
    return bool(head) and not ours and head != replacement


def _keep_copy(path: Path) -> Path:
    """Copy a file to the first free name of NAME.kept.EXT, NAME.kept-2.EXT and so on."""
    copy = path.with_name(f"{path.stem}.kept{path.suffix}")
    number = 1
    while os.path.lexists(copy):
        number += 1
        copy = path.with_name(f"{path.stem}.kept-{number}{path.suffix}")
    return Path(shutil.copy2(path, copy))


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Write rows as CSV. Text that a spreadsheet would run as a formula stays text."""

    def inert(cell: object) -> object:
        risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if risky else cell

    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([inert(cell) for cell in row] for row in rows)
    return out.getvalue()


def file_stem(name: str) -> str:
    """Make a user's name for something safe as a file name on every system."""
    stem = re.sub(r"[^\w.-]+", "_", name).strip("._-")[:60] or "part"
    # Windows reserves these names for devices.
    return f"{stem}_" if re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", stem) else stem
