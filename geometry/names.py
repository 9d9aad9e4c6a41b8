"""Finding bodies by the names and patterns that a user gives."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

from ..inertia.errors import InputError, error_context, unknown
from .assembly import PlacedPart

# How closely a pattern names a body. A greater rank is closer: see `_rank`.
Rank = tuple[int, int, int]


def listed(names: Sequence[str], most: int = 6) -> str:
    """Returns the distinct names in quotes. A long list is cut short."""
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(f"'{name}'" for name in names[:most]) + more


def matches(leaves: Sequence[PlacedPart], patterns: Iterable[str]) -> list[dict[str, Rank]]:
    """Returns, for each leaf, the patterns that name it and how closely.

    A pattern that names no leaf is an error.
    """
    patterns = list(patterns)
    found = [
        {pattern: rank for pattern in patterns if (rank := _rank(pattern, leaf))} for leaf in leaves
    ]
    for pattern in patterns:
        if not any(pattern in ranks for ranks in found):
            known = (n for leaf in leaves for n in (leaf.part.name, *leaf.path, *leaf.within))
            raise unknown("body", pattern, dict.fromkeys(known))
    return found


def _rank(pattern: str, leaf: PlacedPart) -> Rank | None:
    """Returns how closely a pattern names a body, or None if it does not name it.

    The first number is the depth in the tree at which it matches, so a body's own name beats that
    of its sub-assembly. The second is its exactness: 3 for an instance's name or path, 2 for the
    name of a part or a sub-assembly, 1 for either in another letter case, and 0 for a match by
    wildcards. The third is its length.
    """
    if pattern and not pattern.strip("*"):
        return 0, 0, 0
    name = leaf.name
    folded = pattern.casefold()
    for depth in range(len(leaf.path), 0, -1):
        paths = ["/".join(leaf.path[start:depth]) for start in range(depth)]
        own = [name] if depth == len(leaf.path) else []
        # The path holds instances, such as "bolt:3". This is what it is an instance of: "bolt".
        item = (*leaf.within, leaf.part.name)[depth - 1]
        if pattern in (*own, *paths):
            return depth, 3, len(pattern)
        if folded in [each.casefold() for each in (*own, item, *paths)]:
            return depth, 2 if pattern == item else 1, len(pattern)
        candidates = [*own, *paths] if "/" in pattern else [item, paths[-1]]
        if any(fnmatchcase(each.casefold(), folded) for each in candidates):
            return depth, 0, len(pattern.replace("*", ""))
    return None


def wanted_among(
    leaves: Sequence[PlacedPart], only: Sequence[str], without: Sequence[str]
) -> list[bool]:
    """Tells for each leaf whether it is kept.

    Where both `only` and `without` name a body, the closer name decides. So either can make
    exceptions to the other.
    """
    with error_context(key="only"):
        asked = matches(leaves, only)
    with error_context(key="without"):
        refused = matches(leaves, without)
        wanted = []
        for asking, refusing in zip(asked, refused, strict=True):
            if asking and refusing:
                wanted.append(max(asking.values()) > max(refusing.values()))
            else:
                wanted.append(not refusing and bool(asking or not only))
        if without and not any(wanted):
            raise InputError("no body is left to measure")
    return wanted
