"""Mass properties from a solid's exact surfaces, by adaptive quadrature.

OpenCASCADE's own adaptive integral is not used. It reports an error for the volume alone, and
that can read 1e-13 where gaps between faces have moved the volume by more than 1e-6.

The "moments" are a 4×4 matrix of the volume, at [0, 0], and the first and second moments. A "skin"
is the same for an area, as if it were a sheet of unit thickness. A face's "gap" is the mean
distance between its outline and its edges. The gap times the skin is material that is uncertain.
"""

from dataclasses import dataclass

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ...inertia.rigid.bounded import Bounded
from ...inertia.rigid.mass import MassProperties
from ..assembly import MM, Shape
from ..boundary.quadrature import FaceQuadrature
from ..boundary.shells import faces_of, integrate_solids, middle_of
from ..moments import EPSILON, bounded, leak, properties_of, whitening

_TOLERANCE = 1e-10  # relative, on mass and on J about every axis; also the least bound given
_MOST_ROUNDS = 12  # of refinement
_BELOW_GAPS = 0.02  # Refinement stops at this share of the error that the gaps cause.


@dataclass(frozen=True)
class ShellSurface:
    skin: MassProperties  # as if it were 1 m thick
    faces: list[tuple[Shape, float]]  # with their areas in m²


def integrate_brep(shape: Shape) -> Bounded:
    """Integrates a solid, or a compound of solids, in SI and at a density of 1 kg/m³."""
    return Bounded.total(solid.result for solid in integrate_solids(shape, integrate_shell))


def integrate_shell(shell: Shape) -> tuple[Bounded, ShellSurface]:
    """Integrates one shell, with its error bound. An inside-out shell gives a negative result."""
    origin = middle_of(shell)
    shapes = faces_of(shell)
    faces = [FaceQuadrature(face, origin) for face in shapes]
    error = _converge(faces)
    moments = _moments(faces)
    normals = np.sum([face.integrals.normals.sum(axis=0) for face in faces], axis=0)
    skins = np.array([face.skin() for face in faces])
    gaps = np.array([face.gap() for face in faces]) + 4 * EPSILON * np.abs(origin).max()
    relative = _TOLERANCE + error + leak(moments, normals)
    result = bounded(moments, np.tensordot(gaps, skins, 1), relative, origin, MM)
    areas = list(zip(shapes, (skins[:, 0, 0] * MM**2).tolist(), strict=True))
    return result, ShellSurface(properties_of(skins.sum(axis=0) / MM, origin, MM), areas)


def film_of(shape: Shape) -> tuple[MassProperties, float]:
    """Returns the skin of a shape that has no definite volume, and a generous thickness in metres.

    The thickness is judged from all the moments, since the volume alone also vanishes where two
    lobes cancel.
    """
    origin = middle_of(shape)
    faces = [FaceQuadrature(face, origin) for face in faces_of(shape)]
    skin = sum((face.skin() for face in faces), np.zeros((4, 4)))
    if not (np.isfinite(skin).all() and skin[0, 0] > 0):
        raise InputError("the shape has no area")
    scale = np.sqrt([skin[0, 0], *[np.trace(skin[1:, 1:])] * 3])
    thickness = 8 * np.abs(_moments(faces) / np.outer(scale, scale)).max()
    gap = sum(face.gap() * face.skin()[0, 0] for face in faces) / skin[0, 0]
    return properties_of(skin / MM, origin, MM), float(thickness + 2 * gap) * MM


def _converge(faces: list[FaceQuadrature]) -> float:
    """Refines the spans with the largest errors, and returns the relative error that is left.

    A span is a piece of a face's outline. Refinement stops when the error is small enough, or when
    two rounds have not halved it.
    """
    errors = _span_errors(faces)
    totals = [sum(error.sum() for error in errors)]
    wanted = _TOLERANCE
    if totals[0] > wanted:  # there is no use in going far below what the gaps leave uncertain
        gaps = sum(face.gap() * face.skin()[0, 0] for face in faces)
        wanted = max(wanted, _BELOW_GAPS * gaps / abs(_moments(faces)[0, 0]))
    while totals[-1] > wanted and len(totals) <= _MOST_ROUNDS:
        if len(totals) > 2 and totals[-1] > totals[-3] / 2:
            break
        # The spans with the smallest errors are left alone, as long as their sum is harmless.
        every = np.sort(np.concatenate(errors))
        harmless = max(wanted / 2, totals[-1] / 1000)
        least = every[np.searchsorted(np.cumsum(every), harmless)]
        for face, error in zip(faces, errors, strict=True):
            if (error >= least).any():
                face.refine(error >= least)
        errors = _span_errors(faces)
        totals.append(sum(error.sum() for error in errors))
    return float(totals[-1])


def _span_errors(faces: list[FaceQuadrature]) -> list[Array]:
    """Returns the error of every span relative to the whole body, face by face."""
    scale = whitening(_moments(faces))
    return [np.linalg.norm(scale @ face.integrals.errors @ scale.T, axis=(1, 2)) for face in faces]


def _moments(faces: list[FaceQuadrature]) -> Array:
    return np.sum([face.integrals.moments.sum(axis=0) for face in faces], axis=0)
