"""A STEP file, and the files that it refers to, as an assembly."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...inertia.errors import InputError, error_context
from ..assembly import DEPTH_LIMIT, MM, Assembly, Details, Instance, Part
from ..measuring.measure import listed
from ..mesh.integral import FacetedMesh, integrate_mesh
from ..mesh.unreadable import check_any_readable, unreadable
from .bodies import Bodies
from .nodes import Node
from .part21 import Exchange
from .properties import Properties
from .record import Record, Stored
from .references import beside
from .structure import SOLIDS, Structure

SUFFIXES = (".step", ".stp", ".p21", ".stpz")
_Built = tuple[Part | Assembly, Stored]  # a product, and the figures that the file gives for it


@dataclass(frozen=True, eq=False)
class StepFile:
    assembly: Assembly
    stored: Stored  # for the whole
    warnings: tuple[str, ...]
    inputs: tuple[Path, ...]
    states_units: bool
    unused_densities: tuple[str, ...]  # why each that it states was not taken
    has_references: bool  # whether it names other files, be they there or not


def read_step(
    path: Path, read: Callable[[Path], str], unit: float = MM, sew_tolerance: float | None = None
) -> StepFile:
    """Reads a file, and those that it refers to, by `read`, which gives a file's text.

    `unit` is for a file that states none. `sew_tolerance` is the widest gap between faces to
    close. Both are in metres.
    """
    files = _Files(read, unit, sew_tolerance)
    item, stored = files.load(path)
    assembly = Assembly.of(item) if isinstance(item, Part) else item
    with error_context(path):
        assembly.check_size()
        if next(assembly.leaves(), None) is None:
            if files.has_surfaces:
                raise InputError(
                    "it holds only surfaces, which do not close and so have no volume; make them a "
                    "solid in your CAD, or give a wider `sew_tolerance`"
                )
            raise InputError("it holds no solid")
        check_any_readable([leaf.part for leaf in assembly.leaves()])
    warnings = tuple(dict.fromkeys(files.warnings))
    inputs = tuple(files.loaded)
    unused = tuple(files.unused_densities)
    return StepFile(
        assembly, stored, warnings, inputs, files.states_units, unused, files.has_references
    )


class _Files:
    """Each file of one assembly, read once."""

    def __init__(
        self, read: Callable[[Path], str], unit: float, sew_tolerance: float | None
    ) -> None:
        self.read = read
        self.unit = unit
        self.sew_tolerance = sew_tolerance
        self.loaded: dict[Path, _Built | InputError | None] = {}
        self.warnings: list[str] = []
        self.unused_densities: list[str] = []
        self.has_surfaces = False
        self.has_references = False
        self.states_units = True
        self.depth = 0  # of the assembly that is being built

    def load(self, path: Path) -> _Built:
        """Returns a file's content, reading it on first use.

        A file that contains itself is refused.
        """
        key = path.resolve()
        if key not in self.loaded:
            self.loaded[key] = None  # This marks the file as being read.
            depth = self.depth
            try:
                text = self.read(path)
                with error_context(path):
                    self.loaded[key] = _StepReader(self, path, Exchange(text)).whole()
            except InputError as error:
                self.loaded[key] = error
                self.depth = depth
        built = self.loaded[key]
        if built is None:
            raise InputError(f"it refers back to {path.name}, so the assembly contains itself")
        if isinstance(built, InputError):
            raise built
        return built


class _StepReader:
    """Builds the parts and assemblies of one file."""

    def __init__(self, files: _Files, path: Path, exchange: Exchange) -> None:
        self.files = files
        self.path = path
        self.exchange = exchange
        self.structure = Structure(exchange, files.unit)
        self.properties = Properties(exchange)
        self.warnings = self.structure.warnings
        self.nodes = _reached(self.structure.roots)
        self.references = self._references()
        files.has_references |= bool(self.references)
        names = {node: node.name or path.stem for node in self.nodes}
        self.bodies = Bodies(exchange, names, files.sew_tolerance)
        self.colours = self.bodies.colours.of_uses(self.nodes)
        self._built: dict[Node, _Built] = {}

    def whole(self) -> _Built:
        """Builds the top product. If there are several, they become one assembly."""
        roots = [node for node in self.structure.roots if self._has_content(node)]
        built = [self._build(node) for node in roots]
        self._note_omissions()
        notes = [*self.warnings, *self.bodies.warnings, *self.properties.warnings]
        self.files.warnings += [f"{self.path.name}: {note}" for note in notes]
        self.files.unused_densities += self.properties.unused_densities
        if len(built) == 1:
            return built[0]
        children = tuple(Instance(item.name, item) for item, _ in built)
        return Assembly(self.path.stem, children), _summed(children, [s for _, s in built])

    def _has_content(self, node: Node) -> bool:
        return bool(self.bodies.of[node] or node.uses or node in self.references)

    def _references(self) -> dict[Node, Path | str]:
        """Returns the file that holds each part, or only its name if that file is not there."""
        names = {
            node: name
            for node in self.nodes
            for name in reversed(node.documents)
            if name.lower().endswith(SUFFIXES)
        }
        paths = {node: beside(self.path, name) for node, name in names.items()}
        missing = [names[node] for node, path in paths.items() if path is None]
        if missing and not any(paths.values()) and not any(node.items for node in self.nodes):
            raise InputError(
                f"its parts are in other files, which are not beside it: {listed(missing, 20)}"
            )
        return {node: path or names[node] for node, path in paths.items()}

    def _build(self, node: Node) -> _Built:
        """Builds a product on its first use, so that all its instances share one object."""
        if node not in self._built:
            self.files.depth += 1
            if self.files.depth > DEPTH_LIMIT:
                raise InputError(f"assemblies are nested more than {DEPTH_LIMIT} deep")
            item, summed = self._external(node) if node in self.references else self._own(node)
            self.files.depth -= 1
            stored = self.properties.stored(node.label)
            self._built[node] = item, stored or summed
        return self._built[node]

    def _external(self, node: Node) -> _Built:
        """Returns a part that is in another file, or a stand-in that says why it cannot be read."""
        path = self.references[node]

        def lost(name: str, cause: str) -> _Built:
            shape = unreadable(f"is in the file {name}{cause}")
            density = self.properties.density(node.label, name)
            return Part(node.name or name, shape, density), Stored()

        if isinstance(path, str):
            return lost(path, f", which is not beside {self.path.name}")
        try:
            item, stored = self.files.load(path)
        except InputError as error:
            return lost(path.name, f": {error.cause}")
        inner = Assembly.of(item) if isinstance(item, Part) else item
        inner.check_size()
        parts = [leaf.part for leaf in inner.leaves()]
        if not parts:
            return lost(path.name, ", which holds no solid")
        if density := self.properties.density(node.label, node.name):
            given = {p: replace(p, density=p.density or density) for p in parts}
            item = given[item] if isinstance(item, Part) else item.with_parts(map(given.get, parts))
        return item, stored

    def _own(self, node: Node) -> _Built:
        """Builds a product from its bodies and its components. A lone body becomes a part."""
        name = node.name or self.path.stem
        bodies = self.bodies.of[node]
        density = self.properties.density(node.label, name) if bodies else None
        alone = len(bodies) == 1 and not any(self._has_content(use.node) for use in node.uses)
        pieces = Counter(body.item for body in bodies)
        children = []
        stated = []  # the figures that the file gives for each child
        for index, body in enumerate(bodies):
            item = body.item
            shape = body.solid.shape
            self.files.states_units &= item.context.stated
            own = name if len(bodies) == 1 else item.name or f"{name} {index + 1}"
            if alone and isinstance(shape, FacetedMesh):
                shape = _as_bounded(shape, self.properties.stored(node.label).record)
            details = replace(
                node.details if alone else Details(),
                colour=body.colour,
                face_colours=body.solid.face_colours,
            )
            given = self.properties.density(item.label, own) or density
            part = Part(own, shape, given, from_file=True, details=details, gaps=body.solid.gaps)
            children.append(Instance(own, part))
            stated.append(self.properties.stored(item.label) if pieces[item] == 1 else Stored())
        for use in node.uses:
            if self._has_content(use.node):
                inner, stored = self._build(use.node)
                colour = self.colours.get(use)
                children.append(Instance(use.name or inner.name, inner, use.placement, colour))
                stated.append(stored)
        if alone:
            return children[0].item, stated[0]
        whole = Assembly(name, tuple(children), details=node.details)
        return whole, _summed(whole.children, stated)

    def _note_omissions(self) -> None:
        """Warns of surfaces that were sewn or left out, and of parts that add no mass."""
        names = self.bodies.names
        if sewn := [names[node] for node in self.bodies.sewn]:
            self.warnings.append(f"Closed surfaces are taken as solid material: {listed(sewn)}.")
        if surfaces := [names[node] for node in self.bodies.sheets]:
            self.files.has_surfaces = True
            self.warnings.append(f"Surfaces have no mass and are left out: {listed(surfaces)}.")
        used = [use.node for node in self.nodes for use in node.uses]
        if empty := [n.name for n in used if n.name and not (self._has_content(n) or n.items)]:
            self.warnings.append(f"These parts have no solid and add no mass: {listed(empty)}.")
        claimed = {item.label for node in self.structure.nodes.values() for item in node.items}
        if unowned := set(self.exchange.labels(*SOLIDS)) - claimed:
            self.warnings.append(
                f"{len(unowned)} solid(s), such as entity #{min(unowned)}, belong to no part "
                "and are left out."
            )


def _reached(roots: list[Node]) -> list[Node]:
    """Returns the roots and every product that they use, each only once."""
    nodes, seen = list(roots), set(roots)
    for node in nodes:
        for use in node.uses:
            if use.node not in seen:
                seen.add(use.node)
                nodes.append(use.node)
    return nodes


def _summed(children: tuple[Instance, ...], stated: list[Stored]) -> Stored:
    """Returns the stored volume and centroid of an assembly, summed from those of its children.

    Each is known only if all the children state it.
    """
    volumes = [stored.volume for stored in stated if stored.volume]
    if not volumes or len(volumes) < len(children):
        return Stored()
    pairs = zip(children, stated, strict=True)
    points = [child.placement.apply(s.centroid) for child, s in pairs if s.centroid is not None]
    complete = len(points) == len(children)
    return Stored(sum(volumes), np.average(points, axis=0, weights=volumes) if complete else None)


def _as_bounded(mesh: FacetedMesh, record: Record | None) -> FacetedMesh:
    """Widens a mesh's error bound to the one that it was exported with.

    The digits in STEP hide how coarse the coordinates of the original mesh file were.
    """
    if record is None:
        return mesh
    ratio = record.error_bound / integrate_mesh(mesh).error_bound(record.axis)
    if ratio > 1:
        return replace(mesh, bound=mesh.bound.weighted(ratio))
    return mesh
