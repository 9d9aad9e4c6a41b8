"""Compressed STEP: gzip or zip, whatever the file's ending."""

import gzip
import io
import zipfile
import zlib
from typing import IO

from ...inertia.errors import InputError

_PLAIN = (".step", ".stp", ".p21")
_MOST_PACKING = 200  # real files unpack to 4 to 15 times their size


def unpacked(data: bytes, limit: int) -> bytes:
    """Returns the STEP text in `data`, which may be plain. It may unpack to `limit` bytes."""
    limit = min(limit, 10_000_000 + _MOST_PACKING * len(data))
    try:
        if data.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(data)) as file:
                return _read_at_most(file, limit)
        if data.startswith(b"PK\3\4"):
            with (
                zipfile.ZipFile(io.BytesIO(data)) as archive,
                archive.open(_step_member(archive)) as own,
            ):
                return _read_at_most(own, limit)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"cut short or damaged: it cannot be unpacked ({error})") from None
    return data


def _step_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    files = [i for i in archive.infolist() if not i.is_dir() and "__MACOSX" not in i.filename]
    steps = [info for info in files if info.filename.lower().endswith(_PLAIN)]
    if len(steps) > 1:
        raise InputError(f"the archive holds {len(steps)} STEP files; unpack it, and name one")
    if not steps and len(files) != 1:
        raise InputError("the archive holds no STEP file")
    member = (steps or files)[0]
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("the archive is compressed in an unusual way; unpack it first")
    return member


def _read_at_most(file: "IO[bytes] | gzip.GzipFile", limit: int) -> bytes:
    data = file.read(limit + 1)
    if len(data) > limit:
        raise InputError(f"it unpacks to over the limit of {limit / 1e6:.0f} MB")
    return data
