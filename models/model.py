"""What every parametric part can do."""

from typing import TYPE_CHECKING

from ..geometry.assembly import Assembly, Part
from ..inertia.mass import MassProperties
from ..inertia.materials import Density
from ..inertia.primitives import Body, add_up
from ..inertia.rules import Checked

if TYPE_CHECKING:
    import cadquery


class Model(Checked):
    """A frozen dataclass of dimensions in SI. It turns about Z and starts at z = 0."""

    def bodies(self) -> tuple[Body, ...]:
        """The exact decomposition. It does not load CadQuery."""
        raise NotImplementedError

    def solid(self) -> "cadquery.Shape":
        """The CadQuery shape, in millimetres, built without reference to `bodies`."""
        raise NotImplementedError

    def assembly(self, name: str, density: Density) -> Assembly:
        return Assembly.of(Part(name, self.solid().wrapped, density))

    def mass_properties(self, density: float) -> MassProperties:
        """By the closed forms, for a density in kg/m³."""
        return add_up(self.bodies(), Density(density).value).properties
