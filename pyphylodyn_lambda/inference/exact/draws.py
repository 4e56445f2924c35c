"""Joint draws of α and whole trajectories from the exact posterior, by sampling backward."""

import numpy as np
from scipy.special import exprel

from ..._types import FloatArray
from ..categorical import pick
from .chain import Chain
from .quadrature import Posterior

_AROUND = np.linspace(-6, 6, 41)
_CELLS_AT_ONCE = 100_000


def draw(
    posterior: Posterior, count: int, rng: np.random.Generator, resolution: float = 3.0
) -> tuple[FloatArray, FloatArray]:
    """Independent draws: α (meaningless if it was not free), and f = -log Ne as draws × cells."""
    likelihood, table = posterior.likelihood, posterior.alpha
    alpha = (
        np.ones(count) if table is None else np.interp(rng.random(count), *table.cdf, *table.points)
    )
    given_alpha = np.array(
        [np.interp(alpha, posterior.alphas, row) for row in posterior.log_density]
    )
    level = pick(np.exp(given_alpha - given_alpha.max(axis=0)).T, rng)
    cells = len(likelihood.counts)
    field = np.empty((count, cells))
    for row in np.unique(level):
        chosen = np.flatnonzero(level == row)
        for part in np.array_split(chosen, -(-chosen.size * cells // _CELLS_AT_ONCE)):
            exposure, theta = likelihood.exposure(alpha[part]), posterior.thetas[row]
            chain = Chain(likelihood.counts, exposure, posterior.prior, theta, resolution)
            field[part] = chain.mode + _backward(chain, rng)
    return alpha, field


def _backward(chain: Chain, rng: np.random.Generator) -> FloatArray:
    nodes, filtered = chain.line.nodes, np.log(np.maximum(chain.filtered(), 1e-300))
    path = np.empty(chain.mode.shape)
    grid = np.tile(nodes, (len(path), 1))
    path[:, -1] = _log_linear(grid, filtered[-1], rng)
    for cell in reversed(range(len(filtered) - 1)):
        # The step may be far narrower than the grid, so it brings points of its own.
        later = path[:, cell + 1, None]
        near = np.clip(later + chain.step_sd * _AROUND, nodes[0], nodes[-1])
        points = np.sort(np.hstack([grid, near]), axis=1)
        place = np.interp(points, nodes, np.arange(len(nodes)))
        left = np.minimum(place.astype(np.intp), len(nodes) - 2)
        low, high = (np.take_along_axis(filtered[cell], left + side, 1) for side in (0, 1))
        step = (points - later) / chain.step_sd
        path[:, cell] = _log_linear(points, low + (place - left) * (high - low) - step**2 / 2, rng)
    return path


def _log_linear(
    points: FloatArray, log_density: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """One draw a row, from a density whose logarithm is straight between the points."""
    top = np.maximum(log_density[:, 1:], log_density[:, :-1])
    rise, width = np.diff(log_density), np.diff(points)
    masses = width * np.exp(top - top.max(axis=1, keepdims=True)) * exprel(-np.abs(rise))
    piece = np.arange(len(points)), pick(masses, rng)
    fall = np.maximum(np.abs(rise[piece]), 1e-12)
    from_top = -np.log1p(rng.random(len(points)) * np.expm1(-fall)) / fall
    return np.asarray(
        points[piece] + width[piece] * np.where(rise[piece] > 0, 1 - from_top, from_top)
    )
