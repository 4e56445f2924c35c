"""Finds the box of α and θ = log τ that holds the posterior, by Laplace's approximation."""

from dataclasses import dataclass

import numpy as np

from .._types import FloatArray
from ..model.likelihood import BetaLikelihood, Likelihood
from ..model.prior import RandomWalk, lowest_log_precision
from .mode import find_modes

# The prior's rate of 0.01 rules out more than this, even with 10,000 cells.
_HIGHEST_THETA = 14.0
_ALPHAS, _THETAS = 9, 19


@dataclass(frozen=True)
class Span:
    """An interval, and the limits that it may grow to."""

    low: float
    high: float
    limits: tuple[float, float]

    @property
    def width(self) -> float:
        return self.high - self.low

    def midpoints(self, count: int) -> FloatArray:
        return self.low + self.width * (np.arange(count) + 0.5) / count

    def moved(self, low: float, high: float) -> "Span":
        return Span(max(low, self.limits[0]), min(high, self.limits[1]), self.limits)

    def grown(self, below: bool, above: bool) -> "Span":
        return self.moved(self.low - below * self.width / 3, self.high + above * self.width / 3)


@dataclass(frozen=True)
class Region:
    alpha: Span
    theta: Span
    top: tuple[float, float]
    """Roughly where the posterior is highest."""


def _bulge(values: FloatArray, axis: int) -> FloatArray:
    """How far a peak between nodes may rise above the nearest node."""
    if values.shape[axis] < 3:
        return np.zeros_like(values)
    bend = np.maximum(-np.diff(values, 2, axis), 0) / 8
    return np.pad(bend, [(1, 1) if side == axis else (0, 0) for side in (0, 1)], mode="edge")


def _around(span: Span, nodes: FloatArray, kept: np.ndarray) -> Span:
    if len(nodes) == 1:
        return span
    inside, step = nodes[kept], nodes[1] - nodes[0]
    grown = span.grown(bool(kept[0]), bool(kept[-1]))
    return span.moved(
        grown.low if kept[0] else inside[0] - step, grown.high if kept[-1] else inside[-1] + step
    )


def locate(likelihood: Likelihood, prior: RandomWalk, depth: float = 10.0) -> Region:
    """Close in on everything within `depth` of the highest log density, second modes included."""
    lowest = lowest_log_precision(likelihood.counts)
    alpha, theta = Span(0, 2, (0, 2)), Span(max(lowest, -10), 10, (lowest, _HIGHEST_THETA))
    for _ in range(40):
        alphas = alpha.midpoints(_ALPHAS if isinstance(likelihood, BetaLikelihood) else 1)
        thetas = theta.midpoints(_THETAS)
        exposure = np.repeat(likelihood.exposure(alphas), _THETAS, axis=0)
        modes = find_modes(
            likelihood.counts, exposure, prior, np.tile(thetas, len(alphas)), tolerance=1e-2
        )
        values = modes.log_evidence.reshape(-1, _THETAS) + likelihood.log_rates(alphas)[:, None]
        kept = values + _bulge(values, 0) + _bulge(values, 1) >= values.max() - depth
        before = alpha, theta
        alpha = _around(alpha, alphas, kept.any(axis=1))
        theta = _around(theta, thetas, kept.any(axis=0))
        if all(
            new.width > 0.55 * old.width and old.low <= new.low and new.high <= old.high
            for old, new in zip(before, (alpha, theta), strict=True)
        ):
            break
    row, column = np.unravel_index(np.argmax(values), values.shape)
    return Region(alpha, theta, (float(alphas[row]), float(thetas[column])))
