"""Drive files: reading them, and working out all that they ask for."""

from .job import drive, run_drive
from .result import DriveResult

__all__ = ["DriveResult", "drive", "run_drive"]
