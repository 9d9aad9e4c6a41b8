"""The J of a study's part, for a mass of a drive. Only a CAD file loads the kernel."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ....inertia.errors import InputError, error_context
from ....inertia.reconcile import Item
from ....models.mounted import shaft_item
from ...io.study.part import StudyPart, read_part
from ...io.study.reading import Study, read_study


@dataclass(frozen=True)
class KnownInertia:
    """A part's J, with the files that were read for it and the warnings about it."""

    item: Item
    inputs: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()


def part_inertia(keys: Mapping[str, Any], folder: Path) -> KnownInertia:
    """Work out the J of a part that is written as in a study."""
    return _known_inertia(read_part(keys, folder))


def study_part_inertia(path: Path, name: str | None) -> KnownInertia:
    part = read_study(path).part(name)
    with error_context(path, f"part '{part.name}'"):
        known = _known_inertia(part)
    return KnownInertia(known.item, (path, *known.inputs), known.warnings)


def study_items(study: Study) -> tuple[dict[str, Item], list[Path], list[str]]:
    """Return the J that each part adds to its shaft, the files that were read, and the warnings."""
    known = {}
    for part in study.parts:
        with error_context(study.path, f"part '{part.name}'"):
            known[part.name] = _known_inertia(part)
    return (
        {name: each.item for name, each in known.items()},
        [path for each in known.values() for path in each.inputs],
        [warning for each in known.values() for warning in each.warnings],
    )


def _known_inertia(part: StudyPart) -> KnownInertia:
    """Work out a part's J. A model's is its closed form, and a file's must pass its cross-check."""
    if part.file is None:
        warnings = part.model_density().warnings() if part.model else []
        return KnownInertia(shaft_item(part.mounted, None), (), tuple(warnings))
    from ..verify.run import verify_part

    check = verify_part(part)
    if not check.agree:
        raise InputError(f"{part.file} fails its cross-check; see `gyradius verify`")
    return KnownInertia(shaft_item(part.mounted, check), check.measurement.inputs, check.warnings)
