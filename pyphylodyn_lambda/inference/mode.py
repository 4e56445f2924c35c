"""The posterior mode of f = -log Ne given τ, and Laplace's approximation there."""

import math
from dataclasses import dataclass

import numpy as np

from .._types import FloatArray
from ..model.prior import RandomWalk
from .tridiagonal import Factor, Walks

_MAX_ITERATIONS = 500


@dataclass(frozen=True, eq=False)
class Modes:
    """One row for each value of θ = log τ."""

    field: FloatArray
    expected: FloatArray
    """Exposure·e^f: the mergers expected in each cell, and the likelihood's curvature."""
    factor: Factor
    log_peak: FloatArray
    """Log prior of θ plus log-likelihood, less the walk's energy."""
    log_evidence: FloatArray
    """Laplace's log p(θ, data), without the merger rates and the walk's log determinant."""


def damped(rise: FloatArray) -> FloatArray:
    """The share of a Newton step that is sure to gain, given its largest rise in a log rate."""
    rise = np.maximum(rise, 1e-300)
    return np.log1p(rise) / rise


def first_guess(counts: FloatArray, exposure: FloatArray, walks: Walks) -> FloatArray:
    """One Newton step from where each cell's own data would put it."""
    seen = np.broadcast_to(exposure > 0, walks.diagonal.shape)
    expected = (counts + 0.2) * seen
    own = np.log(counts + 0.2) - np.log(np.where(seen, exposure, 1.0))
    field = Factor(walks, expected).solve(expected * (own - 1) + counts)
    level = counts.sum() / (exposure * np.exp(field)).sum(axis=1, keepdims=True)
    return np.asarray(field + np.log(level))


def find_modes(
    counts: FloatArray,
    exposure: FloatArray,
    prior: RandomWalk,
    theta: FloatArray,
    start: FloatArray | None = None,
    tolerance: float = 1e-3,
) -> Modes:
    """Newton's method for all rows at once. The error left is about `tolerance` squared."""
    walks = Walks(np.exp(theta)[:, None] * prior.weights)
    field = first_guess(counts, exposure, walks) if start is None else start
    for _ in range(_MAX_ITERATIONS):
        expected = exposure * np.exp(field)
        step = Factor(walks, expected).solve(counts - expected - walks.times(field))
        largest = np.abs(step).max()
        if largest > 0.5:
            step *= damped(step.max(axis=1, keepdims=True))
        field = field + step
        if largest < tolerance:
            break
    else:
        raise np.linalg.LinAlgError("Newton's method did not find the mode of log Ne")
    expected = exposure * np.exp(field)
    factor = Factor(walks, expected)
    peak = prior.log_density(theta) + field @ counts - expected.sum(axis=1) - walks.energy(field)
    volume = (len(prior.weights) * theta + math.log(2 * math.pi) - factor.log_determinant()) / 2
    return Modes(field, expected, factor, peak, peak + volume)
