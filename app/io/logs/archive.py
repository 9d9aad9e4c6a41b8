"""A table in a ZIP archive, which is how phyphox and other phone apps export their logs."""

import io
import zipfile
from pathlib import PurePosixPath

from ....inertia.errors import InputError, unknown
from .limits import SEVERAL_TABLES, SIZE_LIMIT, TOO_LARGE

_TABLES = (".csv", ".tsv", ".txt")
_NOT_DATA = ("meta", "__MACOSX")  # folders that phyphox and macOS add
_MOST_NAMED = 8  # files, in a message


def is_archive(data: bytes) -> bool:
    """Tell a plain archive from a spreadsheet, which is a ZIP file too."""
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except Exception:  # the spreadsheet's reader reports a damaged file
        return False
    return not any(name.lower().startswith("xl/") or name == "content.xml" for name in names)


def read_archive(data: bytes, wanted: str | None) -> tuple[bytes, str]:
    """Return the content and the name of the archive's only table, or of the `wanted` one."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    entry = _chosen(archive.infolist(), wanted)
    if entry.file_size > SIZE_LIMIT:
        raise InputError(TOO_LARGE)
    # `zipfile` unpacks only these methods in steps. With another, an entry that is larger than it
    # says could fill the memory.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("is packed in an unusual way; unpack it, and give the log in it")
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1), entry.filename
    except Exception as error:  # damage and passwords raise errors of many unrelated types
        raise InputError(f"is not a readable ZIP archive: {error}") from None


def _chosen(entries: list[zipfile.ZipInfo], wanted: str | None) -> zipfile.ZipInfo:
    """Pick the table that is `wanted`, or the only one, or else refuse and name the choices."""
    paths = {entry: PurePosixPath(entry.filename) for entry in entries}
    tables = {
        entry: path
        for entry, path in paths.items()
        if path.suffix.lower() in _TABLES and path.parent.name not in _NOT_DATA
    }
    if not tables:
        if any(path.suffix == ".npy" for path in paths.values()):
            raise InputError("is a NumPy archive; write its arrays as CSV with numpy.savetxt")
        held = _listed([entry.filename for entry in entries])
        raise InputError(f"is a ZIP archive ({held}) with no CSV file; unpack it, and give the log")
    if wanted is not None:
        names = [path.stem for path in tables.values()]
        tables = {
            entry: path
            for entry, path in tables.items()
            if wanted.lower() in (path.stem.lower(), path.name.lower(), str(path).lower())
        }
        if not tables:
            raise unknown("table", wanted, names)
    if len(tables) > 1:
        choices = _listed([str(path) for path in tables.values()])
        raise InputError(f"{SEVERAL_TABLES}: {choices}")
    return next(iter(tables))


def _listed(names: list[str]) -> str:
    shown = [name[:60] for name in names[:_MOST_NAMED]]
    if len(names) > _MOST_NAMED:
        shown.append("…")
    return ", ".join(shown)
