"""What the reshapings learn from the draws so far: where the mergers lie, and what moves slowly."""

from collections.abc import Sequence

import numpy as np

from ..._types import FloatArray, IntArray
from ...model.cells import midpoints
from .problem import Snapshot

_OLDER = np.array([0, 0.03, 0.12, 0.4, 0.97])  # Shares of the mergers, at each depth.


def depths_of(ages: FloatArray) -> FloatArray:
    return np.asarray(np.quantile(ages, 1 - _OLDER))


def usual_exposure(ages: FloatArray, grid: FloatArray, walk: FloatArray) -> FloatArray:
    """Its logarithm, from the mergers' ages and the mean walk."""
    counts = np.bincount(np.searchsorted(grid[1:-1], ages), minlength=len(walk))
    return np.asarray(np.log(counts / len(ages) + 1e-9) - walk)


def usual_lineages(genealogies: Sequence[Snapshot], grid: FloatArray) -> IntArray:
    """In the middle of each cell, and at least one."""
    starts = np.sort(np.concatenate([each.time[:-1] for each in genealogies]))
    ends = np.sort(np.concatenate([each.time[each.parent[:-1]] for each in genealogies]))
    alive = starts.searchsorted(midpoints(grid)) - ends.searchsorted(midpoints(grid))
    return np.asarray(np.maximum(alive // len(genealogies), 1))


def slow_directions(scale: FloatArray, fields: FloatArray, lag: int) -> FloatArray:
    """How the field follows the tree's `scale`, and its own slowest part. Chains come first."""
    fields = fields - fields.mean(axis=(0, 1))
    flat = fields.reshape(scale.size, -1)
    spread = np.maximum(np.sqrt(np.einsum("ij,ij->j", flat, flat)), 1e-9)
    lasting = sum(chain[lag:].T @ chain[:-lag] for chain in fields) / np.outer(spread, spread)
    slowest = np.linalg.eigh(lasting + lasting.T)[1][:, -1] / spread
    leaders = np.array([scale.ravel() - scale.mean(), flat @ slowest])
    leaders /= np.maximum(leaders.std(axis=1, keepdims=True), 1e-9) * scale.size
    return np.asarray(leaders @ flat)
