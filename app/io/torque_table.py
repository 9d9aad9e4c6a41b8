"""Read a table of torque against angle. It may have any of the forms that a log may have."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...inertia.errors import InputError, error_context
from ...inertia.frames import Array
from ...inertia.quantities.units import ANGLE, TORQUE
from .logs.table import Log

# A heading that names a torque. The group is the rest of the heading, which may be its unit.
_TORQUE_NAME = re.compile(
    r"(?i)^(?:\w*[ _])?(?:torque|\w*moment|момент|[mt]\b)[\s_,/]*(?:in )?(.*)"
)
# Units that are written all in capitals, with the spelling that we read.
_CAPITALS = {"NM": "N*m", "KNM": "kN*m"}
_ENGINE = re.compile(r"(?i)engine|motor|driv(?!en)|suppl|antrieb|двиг|руш")
_LOAD = re.compile(r"(?i)load|resist|demand|driven|last|widerstand|навантаж|нагруз|опор")


@dataclass(frozen=True)
class TorqueTable:
    """One whole cycle, in SI. `torques` has one torque, or an engine's and then a load's."""

    angle: Array
    torques: dict[str, Array]
    notes: tuple[str, ...]  # on how it was read

    @property
    def excess(self) -> Array:
        """The net torque on the flywheel. Its sign makes no difference to the flywheel's size."""
        first, *load = self.torques.values()
        if not load:
            return first
        # A load may be written as a negative torque.
        sign = np.sign(np.trapezoid(first, self.angle) * np.trapezoid(load, self.angle))
        return first - (sign or 1) * load[0]


def read_torque_table(path: Path, angle_unit: str | None) -> TorqueTable:
    """Read one cycle of torque against angle, and note what was assumed in reading it."""
    log = Log(path)
    with error_context(path):
        angle_at, columns = _columns(log)
        angle, *read = log.read([angle_at, *columns.values()])
        if len(angle) < 2:
            raise InputError("the table needs at least two rows")
        unit = angle_unit or log.headings[angle_at].unit
        # Two turns are 12.6 rad, so angles that span less than 13 need not be degrees.
        if not unit and (log.headings[angle_at].unclear or np.ptp(angle) < 13):
            raise InputError("the angles could be degrees, radians or turns; give `angle_unit`")
        angle = angle * ANGLE.factor(unit or "deg")
        torques = {}
        units = []
        for (name, column), values in zip(columns.items(), read, strict=True):
            with error_context(log.name(column)):
                units.append(_torque_unit(log.headings[column].label))
                torques[name] = values * TORQUE.factor(_CAPITALS.get(units[-1], units[-1]) or "N*m")
        if any(units) and not all(units):
            raise InputError("only one of the two torques has a unit in its heading; give both one")
    notes = [f"{path.name}: left out {note}." for note in log.notes]
    assumed = [text for text, known in (("degrees", unit), ("N·m", units[0])) if not known]
    if assumed:
        notes.append(f"{path.name} states no unit, so it is read in {' and '.join(assumed)}.")
    step = angle[-1] - angle[-2]
    if not _is_whole_turns(np.ptp(angle)) and _is_whole_turns(np.ptp(angle) + step):
        # As in 0°, 10°, … 350°: the row that closes the cycle is understood.
        angle = np.append(angle, angle[-1] + step)
        torques = {name: np.append(torque, torque[0]) for name, torque in torques.items()}
    elif not _is_whole_turns(np.ptp(angle)):
        if log.notes:
            cause = f"without {log.notes[0]}, it is no whole number of turns; mend or delete them"
            raise InputError(cause, file=path)
        notes.append(f"{path.name} spans {math.degrees(np.ptp(angle)):.4g}°, taken as one cycle.")
    return TorqueTable(angle, torques, tuple(notes))


def _columns(log: Log) -> tuple[int, dict[str, int]]:
    """Find the column of the angle, and those of "torque", or of "engine" and "load"."""
    angles = log.with_role("angle")
    labels = {i: log.headings[i].label for i in log.numeric if i not in angles}
    torques = [i for i, label in labels.items() if _TORQUE_NAME.match(label)]
    if len(log.numeric) == 2:
        angles = angles or [i for i in log.numeric if i not in torques][:1]
        torques = [i for i in log.numeric if i not in angles]
    # "Motor current" and "load cell voltage" are not torques.
    named = {i: label for i, label in labels.items() if i in torques or _is_torque(label)}
    engines = [i for i, label in named.items() if _ENGINE.search(label)]
    loads = [i for i, label in named.items() if _LOAD.search(label) and i not in engines]
    if len(angles) == len(engines) == len(loads) == 1:
        return angles[0], {"engine": engines[0], "load": loads[0]}
    if len(angles) != 1 or len(torques) != 1:
        raise InputError(
            "expected one column of angle and one of torque, or two headed engine and load, "
            f"not {log.listed()}"
        )
    if log.headings[angles[0]].role not in (None, "angle"):
        raise InputError(f"{log.name(angles[0])} is not an angle")
    return angles[0], {"torque": torques[0]}


def _is_torque(label: str) -> bool:
    """Tell whether a heading may be a torque's: it has a torque's unit, or is a single word."""
    with suppress(InputError):
        is_one_word = len(re.split(r"[\s_]+", label.strip())) == 1
        return is_one_word or bool(TORQUE.factor(_torque_unit(label)))
    return False


def _torque_unit(label: str) -> str:
    """Return the unit in a torque's heading, or an empty string if it has none.

    The unit may be in brackets, or follow a word for torque, or end any other heading.
    """
    if re.search(r"[x×*/·]\s*\d\d|\b10+\b", label):
        raise InputError("its heading has a multiplier; give the torque in a unit such as kN*m")
    label = re.sub(
        r"(?i)(?<=\bt)[ _](?:engine|motor|load)|(?<=torque)[ _](?:engine|motor|load)", "", label
    )
    if match := re.search(r"[(\[]([^)\]]*)", label) or _TORQUE_NAME.match(label):
        return match[1].strip().replace("_", " ")
    words = re.split(r"[\s_,/]+", label.strip())
    for start in range(len(words)):
        with suppress(InputError):
            TORQUE.factor(unit := " ".join(words[start:]))
            return unit
    return ""


def _is_whole_turns(span: float) -> bool:
    return abs(math.remainder(span, math.tau)) < 1e-3 * span
