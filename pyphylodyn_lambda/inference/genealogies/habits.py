"""What the reshapings learn from the draws so far: where the mergers lie, and what moves slowly."""

import numpy as np

from ..._types import FloatArray

_OLDER = np.array([0, 0.03, 0.12, 0.4, 0.97])  # Shares of the mergers, at each depth.


def depths_of(ages: FloatArray) -> FloatArray:
    return np.asarray(np.quantile(ages, 1 - _OLDER))


def usual_exposure(ages: FloatArray, grid: FloatArray, walk: FloatArray) -> FloatArray:
    """Its logarithm, from the mergers' ages and the mean walk."""
    counts = np.bincount(np.searchsorted(grid[1:-1], ages), minlength=len(walk))
    return np.asarray(np.log(counts / len(ages) + 1e-9) - walk)


def slow_directions(scale: FloatArray, fields: FloatArray, lag: int) -> FloatArray:
    """How the field follows the tree's `scale`, and its own slowest part. Chains come first."""
    fields = fields - fields.mean(axis=(0, 1))
    scores = fields / np.maximum(fields.std(axis=(0, 1)), 1e-9)
    lasting = np.tensordot(scores[:, lag:], scores[:, :-lag], axes=([0, 1], [0, 1]))
    slowest = np.linalg.eigh(lasting + lasting.T)[1][:, -1:]
    leaders = np.dstack([scale - scale.mean(), scores @ slowest])
    leaders /= np.maximum(leaders.std(axis=(0, 1)), 1e-9) * scale.size
    return np.tensordot(leaders, fields, axes=([0, 1], [0, 1]))
