"""The prior of f = -log Ne: an intrinsic first-order random walk with precision τ."""

import math
from dataclasses import dataclass

import numpy as np

from .._types import FloatArray
from ..notices import Notice
from .cells import midpoints

HIGHEST_LOG_PRECISION = 25.0


@dataclass(frozen=True, eq=False)
class RandomWalk:
    """Step d has precision τ·weights[d], and τ ~ Gamma(shape, rate)."""

    weights: FloatArray
    shape: float
    rate: float
    anchor: float = 0.0
    """Added to the first diagonal entry of the structure matrix."""
    penalty: float = 0.0
    """If not 0, τ's prior is instead that of penalised complexity: 1/√τ ~ Exponential(penalty)."""

    def log_density(self, theta: FloatArray) -> FloatArray:
        """The log density of θ = log τ."""
        if self.penalty:
            return math.log(self.penalty / 2) - theta / 2 - self.penalty * np.exp(-theta / 2)
        constant = self.shape * math.log(self.rate) - math.lgamma(self.shape)
        return constant + self.shape * theta - self.rate * np.exp(theta)

    @property
    def rank(self) -> int:
        return len(self.weights) + (self.anchor > 0)


def random_walk(
    grid: FloatArray, shape: float = 0.01, rate: float = 0.01, *, scaled: bool = True
) -> RandomWalk:
    """The walk over the midpoints, scaled to a typical variance of 1 at τ = 1 if `scaled`."""
    x = midpoints(grid)
    x = x - x[0]
    weights = 1 / (x[1:] - x[:-1])
    if scaled and len(x) > 1:
        # The generalised inverse's diagonal, from the mean distance of each point to all others.
        size, total = len(x), np.cumsum(x)
        distance = (x * (2 * np.arange(1, size + 1) - size) + total[-1] - 2 * total) / size
        weights = weights * math.exp(np.log(distance - distance.sum() / size / 2).sum() / size)
    return RandomWalk(weights, shape, rate)


def native_walk(grid: FloatArray, penalty: float | None) -> RandomWalk:
    """The prior of the native functions: τ's is the Gamma, or given a `penalty` the PC prior."""
    walk = random_walk(grid)
    # With this shape and rate, samplers need only add the penalty's term to the Gamma's.
    return walk if penalty is None else RandomWalk(walk.weights, -0.5, 0.0, penalty=penalty)


def lowest_log_precision(counts: FloatArray) -> float:
    """Where the prior of θ is cut off below.

    With every merger in one cell the data never speak against a rougher walk, and the Gamma prior
    alone would put Ne beyond the range of floating point. Otherwise the cut removes no real mass.
    """
    return -8.0 if np.count_nonzero(counts) < 2 else -20.0


def one_cell_warnings(counts: FloatArray) -> tuple[str, ...]:
    if np.count_nonzero(counts) > 1:
        return ()
    return (
        Notice(
            "one-cell",
            "All mergers fall in one cell, so the shape of Ne(t) comes from the prior alone.",
        ),
    )
