"""The draws and genealogies so far, in memory that does not grow."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..._types import FloatArray
from .legs import Stretch
from .problem import Data, Snapshot
from .summaries import clade_gap

MOST_DRAWS = 2000
"""A chain that has this many drops every other one, and draws half as often from then on."""
_BURN_IN = 0.2


@dataclass(frozen=True, eq=False)
class Record:
    tree_every: int
    thin: int = 1
    draws: FloatArray = field(default_factory=lambda: np.empty((0, 0, 0)))
    genealogies: tuple[tuple[Snapshot, ...], ...] = ()
    """Of every chain, at each `tree_every` draws."""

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
            return Record(self.tree_every, 2 * self.thin, draws[:, 1::2], trees[1::2])
        return Record(self.tree_every, self.thin, draws, trees)

    def kept(self) -> FloatArray:
        return self.draws[:, int(_BURN_IN * self.count) :]

    def by_chain(self) -> list[tuple[Snapshot, ...]]:
        return list(zip(*self.genealogies[int(_BURN_IN * len(self.genealogies)) :], strict=True))

    def agreement(self, data: Data) -> tuple[float | None, bool]:
        return (None, True) if data.sequences is None else clade_gap(self.by_chain(), data.tips)
