"""A mass's inertia from a number, a part, a CAD file or a rundown, or from a sum of them."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ....inertia.errors import InputError, error_context, unknown
from ....inertia.quantities import display
from ....inertia.quantities.estimate import Estimate, propagate
from ....inertia.quantities.units import INERTIA, Inertia, Number
from ...io.decoding import decode
from ...io.files import read_bytes
from ...io.schema import SIZE_LIMIT, convert


@dataclass(frozen=True)
class _FromStudy:
    part: str | None = None
    study: str | None = None
    name: str = ""


@dataclass(frozen=True)
class _FromRundown:
    rundown: Any
    less: Inertia = 0.0  # what else turned in the test, on the tested shaft
    ratio: Number = 1.0  # the tested shaft's speed over this mass's
    name: str = ""


def _is_name(given: str) -> bool:
    """Tell whether a text is the name of a part, and not a quantity.

    A quantity starts with its figure, or with the name of its kind, as in "GD2 = 4 kgf*m^2".
    """
    try:
        INERTIA.parse(given)
    except InputError:
        return given.strip()[:1].isalpha()
    return False


def origin(given: Any) -> str:
    """Say where an inertia comes from, in the file's own words. A plain quantity gives ""."""

    def words(term: Any) -> str:
        if isinstance(term, dict):
            return "{" + ", ".join(f"{key} = {words(value)}" for key, value in term.items()) + "}"
        return str(term)

    if isinstance(given, list):
        return " + ".join(map(words, given))
    if isinstance(given, dict) or _is_name(str(given)):
        return words(given)
    return ""


class Inertias:
    """Works out each inertia of a drive file once, and gathers the files read and the warnings.

    `named` holds the inertias that a study's drive can refer to by name.
    """

    def __init__(self, folder: Path, named: Mapping[str, float | Estimate]) -> None:
        self._folder = folder
        self._named = named
        self._known: dict[str, Estimate] = {}
        self._rundowns: list[Any] = []
        self.inputs: list[Path] = []
        self.warnings: list[str] = []

    def __call__(self, given: Any, name: str) -> Estimate:
        """Return the inertia that is `given`, or the sum of a list. `name` labels its ±."""
        if not isinstance(given, list):
            return self._term(given, name)
        terms = [self._term(term, f"{name} {number}") for number, term in enumerate(given, 1)]
        if any(term.value < 0 for term in terms):
            raise InputError("no term of the sum can be negative")
        return propagate(lambda *values: sum(values), *terms)

    def _term(self, given: Any, name: str) -> Estimate:
        """Work out one term: a part's name, a quantity, or a table of keys."""
        if isinstance(given, str) and (given in self._named or _is_name(given)):
            return self._by_name(given)
        if not isinstance(given, dict):
            return Estimate.of(INERTIA.parse(given), name)
        if repr(given) not in self._known:
            self._known[repr(given)] = self._table(given, name)
        return self._known[repr(given)]

    def _by_name(self, name: str) -> Estimate:
        if name in self._named:
            return Estimate.of(self._named[name], name)
        if self._named:
            raise unknown("part", name, self._named)
        raise InputError(
            f"'{name}' is not a quantity; outside a study, write a part as "
            '{ study = "STUDY.toml", part = "NAME" } and a CAD file as { file = "FILE", … }'
        )

    def _table(self, keys: dict[str, Any], name: str) -> Estimate:
        """Work out an inertia that is given as a table: a rundown, a study's part or a part."""
        if "rundown" in keys:
            return self._rundown(convert(_FromRundown, keys), name)
        source = convert(_FromStudy, keys) if "study" in keys or "part" in keys else None
        if source and source.study is None:
            return self._by_name(source.part or "")
        from .parts import part_inertia, study_part_inertia

        if source and source.study is not None:
            known = study_part_inertia(self._folder / source.study, source.part)
        else:
            known = part_inertia(keys, self._folder)
        self.inputs += known.inputs
        self.warnings += known.warnings
        return known.item.inertia

    def _rundown(self, keys: _FromRundown, name: str) -> Estimate:
        """Return a rundown's J, less what else turned, referred to this mass."""
        with error_context("rundown"):
            if keys.rundown is True:
                whole: Estimate | None = self._by_name("rundown")
            elif isinstance(keys.rundown, str):
                whole = self._saved_rundown(self._folder / keys.rundown)
            else:
                whole = self._fresh_rundown(keys.rundown)
            if whole is None:
                raise InputError("it gives no J; add the power or the torque that fixes it")
        if keys.rundown is not True:  # each test has its own power, torque and noise
            if keys.rundown not in self._rundowns:
                self._rundowns.append(keys.rundown)
            test = f"rundown {self._rundowns.index(keys.rundown) + 1}"
            sources = (replace(source, name=f"{test}: {source.name}") for source in whole.sources)
            whole = replace(whole, sources=tuple(sources))
        if not 0 <= keys.less < whole.value or keys.ratio <= 0:
            raise InputError(
                f"less must be under the rundown's {display.inertia(whole.value)}, and ratio over 0"
            )
        less = Estimate.of(keys.less, f"{name}: less")
        ratio = Estimate.of(keys.ratio, f"{name}: ratio")
        return propagate(lambda whole, less, ratio: (whole - less) * ratio**2, whole, less, ratio)

    def _fresh_rundown(self, keys: Any) -> Estimate | None:
        """Run the rundown that these keys describe, and return its J if it gives one."""
        from ..rundown.request import RundownRequest
        from ..rundown.run import run

        result = run(RundownRequest.from_keys(keys), folder=self._folder)
        self.inputs += result.files
        self.warnings += result.warnings
        return result.inertia

    def _saved_rundown(self, path: Path) -> Estimate | None:
        """Read the J from the saved JSON of a rundown. It is None if the rundown gave none."""
        text = decode(read_bytes(path, SIZE_LIMIT))
        self.inputs.append(path)
        try:
            saved = json.loads(text)
            inertia = saved["inertia"]
            self.warnings += [str(warning) for warning in saved.get("warnings", [])]
            if inertia is None:
                return None
            value, u = (INERTIA.parse(each) for each in (inertia["value"], inertia.get("u", 0.0)))
            return Estimate.of(Estimate(value, abs(u)), "J")
        except (ValueError, LookupError, TypeError, RecursionError):
            raise InputError(
                "not the output of `gyradius rundown --json`; to fit a log, "
                'write rundown = { log = "FILE", power = … }',
                file=path,
            ) from None
