"""A value with its interval."""

from dataclasses import dataclass, field

import numpy as np

from .._types import FloatArray


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval."""

    median: float
    lower: float
    upper: float
    interval: str
    """What kind of interval it is, or "fixed"."""
    x: FloatArray | None = field(default=None, compare=False, repr=False)
    density: FloatArray | None = field(default=None, compare=False, repr=False)
    """The posterior density at `x`, for the methods that have one."""

    def __str__(self) -> str:
        if self.interval == "fixed":
            return f"{self.median:g} (fixed)"
        width = max(self.upper - self.lower, 1e-6)
        digits = 2 if width > 0.1 else 1 - int(np.floor(np.log10(width)))
        median, lower, upper = (f"{v:.{digits}f}" for v in (self.median, self.lower, self.upper))
        return f"{median} (95% {self.interval} interval {lower} to {upper})"
