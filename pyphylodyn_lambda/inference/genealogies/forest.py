"""Walks over many genealogies at once, a node of each at a time."""

from collections.abc import Sequence

import numpy as np

from ..._types import IntArray
from .problem import Snapshot


def _parents(genealogies: Sequence[Snapshot]) -> IntArray:
    """Nodes × genealogies: each parent's place in such a table, flattened.

    A last row stands in for the parents of roots, and of nodes that a genealogy lacks.
    """
    rows = max(len(each.parent) for each in genealogies)
    table = np.full((rows + 1, len(genealogies)), rows)
    for column, each in zip(table.T, genealogies, strict=True):
        column[: len(each.parent) - 1] = each.parent[:-1]
    return np.asarray(table * len(genealogies) + np.arange(len(genealogies)))


def _columns(table: IntArray, genealogies: Sequence[Snapshot]) -> list[IntArray]:
    columns = zip(np.ascontiguousarray(table.T), genealogies, strict=True)
    return [column[: len(each.parent)] for column, each in columns]


def clades(genealogies: Sequence[Snapshot], tips: int) -> list[IntArray]:
    """For each genealogy, a number for each node that depends only on the tips below it."""
    parents = _parents(genealogies)
    sums = np.zeros_like(parents)
    sums[:tips] = np.random.default_rng(0).integers(2**62, size=(tips, 1))
    flat = sums.ravel()
    for above, own in zip(parents[:-1], sums, strict=False):
        flat[above] ^= own
    return _columns(sums, genealogies)


def preorders(genealogies: Sequence[Snapshot]) -> list[IntArray]:
    """What `preorder` gives for each."""
    parents = _parents(genealogies)
    sizes, places = np.ones_like(parents), np.zeros_like(parents)
    for above, size, place in zip(parents[:-1], sizes, places, strict=False):
        place[:] = sizes.ravel()[above]  # The parent, and the earlier siblings' subtrees.
        sizes.ravel()[above] = place + size
    for above, place in zip(parents[-2::-1], places[-2::-1], strict=True):
        place += places.ravel()[above]
    return [np.argsort(each) for each in _columns(places, genealogies)]
