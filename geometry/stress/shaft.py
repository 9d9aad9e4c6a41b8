"""The pressure of a shaft on the bore of a part that is out of balance. A shaft can only push.

The shaft is rigid and smooth, and fits closely. A small unbalance is held by the usual cosine of
pressure over half the bore. A large one bends the bore round the shaft, so its pressure is found
from the contact. The units are those of `elements`.
"""

from typing import Any

import ngsolve as ngs
import numpy as np
from scipy.linalg import solve_triangular

from ...inertia.frames import Array
from .symmetry import Symmetry

_TRIES = 20
_EXTRA_ORDER = 6  # of the integrals, since a pressure has kinks inside the elements
_PATCHES = 24  # of pressure, round the bore
# The fit's clearance, over the bore's mean growth. It is a few micrometres at a metal's allowable
# stress. As a share, it keeps the stress in step with the speed squared.
_CLOSE_FIT = 0.35
# A tight shaft would also prop up a bore that goes oval, which a real fit may not do. So the shaft
# gets enough clearance to keep its whole push within this many times the cosine's. An even
# pressure over half the bore has 1.23 times as much.
_MOST_PUSH = 1.25


class ShaftContact:
    """A shaft in the faces `bore` of a mesh."""

    def __init__(self, mesh: Any, bore: Any, symmetry: Symmetry) -> None:
        self.mesh, self.bore, self.symmetry = mesh, bore, symmetry
        normal = ngs.specialcf.normal(3)
        away = ngs.IfPos(normal[0] * ngs.x + normal[1] * ngs.y, 1, -1)
        self.outward = away * ngs.CF((normal[0], normal[1], 0))
        self.area = ngs.Integrate(1, bore)
        height = ngs.z - ngs.Integrate(ngs.z, bore) / self.area
        # From −1 at one end of an even bore to 1 at the other.
        self.height = height / np.sqrt(3 * ngs.Integrate(height**2, bore) / self.area)

    def cosine_pressure(self) -> Any:
        """Give the pressure that balances the force and the couple, if the bore stays round.

        The shaft is shifted and tilted in the bore, and presses at each place as hard as it would
        cut in there. Newton's method finds the shift and the tilt.
        """
        motions = [ngs.CF((x, y, 0)) for x, y in self.symmetry.free_directions()]
        if self.symmetry.middle is None:
            motions += [self.height * motion for motion in motions]
        count, spin = len(motions), ngs.CF((ngs.x, ngs.y, 0))
        unbalance = np.array([ngs.Integrate(motion * spin, self.mesh) for motion in motions])
        cuts = ngs.CF(tuple(motion * self.outward for motion in motions), dims=(count,))
        pressure, amounts = ngs.CF(1.0), np.zeros(count)
        for _ in range(_TRIES):
            touching = ngs.IfPos(pressure, 1, 0) * ngs.OuterProduct(cuts, cuts)
            stiffness = np.reshape(self._total(touching), (count, count))
            before, amounts = amounts, np.linalg.lstsq(stiffness, -unbalance, rcond=1e-12)[0]
            pressure = sum(float(amount) * cuts[n] for n, amount in enumerate(amounts))
            if np.linalg.norm(amounts - before) <= 1e-4 * np.linalg.norm(amounts):
                break
        return ngs.IfPos(pressure, pressure, 0)

    def load(self, pressure: Any, space: Any) -> Any:
        """Give the forces on the unknowns of `space` from a pressure on the bore."""
        traction = (pressure * self.outward).Compile()
        on_bore = ngs.ds(self.bore, bonus_intorder=_EXTRA_ORDER)
        return ngs.LinearForm(traction * space.TestFunction() * on_bore).Assemble().vec

    def contact_load(self, space: Any, flexibility: Any, spin: Any) -> Any:
        """Give the forces from the contact. `flexibility` turns forces into displacements.

        The pressure is a sum of patches. Each patch either pushes and touches the shaft, or is
        clear of it and does not push. That is a least-squares problem with no negative unknowns.
        """
        from scipy.optimize import brentq, nnls

        patches = [(patch, self._total(patch)) for patch in self._patches()]
        patches = [(patch, area) for patch, area in patches if area > 1e-3 * self.area]
        loads = [self.load(patch / area, space) for patch, area in patches]
        rows = np.array([load.FV().NumPy() for load in loads])

        def gaps(load: Any) -> Array:
            """Give how far a load moves each patch away from the shaft."""
            return rows @ (flexibility * load).Evaluate().FV().NumPy()

        free, influence = gaps(spin), np.array([gaps(load) for load in loads])
        influence = (influence + influence.T) / 2
        root = np.linalg.cholesky(influence + 1e-12 * np.diag(influence.diagonal()))

        def pushes(clearance: float) -> Array:
            """Give the force on each patch from a shaft with this clearance."""
            target = solve_triangular(root, -free - clearance, lower=True)
            return nnls(root.T, target, maxiter=100 * len(free))[0]

        growth = np.average(free + influence @ pushes(0.0), weights=[area for _, area in patches])
        clearance = _CLOSE_FIT * max(growth, 0.0)
        most = _MOST_PUSH * self._total(self.cosine_pressure())
        widest = float(np.abs(free).max())
        if pushes(clearance).sum() > most > pushes(widest).sum():
            clearance = brentq(lambda each: pushes(each).sum() - most, clearance, widest, rtol=1e-3)
        total = spin.CreateVector()
        total.FV().NumPy()[:] = pushes(clearance) @ rows
        return total

    def _patches(self) -> list[Any]:
        """List pressures that fall from a peak to zero round the bore, and from each end of it."""
        pitch, found = 2 * np.pi / _PATCHES, []
        for angle in self.symmetry.angle + pitch * np.arange(_PATCHES):
            cos, sin = np.cos(angle), np.sin(angle)
            past = ngs.atan2(cos * ngs.y - sin * ngs.x, cos * ngs.x + sin * ngs.y)
            round_it = _positive(1 - ngs.Norm(past) / pitch)
            found += [round_it * _positive(1 + end * self.height) for end in (-1, 1)]
        return found

    def _total(self, value: Any) -> Any:
        """Integrate a function over the bore."""
        return ngs.Integrate(value, self.bore, order=6 + _EXTRA_ORDER)


def _positive(value: Any) -> Any:
    return ngs.IfPos(value, value, 0)
