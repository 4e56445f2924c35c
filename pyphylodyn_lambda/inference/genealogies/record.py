"""The draws and genealogies so far, in memory that does not grow."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..._types import FloatArray
from ..diagnostics import bulk_ess
from .agreement import Agreement, agreement
from .legs import Stretch
from .problem import Data, Snapshot
from .state import DRAWN

MOST_DRAWS = 2000
"""A chain that has this many drops every other one, and draws half as often from then on."""
_BURN_INS = 0.01, 0.05, 0.2
_SETTLING = [DRAWN.index(x) for x in ("log_posterior", "mergers", "clock_rate", "root_age")]


@dataclass(frozen=True, eq=False)
class Record:
    tree_every: int
    thin: int = 1
    draws: FloatArray = field(default_factory=lambda: np.empty((0, 0, 0)))
    genealogies: tuple[tuple[Snapshot, ...], ...] = ()
    """Of every chain, at each `tree_every` draws."""
    burn_in: float = max(_BURN_INS)
    """The share of the draws that is dropped."""

    @property
    def count(self) -> int:
        return int(self.draws.shape[1])

    @property
    def sweeps(self) -> int:
        return self.count * self.thin

    def next_round(self, sweeps: int) -> tuple[int, int, range]:
        """Its rows, the sweeps between them, and the rows at which to keep the genealogy."""
        rows = min(max(sweeps // self.thin, 1), MOST_DRAWS - self.count)
        first = self.tree_every - self.count % self.tree_every
        return rows, self.thin, range(first, rows + 1, self.tree_every)

    def extended(self, stretches: Sequence[Stretch]) -> "Record":
        draws = np.array([each.draws for each in stretches])
        if self.count:
            draws = np.concatenate([self.draws, draws], axis=1)
        trees = *self.genealogies, *zip(*(each.genealogies for each in stretches), strict=True)
        if draws.shape[1] == MOST_DRAWS:
            return replace(self, thin=2 * self.thin, draws=draws[:, 1::2], genealogies=trees[1::2])
        return replace(self, draws=draws, genealogies=trees)

    def burnt_in(self) -> "Record":
        """With the burn-in that leaves most effective draws (Chodera 2016)."""
        records = [replace(self, burn_in=share) for share in _BURN_INS[::-1]]
        return max(records, key=lambda x: bulk_ess(x.kept().transpose(2, 0, 1)[_SETTLING]).min())

    def kept(self) -> FloatArray:
        return self.draws[:, int(self.burn_in * self.count) :]

    def by_chain(self) -> list[tuple[Snapshot, ...]]:
        dropped = int(self.burn_in * len(self.genealogies))
        return list(zip(*self.genealogies[dropped:], strict=True))

    def agreement(self, data: Data) -> Agreement | None:
        return None if data.sequences is None else agreement(self.by_chain(), data.tips)
