"""What a run of the sampler gives. It needs no Numba."""

from dataclasses import dataclass

from ..._types import FloatArray
from .problem import Model, Snapshot
from .state import DRAWN


@dataclass(frozen=True, eq=False)
class Run:
    model: Model
    draws: FloatArray
    """After the burn-in: chains × draws × (`DRAWN`, the effects, and f in each cell)."""
    genealogies: list[Snapshot]
    ess: float
    rhat: float
    sweeps: int
    stopped_by: str | None
    """What ended a run that has not converged."""

    def column(self, name: str) -> FloatArray:
        return self.draws[:, :, DRAWN.index(name)]

    @property
    def field(self) -> FloatArray:
        return self.draws[:, :, 1 - len(self.model.grid) :]

    @property
    def effects(self) -> FloatArray:
        return self.draws[:, :, len(DRAWN) : 1 - len(self.model.grid) - self.model.trends]
