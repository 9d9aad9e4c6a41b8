"""Curved tetrahedra for a solid, from Netgen, and finding points in them. In millimetres."""

import re
import tempfile
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any

import ngsolve as ngs
import numpy as np
from netgen import occ
from netgen.meshing import MeshingParameters, MeshingStep
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ...inertia.frames import Array, vector
from ..assembly import MM
from .field import MeshCost, MeshingError, SliverError, TooFineError
from .symmetry import Symmetry, box_of, moments_of, symmetry_of

NODES = np.array([p for p in product(range(4), repeat=3) if sum(p) <= 3]) / 3  # of an element
PLACE = ngs.CF((ngs.x, ngs.y, ngs.z))
_JACOBIAN = ngs.specialcf.JacobianMatrix(3)
# A trial mesh of the surface has one element to each radius of curvature. Each pair here is a count
# of triangles, and the elements to a radius that are used if the trial has fewer than that. With
# under 3, some curved elements fold over. With 3, a part with long small fillets has too many.
_CURVATURES = ((400, 3.0), (1500, 2.0), (2600, 1.4))
# The fewest unknowns, at order 2, that a mesh has for each segment of an edge and each triangle.
_UNKNOWNS_PER_SEGMENT, _UNKNOWNS_PER_TRIANGLE = 20, 9
_FOLDED = 0.15  # an element whose Jacobian falls under this share of its greatest is not trusted
_SLIVER = 1e-3  # of a face's size: a place that is narrower than this is a sliver
_UNDIVIDED_FACE = re.compile(r"Triangulation could not be built for face (\d+)")  # Netgen's error
_CANDIDATES = 16  # nearest nodes whose elements are searched for a point


class Mesher:
    """Meshes the solid, or the sector between two planes of symmetry, finer where it is told to."""

    def __init__(self, brep: bytes, mirrors: int) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "solid.brep")
            path.write_bytes(brep)
            shape = occ.OCCGeometry(str(path)).shape
        self.whole, self.size = shape, float(np.ptp(box_of(shape), axis=0).max())
        self.symmetry = symmetry_of(shape, mirrors)
        self.sizes: list[tuple[float, ...]] = []

    def first_mesh(self, most_unknowns: int, cost: MeshCost) -> Any:
        """Mesh the sector, or the whole solid if the sector cannot be cut out or meshed."""
        fewest = _UNKNOWNS_PER_TRIANGLE * cost.triangles // self.symmetry.copies
        if fewest > most_unknowns:
            raise TooFineError(fewest, most_unknowns, cost.at)
        if self.symmetry.copies > 1 and (sector := self.symmetry.sector(self.whole)) is not None:
            with suppress(MeshingError, SliverError):
                return self._begin(sector, most_unknowns)
        self.symmetry = Symmetry()
        return self._begin(self.whole, most_unknowns)

    def _begin(self, shape: Any, most_unknowns: int) -> Any:
        """Make the first mesh of a shape.

        Its edges and its faces are meshed first, since they show cheaply if it would be too fine.
        """
        self.shape = shape
        self.largest = self.size / 10  # the largest element's size
        self.curvature = 1.0  # elements to a radius of curvature
        triangles = 0
        if edges := self._generate(perfstepsend=MeshingStep.MESHEDGES):
            _refuse_over(most_unknowns, _UNKNOWNS_PER_SEGMENT * len(edges.Elements1D()), edges)
        if faces := self._generate(perfstepsend=MeshingStep.MESHSURFACE, optsteps2d=0):
            triangles = len(faces.Elements2D())
            _refuse_over(most_unknowns, _UNKNOWNS_PER_TRIANGLE * triangles, faces)
        self.volume = abs(shape.mass)
        self.curvature = next((each for most, each in _CURVATURES if triangles < most), 1.0)
        mesh = self.mesh()
        _refuse_over(most_unknowns, 3 * (mesh.nv + mesh.nedge), mesh.ngmesh)
        return mesh

    def restrict(self, points: Array, sizes: Array) -> None:
        """Limit the size of the elements at these points, in all later meshes."""
        self.sizes += [tuple(map(float, row)) for row in np.column_stack([points, sizes])]

    def mesh(self) -> Any:
        """Make a curved mesh, or raise a MeshingError."""
        # Coarse triangles on the two sides of a thin curved wall may cross, so try finer ones.
        for factor in (1.0, 1.2, 1.3, 1.5):
            self.curvature *= factor
            self.largest /= factor
            if mesh := self._attempt():
                return mesh
        raise MeshingError("the mesher failed on this solid; mend or leave out its small details")

    def _attempt(self) -> Any:
        """Give a curved mesh that fills the shape, or None."""
        if not (straight := self._generate()):
            return None
        try:
            mesh = ngs.Mesh(straight)
            mesh.Curve(3)
        except Exception:  # the mesher's exceptions share no base class
            return None
        # A mesher that gives up on a face may still return the rest.
        return mesh if abs(ngs.Integrate(1, mesh) / self.volume - 1) < 0.03 else None

    def _generate(self, **steps: Any) -> Any:
        """Run Netgen as far as `steps` say. Give None if it fails."""
        settings = MeshingParameters(
            maxh=self.largest,
            curvaturesafety=self.curvature,
            segmentsperedge=0.5,
            grading=0.55 if self.curvature > 2 else 0.8,
            parallel_meshing=False,  # its threads mostly wait, and more than double its work
            **steps,
        )
        for size in self.sizes:
            settings.RestrictH(*size)
        try:
            # A geometry keeps state from one mesh to the next, so each mesh gets a new one.
            return occ.OCCGeometry(self.shape).GenerateMesh(settings)
        except Exception as error:  # the mesher's exceptions share no base class
            if failed := _UNDIVIDED_FACE.search(str(error)):
                _refuse_sliver(self.shape.faces[int(failed[1]) - 1])
            return None


def _refuse_sliver(face: Any) -> None:
    """Refuse a face that Netgen could not divide, if it is flat and has a very narrow place.

    Netgen divides each face roughly before it meshes, and fails where the outline then crosses
    itself. Neither smaller elements nor spline faces would change that.
    """
    least, middle, greatest = np.linalg.eigvalsh(moments_of(face))
    if not np.isclose(least + middle, greatest, rtol=1e-6, atol=0):  # true only of a flat face
        return
    margin = _SLIVER * np.ptp(box_of(face), axis=0).max()
    vertices = {(vertex.p.x, vertex.p.y, vertex.p.z): vertex for vertex in face.vertices}
    gaps = []
    for edge in face.edges:
        low, high = box_of(edge)
        ends = {(end.p.x, end.p.y, end.p.z) for end in edge.vertices}
        for point in vertices.keys() - ends:
            if (low - margin < point).all() and (point < high + margin).all():
                gaps.append((edge.Distance(vertices[point]), point))
    if gaps and min(gaps)[0] < margin:
        width, point = min(gaps)
        raise SliverError(width * MM, vector(np.array(point) * MM))


def _refuse_over(most: int, unknowns: int, mesh: Any) -> None:
    """Refuse a mesh with too many unknowns, and name the place where its points are densest."""
    if unknowns <= most:
        return
    points = np.array(mesh.Coordinates())
    samples = points[:: len(points) // 2000 + 1]
    reach = 0.05 * np.ptp(points, axis=0).max()
    crowd = KDTree(samples).query_ball_point(samples, reach, return_length=True)
    raise TooFineError(unknowns, most, vector(samples[crowd.argmax()] * MM))


def _mapped(mesh: Any, points: Array) -> Any:
    """Place the same points of the reference element in every element of a mesh."""
    rule = ngs.IntegrationRule([tuple(point) for point in points], [0] * len(points))
    return mesh.MapToAllElements(rule, ngs.BND if points.shape[1] == 2 else ngs.VOL)


def sampled(mesh: Any, points: Array, *functions: Any) -> list[Array]:
    """Sample the place and each function at the same points of each element.

    Each result is (elements, points, values).
    Points with two coordinates are on the triangles of the surface.
    """
    mapped = _mapped(mesh, points)
    return [each(mapped).reshape(-1, len(points), each.dim) for each in (PLACE, *functions)]


def normals(mesh: Any, points: Array) -> list[Array]:
    """Sample the place and the normal at the same points of each triangle of the surface."""
    return sampled(mesh, points, ngs.specialcf.normal(3))


def quality(mesh: Any) -> tuple[Array, Array]:
    """Give each element's least Jacobian over its greatest (0 if folded), and its volume."""
    jacobian = sampled(mesh, NODES, ngs.Det(_JACOBIAN))[1][..., 0]
    jacobian *= np.sign(jacobian.sum())
    share = jacobian.min(axis=1) / np.abs(jacobian).max(axis=1)
    return np.where(share > _FOLDED, share, 0.0), np.abs(jacobian.mean(axis=1)) / 6


class Locator:
    """Finds points of the whole part in the mesh of its sector.

    Two searches are needed. The elements of the nearest nodes miss a large element that lies
    beside small ones. NGSolve's own search finds that, but misses by the sag of a curved face.
    """

    def __init__(self, mesh: Any, symmetry: Symmetry) -> None:
        self.mesh, self.symmetry = mesh, symmetry
        self.seeds = _mapped(mesh, 0.75 * NODES + 0.0625)
        self.tree = KDTree(PLACE(self.seeds))

    def find(self, points: Array) -> tuple[Any, Any]:
        """Give the mesh's points for `points` (..., 3), and which of them are in the material."""
        wanted = self.symmetry.fold(points.reshape(-1, 3))[0]
        nearest = self.tree.query(wanted, _CANDIDATES)[1]
        found = self.seeds[nearest[:, 0]]
        inside = np.zeros(len(wanted), bool)

        def search(rows: NDArray[np.int_], starts: Any) -> None:
            if len(rows):
                trial, hit = _newton(starts, wanted[rows])
                found[rows[hit]] = trial[hit]
                inside[rows[hit]] = True

        numbers = self.seeds["nr"][nearest]
        for column in range(_CANDIDATES):
            tried = (numbers[:, :column] == numbers[:, column, None]).any(axis=1)
            rows = np.flatnonzero(~inside & ~tried)
            search(rows, self.seeds[nearest[rows, column]])
        if len(missed := np.flatnonzero(~inside)):
            starts = self.mesh(*wanted[missed].T.copy())
            in_mesh = starts["nr"] >= 0
            search(missed[in_mesh], starts[in_mesh])
        return found.reshape(points.shape[:-1]), inside.reshape(points.shape[:-1])


def _newton(trial: Any, wanted: Array) -> tuple[Any, Any]:
    """Move each trial point within its element to the wanted place, and tell if it got there."""
    local = np.column_stack([trial[name] for name in "xyz"])
    for _ in range(3):
        slope = _JACOBIAN(trial).reshape(-1, 3, 3) + 1e-12 * np.eye(3)
        step = np.linalg.solve(slope, (wanted - PLACE(trial))[..., None])[..., 0]
        local = np.clip(local + step, -0.3, 1.3)
        trial["x"], trial["y"], trial["z"] = local.T
    within = np.minimum(local.min(axis=1), 1 - local.sum(axis=1)) > -1e-3
    return trial, within & (np.abs(step).max(axis=1) < 0.01)
