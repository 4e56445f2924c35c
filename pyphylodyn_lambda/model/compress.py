"""Shrinks a sum over up to a million lineage counts to one over a few hundred nodes."""

import numpy as np
from numpy.polynomial import chebyshev

from .._types import FloatArray, IntArray

_EXACT = 128
_ORDER = 10
_POINTS = chebyshev.chebpts1(_ORDER)
_TO_NODES = np.linalg.inv(chebyshev.chebvander(_POINTS, _ORDER - 1))


def compress(
    counts: IntArray, weights: FloatArray, group: IntArray, groups: int
) -> tuple[FloatArray, FloatArray]:
    """`nodes` and `table` such that `table @ g(nodes)` is each group's sum of weight · g(count).

    Counts up to 128 are their own nodes. Above that, g is interpolated in log count on each
    octave, which is good to about 1e-11 for merger rates.
    """
    top = int(counts.max(initial=0))
    size = min(top, _EXACT) + 1
    small = counts <= _EXACT
    nodes = np.arange(size, dtype=float)
    table = np.bincount(group[small] * size + counts[small], weights[small], groups * size)
    table = table.reshape(groups, size)
    if top > _EXACT:
        place = np.log2(counts[~small] / _EXACT)
        octave = place.astype(np.int64)
        octaves = int(octave.max()) + 1
        key, x = group[~small] * octaves + octave, 2 * (place - octave) - 1
        # Chebyshev's recurrence, one degree at a time to keep memory flat.
        moments = np.empty((groups * octaves, _ORDER))
        term, following = weights[~small], weights[~small] * x
        for degree in range(_ORDER):
            moments[:, degree] = np.bincount(key, term, groups * octaves)
            term, following = following, 2 * x * following - term
        large = _EXACT * 2 ** (np.arange(octaves)[:, None] + (_POINTS + 1) / 2)
        nodes = np.concatenate([nodes, large.ravel()])
        table = np.hstack([table, (moments @ _TO_NODES).reshape(groups, -1)])
    used = table.any(axis=0)
    return nodes[used], table[:, used].astype(float, copy=False)


def tally(counts: IntArray, tree: IntArray | None = None) -> tuple[FloatArray, FloatArray]:
    """`nodes` and `weights` such that `g(nodes) @ weights` is the sum of g over `counts`.

    With `tree`, which numbers each count's tree from 0, there is a column of weights for each.
    """
    group = np.zeros_like(counts) if tree is None else tree
    nodes, table = compress(counts, np.ones(len(counts)), group, int(group.max()) + 1)
    return nodes, table[0] if tree is None else table.T
