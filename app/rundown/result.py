"""What a rundown gives."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...inertia.estimate import Estimate
from ...inertia.rundown.law import Deceleration, Loss
from .spec import Basis


@dataclass(frozen=True, kw_only=True)
class Rundown:
    """J and the losses at the measured shaft."""

    inertia: Estimate | None
    loss: Loss
    basis: Basis | None
    deceleration: Deceleration
    speed: float
    start: float
    end: float
    residual_rms: float | None = None
    alternatives: dict[str, Estimate] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    inputs: tuple[Path, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {
            "inertia": self.inertia.to_json() if self.inertia else None,
            "loss": self.loss,
            "start": self.start,
            "end": self.end,
            "deceleration": asdict(self.deceleration),
            "residual_rms": self.residual_rms,
            "alternatives": {law: j.to_json() for law, j in self.alternatives.items()},
            "warnings": list(self.warnings),
        }
