"""Proposals of the hyperparameters, shaped like a cloud of points that may have several modes."""

import numpy as np
from scipy.special import logsumexp

from ..._types import FloatArray
from ..categorical import pick

_NEIGHBOURS, _CENTRES = 24, 96


class Cloud:
    """A Gaussian on each point with its neighbours' spread, and a wide one for the tails.

    With `mirrored`, some of the mass is on the points with their last coordinate negated: the sign
    of the sampling coefficient can be all that separates two modes.
    """

    def __init__(self, points: FloatArray, mirrored: bool, rng: np.random.Generator) -> None:
        points = np.unique(points, axis=0)
        points = points[rng.permutation(len(points))[:_CENTRES]]
        scale = points.std(axis=0) + 1e-6
        gaps = (((points[:, None] - points) / scale) ** 2).sum(axis=2)
        near = points[np.argsort(gaps, axis=1)[:, :_NEIGHBOURS]]
        near = near - near.mean(axis=1, keepdims=True)
        local = near.mT @ near / near.shape[1] + np.diag((0.01 * scale) ** 2)
        self._centres = np.concatenate([points, points[: len(points) // 4]])
        spreads = np.concatenate([local, 9 * local[: len(points) // 4]])
        weights = np.append(np.ones(len(points)), np.full(len(points) // 4, 0.6))
        if mirrored:
            flip = np.append(np.ones(points.shape[1] - 1), -1)
            self._centres = np.concatenate([self._centres, self._centres * flip])
            spreads = np.concatenate([spreads, spreads * np.outer(flip, flip)])
            weights = np.append(weights, 0.12 * weights)
        self._weights, self._roots = weights / weights.sum(), np.linalg.cholesky(spreads)
        self._inverses = np.linalg.inv(self._roots)
        self._heights = np.log(self._weights) - np.log(np.einsum("kii->ki", self._roots)).sum(
            axis=1
        )

    def draw(self, count: int, rng: np.random.Generator) -> FloatArray:
        which = pick(np.tile(self._weights, (count, 1)), rng)
        noise = rng.standard_normal((count, self._centres.shape[1], 1))
        return np.asarray(self._centres[which] + (self._roots[which] @ noise)[:, :, 0])

    def log_density(self, points: FloatArray) -> FloatArray:
        z = self._inverses @ (points.T - self._centres[:, :, None])
        return np.asarray(logsumexp(self._heights[:, None] - (z**2).sum(axis=1) / 2, axis=0))
