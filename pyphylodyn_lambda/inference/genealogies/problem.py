"""What the sampler is given. It needs no Numba."""

from dataclasses import dataclass, field

import numpy as np

from ..._types import FloatArray, IntArray
from ...model.clock import Clock
from ...model.prior import RandomWalk


@dataclass(frozen=True, eq=False)
class Data:
    """A tree of mutations, with the tips first. The root is its own parent."""

    parent: IntArray
    mutations: IntArray
    """On the branch above each node."""
    ages: FloatArray
    """For each tip, its least and its greatest age."""
    free_root: bool

    @property
    def tips(self) -> int:
        return len(self.ages)


@dataclass(frozen=True, eq=False)
class Model:
    alpha: float | None
    clock: Clock
    grid: FloatArray
    """Even cells from 0. The last has no end."""
    prior: RandomWalk
    design: FloatArray = field(default_factory=lambda: np.empty((0, 0)))
    """A column for each covariate of log Ne, whose effects have the `effect_precision`."""
    effect_precision: FloatArray = field(default_factory=lambda: np.empty(0))
    trends: int = 0
    """The design's last so many columns belong to the walk: τ multiplies their precision."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One genealogy, with the tips first and the mergers by age, so that the root is last."""

    parent: IntArray
    """The root's is -1."""
    time: FloatArray
    mutations: IntArray
