"""The records of one CAD file in the cache folder.

A run never changes a file of the cache. It adds a new one, by a rename, and a reader takes the
records of all files that have the same key. So two runs need no lock. A file that fails its
checksum, and a folder that cannot be read or written, only cost the time that they would save.
"""

import hashlib
import os
import re
import secrets
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from ...inertia.quantities import display
from .encoding import decoded, encoded

CACHE = "GYRADIUS_CACHE"  # an environment variable: a folder, or "off"
MOST_BYTES = 1_000_000_000
MOST_FILES = 2000
_LIBRARIES = ("gyradius", "cadquery-ocp", "manifold3d", "numpy")
_OURS = re.compile(r"[0-9a-f]{32}-[0-9a-f]{12}\.(cache|draft)")  # no other file is ever removed
_SIZES = struct.Struct("<QQ")  # of a record's name and of its value
_CHECKSUM = 4  # bytes


class Store:
    """Named values. Those that are `put` reach the disk at the next `save`."""

    def __init__(self, folder: Path, key: str) -> None:
        self._folder = folder
        self._key = key
        self._records: dict[str, memoryview] = {}
        self._unsaved: list[bytes] = []
        for file in _files_in(folder):
            if file.name.startswith(key) and file.suffix == ".cache":
                self._load(file)

    @classmethod
    def for_file(cls, content: bytes) -> "Store | None":
        """Returns the store of a CAD file that has this content, or None if the cache is off."""
        folder = cache_folder()
        if folder is None:
            return None
        key = hashlib.sha256(content)
        key.update(_version())
        key.update(str(display.length).encode())  # messages hold lengths in the user's units
        return cls(folder, key.hexdigest()[:32])

    def __getitem__(self, name: str) -> Any:
        """Returns a record. It raises KeyError if there is none, or if it makes no sense."""
        try:
            return decoded(self._records[name])
        except (ValueError, TypeError, IndexError, ImportError, RecursionError):
            raise KeyError(name) from None

    def put(self, name: str, value: object) -> None:
        """Adds a record, unless the value is of a kind that cannot be stored."""
        with suppress(TypeError):
            label = name.encode(errors="surrogatepass")
            data = encoded(value)
            self._unsaved += [_SIZES.pack(len(label), len(data)), label, data]

    def save(self) -> None:
        """Writes the new records as one more file, and trims the folder. A failure is ignored."""
        pieces = self._unsaved
        self._unsaved = []
        if not 0 < sum(map(len, pieces)) < MOST_BYTES:
            return
        checksum = zlib.crc32(self._key.encode())
        draft = self._folder / f"{self._key}-{secrets.token_hex(6)}.draft"
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with draft.open("xb") as file:
                for piece in pieces:
                    file.write(piece)
                    checksum = zlib.crc32(piece, checksum)
                file.write(checksum.to_bytes(_CHECKSUM, "little"))
            draft.replace(draft.with_suffix(".cache"))
        except OSError:
            _remove(draft)
        _trim(self._folder)

    def _load(self, file: Path) -> None:
        """Takes in the records of one file, or removes the file if it is damaged."""
        try:
            data = memoryview(file.read_bytes())
            body = data[:-_CHECKSUM]
            checksum = int.from_bytes(data[-_CHECKSUM:], "little")
            if zlib.crc32(body, zlib.crc32(self._key.encode())) != checksum:
                raise ValueError
            self._records.update(_records_in(body))
            os.utime(file)  # which marks it as recently used
        except OSError:
            return
        except (ValueError, struct.error):
            _remove(file)


def cache_folder() -> Path | None:
    """Returns the cache's folder, or None if the cache is off or there is no place for it."""
    chosen = os.environ.get(CACHE, "").strip()
    if chosen.lower() == "off":
        return None
    import platformdirs

    with suppress(RuntimeError, OSError):  # the user may have no home folder
        if chosen:
            return Path(chosen).expanduser().absolute()
        return platformdirs.user_cache_path("gyradius", appauthor=False)
    return None


@cache
def _version() -> bytes:
    """Returns a digest of our version, our libraries' versions and this package's source."""
    from importlib.metadata import PackageNotFoundError, version

    digest = hashlib.sha256()
    for library in _LIBRARIES:
        with suppress(PackageNotFoundError):
            digest.update(version(library).encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.digest()


def _records_in(body: memoryview) -> Iterator[tuple[str, memoryview]]:
    """Yields each record's name and value. Both follow their two sizes, as `Store.put` wrote."""
    while body:
        name_size, value_size = _SIZES.unpack_from(body)
        start = _SIZES.size + name_size
        name = bytes(body[_SIZES.size : start]).decode(errors="surrogatepass")
        yield name, body[start : start + value_size]
        body = body[start + value_size :]


def _files_in(folder: Path) -> list[Path]:
    try:
        return [file for file in folder.iterdir() if _OURS.fullmatch(file.name)]
    except OSError:
        return []


def _trim(folder: Path) -> None:
    """Removes the files that were used longest ago, until the folder is within its limits."""
    found = []
    for file in _files_in(folder):
        with suppress(OSError):  # another run may have removed it
            status = file.stat()
            found.append((status.st_mtime_ns, status.st_size, file))
    total = 0
    for count, (_, size, file) in enumerate(sorted(found, reverse=True), 1):
        total += size
        if total > MOST_BYTES or count > MOST_FILES:
            _remove(file)


def _remove(file: Path) -> None:
    with suppress(OSError):
        file.unlink()
