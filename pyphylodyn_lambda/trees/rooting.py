"""Finds a root by the tips' dates, and moves the root. Here a root is its own parent."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._types import FloatArray, IntArray
from .paths import preorder


def best_root(
    parent: IntArray, length: FloatArray, dates: FloatArray, weights: FloatArray, rate: float | None
) -> tuple[int, float]:
    """A node, and a height above it, from which the tips' distances best follow their dates.

    The tips come first. The line's slope is `rate` if that is given, and never negative.
    """
    nodes, tips = len(parent), len(dates)
    weights = weights / weights.sum()
    dates = dates - weights @ dates
    order = preorder(np.where(parent == np.arange(nodes), -1, parent))[1:].tolist()
    # Weighted sums of 1, date, distance, date × distance and distance², over the tips below.
    below = np.zeros((nodes, 5))
    below[:tips, 0], below[:tips, 1] = weights, weights * dates
    for node in reversed(order):
        below[parent[node]] += _further(below[node], length[node])
    # The same over all other tips, from each node's parent.
    beyond = np.zeros((nodes, 5))
    for node in order:
        up = parent[node]
        beyond[node] = below[up] + _further(beyond[up], length[up])
        beyond[node] -= _further(below[node], length[node])
    heights = np.linspace(0, 1, 11)[:, None] * length[order]
    sums = _further(below[order].T[:, None], heights)
    sums += _further(beyond[order].T[:, None], length[order] - heights)
    spread, (_, _, mean, product, square) = weights @ dates**2, sums
    slope = np.maximum(product / max(spread, 1e-300), 0) if rate is None else rate
    misfit = square - mean**2 - 2 * slope * product + slope**2 * spread
    step, branch = np.unravel_index(np.argmin(misfit), misfit.shape)
    return order[branch], float(heights[step, branch])


def _further(sums: FloatArray, by: Any) -> FloatArray:
    weight, date, distance, product, square = sums
    return np.array(
        [
            weight + 0 * by,
            date + 0 * by,
            distance + by * weight,
            product + by * date,
            square + by * (2 * distance + by * weight),
        ]
    )


def rerooted(
    parent: IntArray, length: NDArray[Any], node: int, height: float
) -> tuple[IntArray, NDArray[Any]]:
    """The tree with a new last node as its root, at `height` above `node`.

    An old root with two children is left with one, and its whole length goes below it.
    """
    root, old = len(parent), parent
    parent, lengths = np.append(parent, root), np.append(length, 0)
    parent[node], lengths[node] = root, height
    below, carried = root, length[node] - height
    while old[node] != node:
        node = int(old[node])
        parent[node], lengths[node] = below, carried
        below, carried = node, length[node]
    if len(left := np.flatnonzero(parent == node)) == 1:
        lengths[left] += lengths[node]
        lengths[node] = 0
    return parent, lengths
