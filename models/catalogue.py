"""The models that a file can name with `model = …`."""

from .flywheel import Flywheel
from .hammer import Hammer
from .model import Model

MODELS: dict[str, type[Model]] = {"flywheel": Flywheel, "hammer": Hammer}
