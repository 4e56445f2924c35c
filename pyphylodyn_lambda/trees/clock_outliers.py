"""Tips whose mutations do not fit their dates, judged against their close relatives."""

import numpy as np
from scipy.special import ndtri

from .._types import FloatArray, IntArray
from .paths import climb
from .tree import Tree

_RELATIVES, _COMPARED = 8, 33
_FALSE_ALARMS = 0.002


def _first_tips(tree: Tree) -> tuple[IntArray, IntArray]:
    """Each node's first tip and number of tips, in a tree whose edges are in preorder."""
    first = [*range(tree.tips), *[tree.tips] * (len(tree.edges) + 1 - tree.tips)]
    size = [1] * tree.tips + [0] * (len(first) - tree.tips)
    for parent, child in tree.edges[::-1].tolist():
        first[parent] = min(first[parent], first[child])
        size[parent] += size[child]
    return np.array(first), np.array(size)


def clock_outliers(
    tree: Tree, dates: FloatArray, rate: float | None
) -> tuple[IntArray, FloatArray]:
    """Those tips, worst first, and the mutations that each has above what its date allows.

    Relatives share most of their path from the root, and so its noise. The rate is a median of
    the same comparisons, since one wrong date can bend the posterior's.
    """
    if tree.tips < 2 * _RELATIVES:
        return np.zeros(0, dtype=int), np.zeros(0)
    parent, (first, size) = tree.parents(), _first_tips(tree)
    depth = climb(parent, tree.branches())[1]
    clade = climb(parent, np.zeros(len(parent)), size >= _RELATIVES)[0][: tree.tips]
    spread = (np.arange(_COMPARED) + 0.5) / _COMPARED
    relatives = first[clade, None] + (size[clade, None] * spread).astype(int)
    own, theirs = depth[: tree.tips] - depth[clade], depth[relatives] - depth[clade, None]
    middle = dates.mean(axis=1)
    later = middle[:, None] - middle[relatives]
    if rate is None:
        lead, excess = np.median(later, axis=1), own - np.median(theirs, axis=1)
        telling = np.abs(lead) > np.median(np.abs(lead))
        rate = max(float(np.median(excess[telling] / lead[telling])), 0.0) if telling.any() else 0.0
    expected = np.median(theirs + rate * later, axis=1)
    leeway = rate * (dates[:, 1] - dates[:, 0]) / 2
    expected = np.clip(own, expected - leeway, expected + leeway)
    # Square roots make a count's noise even. The relatives' own noise is added to both sides.
    noise = np.median(theirs, axis=1) + 1
    below = np.minimum(expected, 0) / np.sqrt(noise)
    z = 2 * (np.sqrt(own + noise) - np.sqrt(np.maximum(expected, 0) + noise)) - below
    z /= max(1.0, float(np.quantile(np.abs(z), 0.8) / ndtri(0.9)))
    found = np.flatnonzero(np.abs(z) > -ndtri(_FALSE_ALARMS / 2 / tree.tips))
    found = found[np.argsort(-np.abs(z[found]))]
    return found, (own - expected)[found]
