"""STEP files. The kernel translates single solids; structure and metadata are handled here."""

from .reading import read_step
from .record import Record, Stored
from .writing import step_bytes

__all__ = ["Record", "Stored", "read_step", "step_bytes"]
