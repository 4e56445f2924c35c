"""What a run of the sampler gives. It needs no Numba."""

from dataclasses import dataclass

from ..._types import FloatArray
from .agreement import Agreement
from .problem import Model, Snapshot
from .state import DRAWN

NEGLIGIBLE, MOST_ERROR, MOST_RELATIVE_ERROR = 1e-4, 0.025, 0.2


@dataclass(frozen=True)
class Kingman:
    probability: float
    """At even prior odds. Where it is only bounded, this and its `error` are half of the bound."""
    error: float
    density: float
    """α's, at 2."""

    @property
    def is_settled(self) -> bool:
        if self.probability + self.error < NEGLIGIBLE:
            return True
        return self.error <= min(MOST_ERROR, MOST_RELATIVE_ERROR * self.probability)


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
    cause: str
    """What became of the workers, if they failed."""
    kingman: Kingman | None
    clades: Agreement | None
    """With sequences."""

    def column(self, name: str) -> FloatArray:
        return self.draws[:, :, DRAWN.index(name)]

    @property
    def field(self) -> FloatArray:
        return self.draws[:, :, 1 - len(self.model.grid) :]

    @property
    def effects(self) -> FloatArray:
        return self.draws[:, :, len(DRAWN) : 1 - len(self.model.grid) - self.model.trends]
