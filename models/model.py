"""What every parametric part can do."""

from typing import TYPE_CHECKING

from ..geometry.assembly import WEIGHED, Assembly, Part
from ..inertia.errors import InputError, error_context
from ..inertia.material.materials import Density
from ..inertia.primitives.body import Body, add_up, density_for
from ..inertia.quantities.arguments import in_si
from ..inertia.quantities.units import DENSITY
from ..inertia.rigid.mass import MassProperties
from ..inertia.rigid.plausibility import note_unusual_size
from ..inertia.rules import CheckedDimensions
from ..inertia.showing import views

if TYPE_CHECKING:
    import cadquery
    import trimesh


class Model(CheckedDimensions):
    """A frozen dataclass of dimensions in SI. It turns about Z and starts at z = 0."""

    def bodies(self) -> tuple[Body, ...]:
        """Return the simple bodies that add up to the part exactly, without loading CadQuery."""
        raise NotImplementedError

    def solid(self) -> "cadquery.Shape":
        """Build the CadQuery shape, in millimetres, independently of `bodies`."""
        raise NotImplementedError

    def mesh(self) -> "trimesh.Trimesh":
        """Return the surface as closed triangles, in millimetres."""
        from ..geometry.parts.to_trimesh import trimesh_of

        return trimesh_of(Assembly.of(Part("part", self.solid().wrapped)))

    def _repr_html_(self) -> str:
        return views().model_html(self)

    def assembly(self, name: str, density: Density) -> Assembly:
        return Assembly.of(Part(name, self.solid().wrapped, density))

    def mass_properties(self, density: float | str) -> MassProperties:
        """Work them out by closed forms, for a density in kg/m³ or the name of a material."""
        if not isinstance(density, str):
            density = in_si(DENSITY, density)
        return add_up(self.bodies(), Density.of(density).value).properties

    def density_from(self, given: float | str | Density | None, mass: float | None) -> Density:
        """Return the density that is `given`, or the one that makes the model weigh `mass`."""
        note_unusual_size(self.mass_properties(1000.0))  # every job on a model comes this way
        if given is not None and mass is None:
            return Density.of(given)
        if given is not None or mass is None:
            raise InputError(
                "density is never guessed: give one of `density`, `material` and `mass`"
            )
        with error_context(key="mass"):
            return Density(float(density_for(self.bodies(), mass)), WEIGHED)
