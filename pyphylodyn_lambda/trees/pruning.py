"""The tree of some of the tips."""

from dataclasses import replace

import numpy as np

from .._types import BoolArray
from .paths import ancestors, climb
from .tree import Tree


def pruned(tree: Tree, keep: BoolArray) -> Tree:
    """The root is the common ancestor of the tips kept, and no node has a single child."""
    parent, tips = tree.parents(), int(keep.sum())
    alive, nodes = ancestors(parent, keep), np.arange(len(parent))
    merger = np.bincount(parent[alive & (nodes != tree.tips)], minlength=len(parent)) > 1
    above, length = climb(parent, tree.branches(), merger)
    root = int(np.flatnonzero(merger & (~merger[above] | (nodes == tree.tips)))[0])
    order = np.concatenate([np.flatnonzero(keep), [root], np.flatnonzero(merger & (nodes != root))])
    number = np.full(len(parent), -1)
    number[order] = np.arange(len(order))
    child = tree.edges[:, 1]
    child = child[(number[child] >= 0) & (child != root)]
    labels = np.array([*tree.tip_labels, *(tree.node_labels or ())], dtype=object)
    return replace(
        tree,
        edges=np.column_stack([number[above[child]], number[child]]),
        lengths=length[child],
        tip_labels=tuple(labels[order[:tips]]),
        node_labels=tuple(labels[order[tips:]]) if tree.node_labels else None,
        root_length=None,
    )
