"""Drive files: reading them, and working out all that they ask for."""

from .job import analyse_drive, run_drive
from .result import DriveResult

__all__ = ["DriveResult", "analyse_drive", "run_drive"]
