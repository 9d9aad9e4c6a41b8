"""An IGES file as an assembly."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from ...inertia.errors import InputError
from ..assembly import Assembly, Instance, Part, check_bodies
from ..brep_file import surface_notes
from ..mesh.unreadable import check_any_readable
from ..occ import isolation
from .damage import Entities
from .header import read_header

SUFFIXES = (".iges", ".igs")
_SECTIONS = "SGDP"  # start, global, directory and parameters; the last line counts their lines


@dataclass(frozen=True)
class IgesFile:
    assembly: Assembly
    warnings: list[str]
    states_units: bool


def read_iges(
    text: str, name: str, unit: float | None = None, sew_tolerance: float | None = None
) -> IgesFile:
    """Reads the bodies of a file. Those that have no name of their own are called `name`.

    `unit` is for a file whose own is not known. `sew_tolerance` is the widest gap between faces
    to close. Both are in metres.
    """
    header = read_header(_checked_lines(text), unit)
    isolation.start()
    from .translation import read_bodies

    entities = Entities(header.lines)
    damaged, spoiled = entities.damaged()
    data = entities.text_without(spoiled)
    with _temporary_file(data) as path:  # the kernel's reader takes no stream
        arguments = str(path), damaged, header.factor, sew_tolerance
        megabytes = 1 + len(data) / 1e6  # the time limit cannot see them in the arguments
        bodies, any_sewn, any_left = isolation.isolated(
            read_bodies, *arguments, time_factor=1.5 * megabytes
        )
    if not bodies and any_left:
        raise InputError(
            "it holds only surfaces, which do not close and so have no volume; export the part "
            "as STEP, or as IGES with solids, or give a wider `sew_tolerance`"
        )
    if not bodies:
        raise InputError("it holds no solid")
    check_bodies(len(bodies))
    parts = []
    for number, (own_name, solid) in enumerate(bodies, 1):
        numbered = name if len(bodies) == 1 else f"{name} {number}"
        parts.append(Part(own_name or numbered, solid.shape, from_file=True, gaps=solid.gaps))
    check_any_readable(parts)
    whole = parts[0].name if len(parts) == 1 else name
    assembly = Assembly(whole, tuple(Instance(part.name, part) for part in parts))
    warnings = [*header.warnings, *surface_notes(any_sewn, any_left)]
    return IgesFile(assembly, warnings, header.states_unit)


@contextmanager
def _temporary_file(data: bytes) -> Iterator[Path]:
    with ExitStack() as stack:
        try:
            path = Path(stack.enter_context(TemporaryDirectory()), "part.igs")
            path.write_bytes(data)
        except OSError as error:
            raise InputError(
                f"reading IGES needs {max(len(data) / 1e6, 0.1):.1f} MB in the temporary folder, "
                f"which cannot be written ({error.strerror}). Free some space, or set TMPDIR to "
                "another folder"
            ) from None
        yield path


def _checked_lines(text: str) -> list[str]:
    """Splits the text into lines, and refuses it if any are missing.

    The kernel would read what there is of a cut file, and say nothing of the rest.
    """
    lines = [line for line in re.split(r"\r\n?|\n", text.rstrip("\x1a\0")) if line.strip()]
    if len(lines) == 1:  # fixed records, with no line ends
        lines = [lines[0][n : n + 80] for n in range(0, len(lines[0]), 80)]
    ends = [re.search(r"([A-Z]) *\d+\s*$", line[-20:]) for line in lines]
    if not ends or not ends[0] or ends[0][1] not in "SG":
        raise InputError("not an IGES file in text form: its lines do not end in S1, S2, …")
    counts = Counter(end[1] for end in ends if end)
    stated = dict(re.findall(r"([SGDP]) *(\d{1,7})", lines[-1][:32]))
    if not counts["T"] or any(counts[key] != int(stated.get(key, 0)) for key in _SECTIONS[2:]):
        raise InputError("cut short or damaged: it does not have the lines that its last counts")
    return [_in_columns(line.rstrip()) for line in lines]


def _in_columns(line: str) -> str:
    """Returns the line with its section's letter in column 73."""
    # A writer counts bytes, so letters of several bytes have left the line short.
    line = re.sub(r"[^\0-\x7f]", "?" * max(81 - len(line), 1), line, count=1)
    # A line ends in its letter and number. A parameter line has its entity's number before those.
    tail = 16 if line[-8:-7] == "P" else 8
    if len(line) == 80:
        return line
    return line[:-tail].rstrip().ljust(80 - tail)[: 80 - tail] + line[-tail:]
