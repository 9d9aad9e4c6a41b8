"""Everything that is learnt from one part in its own frame, found once and remembered.

Each piece of work for the kernel is a `Question`. `learn` has many answered side by side, and
`answer` returns one. The answers are kept in the memory of the part's shape.
"""

import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Final, Literal

from ...inertia.errors import InputError, error_context
from ...inertia.frames import Array, Axis
from ...inertia.rigid.bounded import Bounded, agree
from ..assembly import Mesh, Part
from ..mesh.integral import integrate_mesh
from ..mesh.self_intersection import SelfIntersection
from ..occ.isolation import Task, direct, each, isolated
from ..occ.packed import PackedShape
from .findings import Checks, Integral
from .memory import Memory, memory_of, save

_BOTH: Final = "checks and envelope"  # together they need the mesher only once
Question = Literal[
    "integral", "checks", "envelope", "checks and envelope", "extent", "box", "mesh", "fine mesh"
]
MESH_FINENESS: dict[Question, float] = {"mesh": 0.7, "fine mesh": 1.0}


@dataclass(frozen=True, eq=False)
class Solid:
    """What the kernel knows of a solid besides its integrals, in metres."""

    area: float
    tolerance: float
    valid: bool
    self_intersection: SelfIntersection | None
    round_faces: tuple[tuple[Axis, float], ...]
    find_box: Callable[[], Array]

    @property
    def box(self) -> Array:
        """The corners (2, 3) of a tight box.

        It is slow to find, so that is done only when it is asked for.
        """
        return self.find_box()


@dataclass(frozen=True, eq=False)
class PartProperties:
    """A part's figures by each method, at unit density."""

    methods: dict[str, Bounded]  # by "brep" and "mesh"
    solid: Solid | None = None  # None for a mesh, and for a solid that has not been checked
    unchecked: str = ""  # why a solid has no mesh figure, though one was sought

    @cached_property
    def agree(self) -> bool:
        return len(self.methods) < 2 or agree(self.methods["brep"], self.methods["mesh"])

    @cached_property
    def best(self) -> Bounded:
        """The B-rep figure, its bound widened if the mesh contradicts it or it self-intersects."""
        first = self.methods.get("brep") or self.methods["mesh"]
        found = first.properties
        shares = []  # relative errors, of which the largest widens the bound
        if self.solid and self.solid.self_intersection:
            shares.append(2 * self.solid.self_intersection.share)
        if not self.agree:
            by_mesh = self.methods["mesh"].properties
            difference = by_mesh.tensor_at(found.center_of_mass) - found.inertia_tensor
            gap = abs(difference).sum(axis=1).max()
            least_moment = found.principal()[0][0]
            shares += [gap / least_moment, abs(by_mesh.mass / found.mass - 1)]
        if shares:
            return Bounded(found, first.bound + found.weighted(max(shares)))
        return first


def runner(*parts: Part) -> Callable[..., Any]:
    """Returns the function by which to call the kernel on these parts: in a child, or directly."""
    if any(part.from_file for part in parts):
        return isolated
    return direct


def learn(pairs: Iterable[tuple[Question, Part]]) -> Iterator[Question]:
    """Has the kernel answer each question about its part, side by side. Known answers are reused.

    It yields each question as its answer comes, once for each distinct shape.
    """
    distinct = {(question, memory_of(part)): part for question, part in pairs}
    unanswered = []
    for (question, memory), part in distinct.items():
        if (to_ask := _still_to_ask(question, memory)) is None:
            yield question
        else:
            unanswered.append((question, to_ask, part))
    if len(unanswered) > 2:  # the largest first, so that no core waits for one of them at the end
        unanswered.sort(key=lambda entry: (entry[0] != "integral", -size_of(entry[2])))
    try:
        for number, found in each(_task(to_ask, part) for _, to_ask, part in unanswered):
            question, asked, part = unanswered[number]
            answers = memory_of(part).answers
            if asked == _BOTH and not isinstance(found, InputError):
                answers.keep("checks", found[0])
                answers.keep("envelope", found[1])
            else:
                answers.keep(asked, found)
            yield question
    finally:
        save(part for _, _, part in unanswered)


def _still_to_ask(question: Question, memory: Memory) -> Question | None:
    """Returns what the kernel must be asked in order to answer `question`, or None if nothing."""
    answers = memory.answers
    if question == _BOTH and "checks" in answers:
        question = "envelope"
    if question in answers:
        return None
    # The two ways to the checks differ in their last digits. A part of a file always takes the
    # same one, so that its figures do not depend on which bodies an earlier job chose.
    if question == "checks" and memory.has_neighbours and _BOTH not in answers:
        return _BOTH
    return question


def size_of(part: Part) -> int:
    """Returns a rough measure of the work that a part gives the kernel's processes."""
    if isinstance(part.geometry, PackedShape):
        return len(part.geometry.data)
    return 0


def answer(question: Question, part: Part) -> Any:
    """Returns the answer to one question. It is an InputError if the kernel found none."""
    answers = memory_of(part).answers
    while question not in answers:  # if two are asked together and fail, this one is asked alone
        list(learn([(question, part)]))
    return answers[question]


def _task(question: Question, part: Part) -> Task:
    """Returns the kernel's task that answers one question about a part."""
    if part.is_mesh:
        assert question == "integral"
        return Task(_mesh_integral, (part.shape,), isolate=False)
    from . import envelope, solids, tessellation

    jobs: dict[Question, Callable[..., Any]] = {
        "integral": solids.integral_of_solid,
        "checks": solids.checks_of,
        "envelope": envelope.envelope_of,
        "checks and envelope": envelope.checks_and_envelope,
        "extent": solids.extent_of,
        "box": solids.box_of,
    }
    if question in MESH_FINENESS:
        job = tessellation.tessellate
        arguments = (part.geometry, MESH_FINENESS[question])
        return Task(job, arguments, time_factor=6, isolate=part.from_file)
    return Task(jobs[question], (part.geometry,), time_factor=6, isolate=part.from_file)


def _mesh_integral(mesh: Mesh) -> Integral:
    # A shape's memory is dropped when the shape is freed. If the answer in that memory held `mesh`
    # itself, neither would ever be freed. So it holds a new Mesh of the same arrays.
    return Integral(integrate_mesh(mesh), Mesh(mesh.vertices, mesh.faces))


def mesh_of(part: Part, fineness: float = 1.0) -> Mesh:
    """Returns a part's triangles in its own frame. Those of `MESH_FINENESS` are remembered."""
    if part.is_mesh:
        return part.shape
    for question, own in MESH_FINENESS.items():
        if own == fineness:
            return _required(question, part)
    from .tessellation import tessellate

    return runner(part)(tessellate, part.geometry, fineness, time_factor=6)


def _required(question: Question, part: Part) -> Any:
    """Returns the answer to one question, or raises its error with the body's name."""
    found = answer(question, part)
    if isinstance(found, InputError):
        with error_context(f"body '{part.name}'"):
            raise InputError(str(found))
    return found


def integral_of(part: Part) -> Integral:
    """Returns a part's unchecked mass properties. It is the quick half of `part_properties`."""
    return _required("integral", part)


def volumes_of(parts: Iterable[Part]) -> dict[Part, float]:
    """Returns each part's volume, which is zero for a part that cannot be measured."""
    volumes = dict.fromkeys(parts, 0.0)
    list(learn(("integral", part) for part in volumes))
    for part in volumes:
        with suppress(InputError):
            volumes[part] = part_properties(part, checked=False).best.properties.volume
    return volumes


def part_properties(part: Part, *, checked: bool = True) -> PartProperties:
    """Returns a part's figures by each method. Unless `checked`, a solid has only its B-rep figure.

    The bounds are widened by the part's `gaps`, and its `uncut` material is taken off.
    """
    integral = integral_of(part)
    answers = memory_of(part).answers
    if part.is_mesh:
        found = PartProperties({"mesh": integral.result})
    elif not checked:
        found = PartProperties({"brep": integral.result})
    else:
        if "properties" not in answers:
            answers.keep("properties", _checked(part), lasting=False)
        found = answers["properties"]
    if part.gaps:
        unsure = part.gaps.bound
        widened = {
            name: Bounded(m.properties, m.bound + unsure) for name, m in found.methods.items()
        }
        found = replace(found, methods=widened)
    if part.uncut is None:
        return found
    less = Bounded(-part.uncut.properties, part.uncut.bound)
    methods = {name: Bounded.total([result, less]) for name, result in found.methods.items()}
    return replace(found, methods=methods)


def _checked(part: Part) -> PartProperties:
    """Puts a solid's integral and its checks together."""
    integral = integral_of(part)
    checks = answer("checks", part)
    if isinstance(checks, InputError):
        checks = Checks(None, failure=str(checks))
    # The result is kept in the shape's memory, so it must not keep the shape alive.
    geometry = weakref.ref(part.geometry)
    bare = replace(part, geometry=None)
    solid = Solid(
        integral.skin.mass,
        integral.tolerance,
        checks.valid,
        checks.self_intersection,
        integral.round_faces,
        lambda: _required("box", replace(bare, geometry=geometry())),
    )
    methods = {"brep": integral.result}
    if checks.mesh:
        methods["mesh"] = checks.mesh
    return PartProperties(methods, solid, checks.failure)
