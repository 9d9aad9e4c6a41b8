"""A solid's envelope: a coarse mesh that contains it.

If two envelopes do not meet, neither do their solids. A face's "form" is the formula of its
surface, as `contact.form` lays it out. A "sag" is how far the surface stands outside a triangle.
"""

import math
from typing import Any

import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_SurfaceType as Kind
from OCP.TopAbs import TopAbs_SHELL, TopAbs_SOLID

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ..assembly import MM, Mesh, Shape
from ..boundary.patches import Patch, WholeMeshes, plane_of
from ..boundary.shells import faces_of, members, voids_among
from ..boundary.surfaces import surface_of
from ..mesh.integral import signed_volume
from ..mesh.topology import welded
from ..moments import vector_areas
from ..occ.child import guarded
from .contact import NO_FORM, distances, form
from .findings import Checks, Envelope, box_round
from .solids import box_of, checks_of

# Where a triangle's sag is taken, as weights of its corners: its sides' middles, and its centroid.
_PROBES = np.array([[3, 3, 0], [0, 3, 3], [3, 0, 3], [2, 2, 2]]) / 6
_SPARE = 1.2  # a safety factor on the sags found there, which may be greater in between


def checks_and_envelope(shape: Shape) -> tuple[Checks, Envelope | InputError]:
    """Returns a solid's checks and its envelope. Together they need the mesher only once."""
    meshed = WholeMeshes()
    try:
        envelope: Envelope | InputError = guarded(envelope_of, shape, meshed)
    except InputError as error:
        envelope = error.with_traceback(None)
    return checks_of(shape, meshed), envelope


def envelope_of(shape: Shape, made: WholeMeshes | None = None) -> Envelope:
    """Meshes a solid coarsely, and swells the mesh until it contains the solid."""
    shells = [_shells(solid, made or WholeMeshes()) for solid in members(shape, TopAbs_SOLID)]
    if not all(shells):
        # Some face cannot be meshed, so only the box is known.
        return Envelope(box_of(shape), None, None, np.empty(0, int), *np.empty((3, 0)))
    meshes = []
    # These four have one entry for each face.
    counts = []
    forms = []
    slacks = []
    offsets = []
    for patches, turned in (shell for solid in shells for shell in solid):
        meshed = [_MeshedFace(patch, turned) for patch in patches]
        mesh = _swollen(meshed)
        ends = np.cumsum([len(face.sags) for face in meshed])
        for face, corners in zip(meshed, np.split(mesh.vertices[mesh.faces], ends), strict=False):
            counts.append(len(corners))
            forms.append(face.form)
            slacks.append(face.slack(corners))
            offsets.append(face.offsets(corners))
        meshes.append(mesh)
    firsts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes)])
    triangles = np.concatenate([m.faces + n for m, n in zip(meshes, firsts, strict=False)])
    whole = Mesh(np.concatenate([mesh.vertices for mesh in meshes]), triangles)
    box = box_round(whole.vertices)
    owners = np.repeat(np.arange(len(counts)), counts)
    # Where two corners are one, as at a cone's tip, a triangle is only an edge.
    proper = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    mesh = Mesh(whole.vertices, triangles[proper])
    formulas = np.array(forms)
    figures = formulas, np.array(slacks), np.concatenate(offsets)[proper]
    return Envelope(box, _extrusion_axis(formulas, box), mesh, owners[proper], *figures)


def _shells(solid: Shape, made: WholeMeshes) -> list[tuple[list[Patch], bool]]:
    """Returns each shell's meshed faces, and whether they are wound the wrong way.

    The list is empty if some face cannot be meshed.
    """
    shells = [shell for shell in members(solid, TopAbs_SHELL) if faces_of(shell)]
    found = list(map(made.of, shells))
    if not all(found):
        return []
    volumes = [signed_volume(_joined([(p.nodes, p.triangles) for p in each])) for each in found]
    sides = zip(found, volumes, voids_among(shells, volumes), strict=True)
    return [(patches, (volume < 0) != void) for patches, volume, void in sides]


def _joined(pieces: list[tuple[Array, Any]]) -> Mesh:
    """Makes one mesh of several pairs of nodes and triangles, without welding them."""
    firsts = np.cumsum([0, *(len(nodes) for nodes, _ in pieces)])
    faces = [triangles + first for (_, triangles), first in zip(pieces, firsts, strict=False)]
    return Mesh(np.concatenate([nodes for nodes, _ in pieces]), np.concatenate(faces))


class _MeshedFace:
    """One face's triangles in metres, wound outwards, with their distances from its surface."""

    def __init__(self, patch: Patch, turned: bool) -> None:
        self.nodes = patch.nodes * MM
        self.triangles = patch.triangles[:, ::-1] if turned else patch.triangles
        corners = self.nodes[self.triangles]
        areas = vector_areas(corners)
        self.normals = areas / np.maximum(np.linalg.norm(areas, axis=1), 1e-300)[:, None]
        self.form = _form_of(patch.face)
        probes = _PROBES @ corners
        if self.form is NO_FORM:
            uv = (_PROBES @ patch.parameters()[self.triangles]).reshape(-1, 2)
            points = surface_of(patch.face, np.zeros(3)).evaluate(uv[:, :1], uv[:, 1:])[0]
            gaps = MM * points[..., 0].T.reshape(probes.shape) - probes
            self.sags = np.einsum("npi,ni->np", gaps, self.normals)
        else:
            self.sags, slopes = distances(self.form, probes)
            # The form's last entry is its sign. Make its distances grow in the outward direction.
            if np.vdot(slopes[:, 3], areas) < 0:
                self.form[-1] = -1
            self.sags *= -self.form[-1]

    def offsets(self, corners: Array) -> Array:
        """Returns how far outside the surface each triangle is on average, once it is at `corners`.

        The mean of a quadratic over a triangle is its mean at the middles of the sides.
        """
        moves = (corners - self.nodes[self.triangles]).mean(axis=1)
        return np.einsum("ni,ni->n", moves, self.normals) - self.sags[:, :3].mean(axis=1)

    def slack(self, corners: Array) -> float:
        """Returns how far the face's triangles may be from it, once they are at `corners`."""
        moved = np.linalg.norm(corners - self.nodes[self.triangles], axis=2).max()
        if self.form is not NO_FORM:
            moved = np.abs(distances(self.form, corners)[0]).max()
        return float(moved + _SPARE * np.abs(self.sags).max())


def _swollen(faces: list[_MeshedFace]) -> Mesh:
    """Welds the faces, and moves each vertex until its triangles are outside the surface."""
    loose = _joined([(face.nodes, face.triangles) for face in faces])
    vertices, index = welded(loose.vertices)
    triangles = index[loose.faces]
    corner = triangles.ravel()
    needs = np.repeat(_SPARE * np.concatenate([face.sags.max(axis=1) for face in faces]).clip(0), 3)
    normals = np.repeat(np.concatenate([face.normals for face in faces]), 3, axis=0)
    moves = np.zeros((len(vertices), 3))
    for _ in range(4):  # each round satisfies, at every vertex, the triangle that lacks most
        lacks = needs - np.einsum("ij,ij->i", moves[corner], normals)
        order = np.argsort(lacks)
        order = order[lacks[order] > 0]
        # Where a vertex is listed several times, NumPy keeps only the last move: the largest.
        moves[corner[order]] += lacks[order, None] * normals[order]
    return Mesh(vertices + moves, triangles)


def _form_of(face: Shape) -> Array:
    """Returns the formula of a plane, cylinder, cone, sphere or torus, and otherwise NO_FORM."""
    adaptor = BRepAdaptor_Surface(face, False)
    match adaptor.GetType():
        case Kind.GeomAbs_Cylinder:
            surface = adaptor.Cylinder()
            return form(*_axis(surface), surface.Radius() * MM, outward=1)
        case Kind.GeomAbs_Cone:
            surface = adaptor.Cone()
            angle = adaptor.Cone().SemiAngle()
            radius = surface.RefRadius() * MM
            cos = math.cos(angle)
            sin = math.sin(angle)
            return form(*_axis(surface), radius, outward=cos, upward=-sin)
        case Kind.GeomAbs_Sphere:
            surface = adaptor.Sphere()
            return form(*_axis(surface), 0.0, tube=surface.Radius() * MM)
        case Kind.GeomAbs_Torus:
            surface = adaptor.Torus()
            return form(
                *_axis(surface), surface.MajorRadius() * MM, tube=surface.MinorRadius() * MM
            )
    plane = plane_of(face)
    if plane:
        return form(*_axis(plane), 0.0, upward=1)
    return NO_FORM


def _axis(surface: Any) -> tuple[Array, Array]:
    frame = surface.Position()
    return np.multiply(frame.Location().Coord(), MM), np.array(frame.Direction().Coord())


def _extrusion_axis(forms: Array, box: Array) -> int | None:
    """Returns the coordinate (0, 1 or 2) along which the solid is an extrusion, or None.

    Every face must be a plane or a cylinder that runs along it, or a plane across one end.
    """
    centers = forms[:, :3]
    directions = forms[:, 3:6]
    _, outward, upward, _, _ = forms[:, 6:].T
    for along in (2, 0, 1):
        parallel = np.abs(np.delete(directions, along, axis=1)).max(axis=1) < 1e-12
        at_end = np.abs(centers[:, along, None] - box[:, along]).min(axis=1) < 1e-9
        flat = (upward == 1) & ((np.abs(directions[:, along]) < 1e-12) | parallel & at_end)
        if (flat | (outward == 1) & parallel).all():
            return along
    return None
