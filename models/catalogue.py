"""The models that a file can name with `model = …`."""

from .flywheel import Flywheel
from .hammer import Hammer
from .model import Model
from .rotor import Rotor

MODELS: dict[str, type[Model]] = {"flywheel": Flywheel, "hammer": Hammer, "rotor": Rotor}
