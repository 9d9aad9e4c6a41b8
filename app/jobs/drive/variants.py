"""A variant is the drive's own keys with some changed, added or left out."""

from collections.abc import Mapping
from typing import Any

from ....inertia.errors import InputError, unknown

MOST_VARIANTS = 12
# Each kind of item in a drive, with the key that a new item of that kind must have.
_KINDS = {"mass": "inertia", "link": "between", "clutch": "between"}
# The top-level keys that a variant may change.
_SHARED = ("duration", "cycle", "cycles", "running", "shaft", "speed")


def varied(base: Mapping[str, Any], variant: Mapping[str, Any]) -> dict[str, Any]:
    """Return the keys of `base` with the variant's changes made.

    `base` must already have been read without error.
    """
    allowed = ("name", "without", *_KINDS, *_SHARED)
    for key in variant:
        if key not in allowed:
            raise unknown("key", key, allowed)
    keys = {**base, "variant": [], **{kind: list(base.get(kind, [])) for kind in _KINDS}}
    without = variant.get("without", [])
    for name in without if isinstance(without, list) else [without]:
        _leave_out(keys, name)
    for kind in _KINDS:
        for name, changes in _by_name(kind, variant.get(kind, {})).items():
            keys[kind] = _changed(keys[kind], kind, name, changes)
    if "cycles" in variant:
        keys.pop("duration", None)
    return _merged(keys, {key: variant[key] for key in ("name", *_SHARED) if key in variant})


def _by_name(kind: str, given: Any) -> dict[str, dict[str, Any]]:
    """Return the changes to the masses, links or clutches by name, from a table or a list."""
    if isinstance(given, list) and all(isinstance(item, dict) and "name" in item for item in given):
        given = {str(item["name"]): item for item in given}
    if not isinstance(given, dict) or not all(isinstance(item, dict) for item in given.values()):
        raise InputError(f"write a change as {kind}.NAME.KEY = VALUE")
    return given


def _changed(items: list[Any], kind: str, name: str, changes: dict[str, Any]) -> list[Any]:
    """Return the items with the named one changed, or added if it is new."""
    names = [item["name"] for item in items]
    if name in names:
        return [_merged(item, changes) if item["name"] == name else item for item in items]
    if _KINDS[kind] not in changes:  # Without this key it is no new item, but a misspelt name.
        raise unknown(kind, name, names)
    return [*items, {"name": name, **changes}]


def _merged(table: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return a table with the changes made, key by key. The value `false` removes a key.

    A table inside it is merged in the same way, except a starter with a `method`, which replaces
    the old starter.
    """
    merged = dict(table)
    for key, value in changes.items():
        if value is False and key in merged:
            del merged[key]
        elif (
            isinstance(value, dict) and isinstance(merged.get(key), dict) and "method" not in value
        ):
            merged[key] = _merged(merged[key], value)
        else:
            merged[key] = value
    return merged


def _leave_out(keys: dict[str, Any], name: Any) -> None:
    """Remove a mass with its joints, or a joint, or else a named part of a mass's inertia."""
    known = [item["name"] for kind in _KINDS for item in keys[kind]]
    if name in known:
        is_mass = any(mass["name"] == name for mass in keys["mass"])
        for kind in _KINDS:
            keys[kind] = [
                item
                for item in keys[kind]
                if item["name"] != name and not (is_mass and name in item.get("between", ()))
            ]
        return
    sums = [mass for mass in keys["mass"] if isinstance(mass["inertia"], list)]
    parts = [label for mass in sums for term in mass["inertia"] if (label := _part_name(term))]
    if name not in parts:
        raise InputError(f"{unknown('name', str(name), [*known, *parts])}", key="without")
    keys["mass"] = [
        {**mass, "inertia": [term for term in mass["inertia"] if _part_name(term) != name]}
        if mass in sums
        else mass
        for mass in keys["mass"]
    ]


def _part_name(term: Any) -> str | None:
    """Return the name of one term in a sum of inertias, or None if it is a plain quantity."""
    if isinstance(term, dict):
        return term.get("name") or term.get("part") or term.get("model")
    if isinstance(term, str) and not term.strip()[:1].isdigit():
        return term
    return None
