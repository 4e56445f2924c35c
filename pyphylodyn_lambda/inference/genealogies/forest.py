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


def _clades(parents: IntArray, tips: int) -> IntArray:
    sums = np.zeros_like(parents)
    sums[:tips] = np.random.default_rng(0).integers(2**62, size=(tips, 1))
    flat = sums.ravel()
    for above, own in zip(parents[:-1], sums, strict=False):
        flat[above] ^= own
    return sums


def clades(genealogies: Sequence[Snapshot], tips: int) -> list[IntArray]:
    """For each genealogy, a number for each node that depends only on the tips below it."""
    return _columns(_clades(_parents(genealogies), tips), genealogies)


def zones(genealogies: Sequence[Snapshot], tips: int) -> list[IntArray]:
    """For each genealogy, a number for each merger that depends on the branches out of its zone.

    Those are known by the tips on either side, wherever the root lies.
    """
    splits = _clades(parents := _parents(genealogies), tips)
    np.minimum(splits, splits ^ np.bitwise_xor.reduce(splits[:tips, 0]), out=splits)
    splits *= splits >> 17 | 1  # So that a sum cannot cancel.
    tops, names = np.ones(parents.shape, dtype=bool), np.zeros_like(parents)
    for column, each in zip(tops.T, genealogies, strict=True):
        column[tips : len(each.parent) - 1] = each.mutations[tips:-1] > 0
    for above, top, split, name in zip(parents[:-1], tops, splits, names, strict=False):
        names.ravel()[above] += np.where(top, split, name)
        name += split
    for node in range(len(parents) - 2, tips - 1, -1):
        names[node] = np.where(tops[node], names[node], names.ravel()[parents[node]])
    return [each[tips:] for each in _columns(names, genealogies)]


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
