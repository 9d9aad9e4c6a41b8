"""Giving each body its density: from the user by name or pattern, from the file, or by weighing."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from ...inertia.errors import InputError
from ...inertia.material.materials import Density
from ...inertia.quantities import display
from ..assembly import WEIGHED, Assembly, Part, PlacedPart
from ..names import Rank, listed, matches
from ..parts.part_properties import volumes_of


def with_densities(
    assembly: Assembly,
    density: Density | None,
    densities: Mapping[str, Density],
    mass: float | None,
    wanted: Sequence[bool] | None = None,
) -> Assembly:
    """Returns the assembly with a density on each part that is `wanted`, and without the others.

    A pattern in `densities` overrides `density` or `mass`, and either of those overrides what the
    parts have. Bodies that are not wanted need no density, and are no part of `mass`.
    """
    assembly.check_size()
    every = assembly.named_leaves()
    wanted = wanted or [True] * len(every)
    found = zip(every, matches(every, densities), wanted, strict=True)
    ranked = {leaf: ranks for leaf, ranks, keep in found if keep}
    leaves = list(ranked)
    named = [_closest(leaf, ranks, densities) for leaf, ranks in ranked.items()]
    if mass is None:
        pairs = zip(leaves, named, strict=True)
        chosen = [own or density or leaf.part.density for leaf, own in pairs]
    elif density:
        raise InputError("give either a weighed mass or a density for all bodies, not both")
    else:
        chosen = _weighed(leaves, named, mass)
    if lacking := [leaf.part.name for leaf, own in zip(leaves, chosen, strict=True) if not own]:
        message = (
            f"no density for {listed(lacking)}. Give `density`, such as 7850, or `material`, such "
            "as steel, or the weighed `mass`"
        )
        if len(leaves) > 1:
            message += f"; for one part, give `density` as '{lacking[0]}=7850'"
        raise InputError(message)

    # The cache makes the instances of one part, at one density, share one object again.
    @cache
    def dense(part: Part, own: Density) -> Part:
        return replace(part, density=own)

    parts = {leaf: dense(leaf.part, own) for leaf, own in zip(leaves, chosen, strict=True)}
    return assembly.with_parts(map(parts.get, every))


def _closest(
    leaf: PlacedPart, ranks: Mapping[str, Rank], densities: Mapping[str, Density]
) -> Density | None:
    """Returns the density of the pattern that names a body most closely, or None if none does."""
    best = [pattern for pattern, rank in ranks.items() if rank == max(ranks.values())]
    if len({densities[pattern].value for pattern in best}) > 1:
        raise InputError(f"'{leaf.name}' matches both '{best[0]}' and '{best[1]}'; name it exactly")
    return densities[best[0]] if best else None


def _weighed(
    leaves: list[PlacedPart], named: list[Density | None], mass: float
) -> list[Density | None]:
    """Returns each body's density, such that the whole has the weighed `mass`.

    The bodies that no pattern names share what is left of the mass. They keep the proportions of
    their own densities if all have one; otherwise they are uniform.
    """
    if not 0 < mass < float("inf"):
        raise InputError(f"a weighed mass must be above zero, not {display.mass.plain(mass)}")
    free = [leaf.part for leaf, own in zip(leaves, named, strict=True) if not own]
    if not free:
        raise InputError("every body has been given a density, so the weighed mass has no use")
    volume = volumes_of(leaf.part for leaf in leaves)
    known = sum(d.value * volume[leaf.part] for leaf, d in zip(leaves, named, strict=True) if d)
    if known >= mass:
        raise InputError(
            f"the named bodies alone weigh {display.mass.plain(known)}, not under "
            f"{display.mass.plain(mass)}"
        )
    keep = all(part.density for part in free)
    start = {part: part.density if keep and part.density else Density(1.0) for part in free}
    # With no volume at all, the measurement reports later which body is at fault.
    factor = (mass - known) / (sum(start[part].value * volume[part] for part in free) or 1.0)
    scaled = {part: replace(d, value=d.value * factor, source=WEIGHED) for part, d in start.items()}
    return [own or scaled[leaf.part] for leaf, own in zip(leaves, named, strict=True)]
