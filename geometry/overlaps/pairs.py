"""What two shapes share in one relative position: by their envelopes, or else by the kernel.

A solid's "envelope" is a coarse mesh that contains it. Where the kernel fails, the shared material
is estimated from finer meshes, or else by testing points.
"""

from functools import cached_property
from typing import Any

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array, Placement
from ...inertia.rigid.bounded import Bounded
from ..assembly import Mesh, Part
from ..mesh import overlap as meshes
from ..occ.child import KernelError
from ..occ.isolation import Task
from ..parts.contact import Hull, Meeting, meeting
from ..parts.findings import Envelope, Shared, box_round, corners_of
from ..parts.memory import memory_of
from ..parts.part_properties import answer, integral_of, mesh_of, runner

Answer = Shared | InputError | None
_TOUCHING = 1e-6  # of the smaller body's size: thinner than this, shared material is contact
_FACETED = 2e-3  # of the smaller volume: what facets may take from a solid that touches a mesh
_FINENESS = 4.0  # of the meshes from which an overlap is estimated


class BoxedShape:
    """A shape, with what the search needs of it."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self.memory = memory_of(part)
        self.integral = integral_of(part)
        self.is_solid = not part.is_mesh
        found = answer("envelope", part) if self.is_solid else None
        self.envelope = found if isinstance(found, Envelope) else None
        if self.envelope:
            self.box = self.envelope.box
        elif self.is_solid:
            self.box = _loose_box(self.integral.skin, answer("box", part))
        else:
            self.box = meshes.box_of(part.shape)
        self.corners = corners_of(self.box)
        self.margin = _TOUCHING * float(np.linalg.norm(self.box[1] - self.box[0]))

    @cached_property
    def hull(self) -> Hull | None:
        return Hull(self.envelope) if self.envelope else None

    @cached_property
    def mesh(self) -> Mesh:
        if not self.is_solid:
            return self.part.shape
        from ..mesh.reading import mesh_from_triangles

        loose = mesh_of(self.part, _FINENESS)
        first, *more = mesh_from_triangles(loose.vertices, loose.faces, self.part.name).parts
        if more:
            raise InputError(f"the mesh of '{self.part.name}' is in pieces")
        return first.shape

    def slides_along(self, box: Array, margin: float) -> int | None:
        """Returns the coordinate along which this is an extrusion, if `box` is between its ends.

        A body in that box which clears the extrusion at one place clears it all along.
        """
        along = self.envelope.extruded if self.envelope else None
        if along is None:
            return None
        low, high = box[:, along] - self.box[:, along]
        return along if low > -margin and high < margin else None


def _loose_box(skin: Any, box: Array | InputError) -> Array:
    """Returns the kernel's `box`, or, if that is an error, one that is surely large enough.

    `skin` is the mass properties of the shape's surface.
    """
    reach = 10 * np.sqrt(np.trace(skin.inertia_tensor) / skin.mass)
    if isinstance(box, InputError):
        return skin.center_of_mass + np.array([[-reach], [reach]])
    return box


class ShapePair:
    """Two shapes, of which `second` stands at `place` in the frame of `first`.

    What they share is kept in the shapes' memory, for any other pair in the same position.
    """

    def __init__(self, first: BoxedShape, second: BoxedShape, place: Placement) -> None:
        self.first = first
        self.second = second
        self.place = place
        self._margin = margin = min(first.margin, second.margin)
        # These are each shape's box in the frame of the other.
        self._second_box = box_round(place.apply(second.corners))
        self._first_box = box_round((first.corners - place.offset) @ place.rotation)
        self.boxes_meet = _meet(first.box, self._second_box, margin) and _meet(
            second.box, self._first_box, margin
        )
        self._touching = max(margin, first.integral.tolerance, second.integral.tolerance)
        self._known = first.memory.shared_with(second.memory)
        self._meeting: Meeting | None = None

    @cached_property
    def key(self) -> str:
        """A text that is equal for pairs in the same relative position."""
        return self._key(self.place, None, False)

    @cached_property
    def alike(self) -> set[str]:
        """Keys of other positions of these shapes, which are all clear if one is."""
        along = self.first.slides_along(self._second_box, self._margin)
        keys = set() if along is None else {self._key(self.place, along, False)}
        along = self.second.slides_along(self._first_box, self._margin)
        if along is None:
            return keys
        return {*keys, self._key(self.place.inverse(), along, True)}

    def _key(self, place: Placement, free: int | None, backwards: bool) -> str:
        """Returns a rounded placement as text.

        The offset along the coordinate `free` is left out. `backwards` marks a placement of the
        first shape in the frame of the second.
        """
        offset = np.round(100 * place.offset / self._margin) + 0.0
        if free is not None:
            offset[free] = np.inf
        rotation = np.round(place.rotation, 9) + 0.0  # adding zero turns −0 into 0
        return f"{backwards} {rotation.tobytes().hex()} {offset.tobytes().hex()}"

    @property
    def is_settled(self) -> bool:
        return self.key in self._known or any(key in self._known for key in self.alike)

    @property
    def answer(self) -> Answer:
        return self._known.get(self.key)

    def _keep(self, found: Answer) -> None:
        """Remembers the answer. If the shapes are clear, so are the `alike` positions."""
        keys = {self.key, *self.alike} if found is None else {self.key}
        for key in keys:
            self._known.keep(key, found, lasting=self.first.memory.is_undisturbed)

    def start(self) -> Task | None:
        """Settles the pair if no kernel is needed. Otherwise it returns the task for `finish`."""
        a, b, place = self.first, self.second, self.place
        if a is b and np.abs(place.apply(a.corners) - a.corners).max() < self._margin:
            # It is the same shape twice in the same place.
            self._keep(Shared(a.integral.result, a.box))
        elif not (a.is_solid and b.is_solid):
            self._keep(self._by_meshes())
        else:
            if a.hull and b.hull:
                self._meeting = meeting(a.hull, b.hull, place, self._touching)
            if not (self._meeting and (self._meeting.clear or self._meeting.rough)):
                from .booleans import shared

                sure = a.integral.outward and b.integral.outward and not place.mirrors
                arguments = a.part.geometry, b.part.geometry, place, self._touching, sure
                isolate = a.part.from_file or b.part.from_file
                time_factor = 1 if self._meeting else 3
                return Task(shared, arguments, time_factor, isolate)
            self._keep(self._meeting.rough)
        return None

    def finish(self, found: Answer) -> None:
        """Keeps the kernel's answer, or an estimate if that answer is an error or is impossible.

        Where splines are tangent, the kernel can miss even a large overlap and not say so.
        """
        volume = found.result.properties.volume if isinstance(found, Shared) else 0.0
        least = 0.0
        most = min(o.integral.result.properties.volume for o in (self.first, self.second))
        if self._meeting:
            # The envelopes are not exact, so only a gross difference speaks against the kernel.
            least = 0.9 * self._meeting.least
            most = min(most, 2 * self._meeting.most)
        if not least <= volume <= 1.001 * most:
            found = KernelError("the CAD kernel gave an impossible intersection")
        if isinstance(found, InputError):
            estimate = self._by_meshes()
            if isinstance(estimate, InputError):
                estimate = self._by_points() or found
            found = estimate
        elif found is None and self._meeting is None:
            found = self._by_points()
        self._keep(found)

    def _by_meshes(self) -> Answer:
        """Returns what the two shapes' meshes share. For solids that is only an estimate."""
        a, b = self.first, self.second
        try:
            hits = meshes.mesh_overlaps([a.mesh, meshes.placed_mesh(b.mesh, self.place)])
        except InputError as error:
            return error.with_traceback(None)
        if not hits:
            return None
        (hit,) = hits
        smaller = min(shape.integral.result.properties.volume for shape in (a, b))
        if a.is_solid != b.is_solid and hit.shared.volume <= _FACETED * smaller:
            return None
        # The meshes of solids only stand for them; those of files carry their own bounds.
        depth = max((getattr(o.mesh, "depth", 0.0) for o in (a, b) if o.is_solid), default=0.0)
        result = Bounded(hit.shared, hit.skin.weighted(2 * depth) + hit.shared.weighted(1e-9))
        return Shared(result, hit.box, estimated=a.is_solid or b.is_solid)

    def _by_points(self) -> Answer:
        """Estimates what the two solids share by testing points."""
        from .booleans import sampled

        a, b = self.first, self.second
        arguments = (a.part.geometry, a.box), (b.part.geometry, b.box), self.place, self._touching
        try:
            return runner(a.part, b.part)(sampled, *arguments, time_factor=3)
        except KernelError as error:
            return error.with_traceback(None)


def _meet(first: Array, second: Array, margin: float) -> bool:
    """Whether two boxes overlap by at least `margin` in every direction."""
    return bool((np.minimum(first[1], second[1]) - np.maximum(first[0], second[0]) >= margin).all())
