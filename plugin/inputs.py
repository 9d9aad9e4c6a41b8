"""What is entered in the jobs' forms. It is saved in the document, with the parts that it is for.

A value is text, or True for a switch. A file is copied into the document, and its value then names
the property that holds the copy. So a document cannot make the engine read any other file.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, Sequence

from .choices import anchor
from .fields import HIDDEN, OUTPUT
from .places import Place, own_property
from .readings import log_of, set_log

PROPERTY = "Gyradius_Inputs"
_FILE = "Gyradius_File"  # With a number added, this names a property that holds a file.
# Inputs are saved in one table for each job. All forms share these keys, in a table of their own.
_SHARED_KEYS = ("speed", "bearings", "peak_torque", "bearing_rating")
_SHARED_TABLE = "machine"


def recall(places: Sequence[Place], job: str) -> dict[str, Any]:
    """Return the inputs that are saved for this selection and job, with the shared ones."""
    saved = _saved(places)
    return {**saved.get(job, {}), **saved.get(_SHARED_TABLE, {})}


def keep(places: Sequence[Place], job: str, key: str, value: Any) -> None:
    """Save one input of a job. An empty value takes it away."""
    holder, selection = anchor(places)
    saved = _saved(places)
    table = saved.setdefault(_SHARED_TABLE if key in _SHARED_KEYS else job, {})
    table.pop(key, None)
    if value:
        table[key] = value
    if PROPERTY not in holder.PropertiesList:
        holder.addProperty("App::PropertyMap", PROPERTY, "Gyradius", "", HIDDEN | OUTPUT)
    setattr(holder, PROPERTY, {**own_property(holder, PROPERTY), selection: json.dumps(saved)})


def keep_file(places: Sequence[Place], job: str, key: str, path: str) -> None:
    """Save a copy of a file as an input. An empty path takes the file away."""
    holder, _ = anchor(places)
    name = _file_property(holder, recall(places, job).get(key))
    if not name:
        count = sum(each.startswith(_FILE) for each in holder.PropertiesList)
        name = f"{_FILE}{count + 1}"
        holder.addProperty("App::PropertyFileIncluded", name, "Gyradius", "", HIDDEN | OUTPUT)
    set_log(holder, name, path)
    keep(places, job, key, name)


def file_path(places: Sequence[Place], value: Any) -> str:
    """Return the path of the document's copy of a file, or "" if it has none."""
    holder, _ = anchor(places)
    name = _file_property(holder, value)
    path = log_of(holder, name) if name else ""
    return path if Path(path).is_file() else ""


def _file_property(holder: Any, value: Any) -> str:
    """Return the value if it names one of our file properties on the holder, or else ""."""
    ours = str(value).startswith(_FILE) and value in holder.PropertiesList
    if ours and holder.getTypeIdOfProperty(value).endswith("FileIncluded"):
        return value
    return ""


def _saved(places: Sequence[Place]) -> dict[str, dict[str, Any]]:
    """Return all the tables of inputs that are saved for a selection, by job."""
    holder, selection = anchor(places)
    try:
        saved = json.loads((own_property(holder, PROPERTY) or {}).get(selection, "{}"))
        return {job: dict(table) for job, table in saved.items()}
    except (AttributeError, TypeError, ValueError):  # The property has been damaged.
        return {}
