"""The one tree type."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _checks
from .._types import FloatArray, IntArray
from ..errors import TreeError
from ..notices import code_of
from ..plots.tree import draw
from .branching import Branching, branching_of
from .layout import layout_of
from .paths import children_of, climb, preorder
from .refusals import check_size, not_dated

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NEEDS_QUOTES = re.compile(r"""[\s()\[\]:;,'"]""")


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """A rooted tree as it was given, in the layout of ape's `phylo` but counted from 0.

    With n tips, the tips are nodes 0 to n - 1 and the root is node n. Each row of `edges` is a
    parent and a child, with its length in `lengths`. Cleaning depends on the model, so it is
    applied when the tree is analysed and never changes these arrays.
    """

    edges: IntArray
    lengths: FloatArray | None
    tip_labels: tuple[str | None, ...]
    node_labels: tuple[str | None, ...] | None = None
    root_length: float | None = None
    last_date: float | None = None
    """The latest tip's date as a decimal year; lengths are then in years."""
    collapse_below: float | None = None
    clock_rate: float | None = None
    """Substitutions per site and unit of time, where the file says."""
    name: str | None = None
    warnings: tuple[str, ...] = ()
    extras: Mapping[str, Any] = field(default_factory=dict)
    """What a converter must remember to give its object back unchanged."""
    unit: str | None = None
    """Is "years" where the user or the tips' dates have shown that the lengths are."""

    def __post_init__(self) -> None:
        edges, tips = np.array(self.edges), len(self.tip_labels)
        if edges.ndim != 2 or edges.shape[1] != 2 or edges.dtype.kind not in "iu":
            raise TreeError("a tree's edges must be whole numbers in two columns: parent, child")
        nodes = len(edges) + 1
        if not 0 < tips < nodes or edges.min() < 0 or edges.max() >= nodes:
            raise TreeError(f"the edges' node numbers do not fit a tree of {tips} tips")
        edges = edges.astype(np.int64, copy=False)
        self._keep("edges", edges)
        self._keep("tip_labels", tuple(self.tip_labels))
        parents, kids = (np.bincount(edges[:, side], minlength=nodes) for side in (1, 0))
        if parents[tips] or parents.max() > 1 or kids[:tips].any() or not kids[tips:].all():
            raise TreeError(
                "the edges are not a rooted tree with the tips numbered first and the root next"
            )
        if self.lengths is not None:
            self._keep("lengths", np.array(self.lengths, dtype=float))
            if self.lengths.shape != (nodes - 1,):
                raise TreeError(f"{nodes - 1} edges have {self.lengths.size} branch lengths")
        if self.node_labels is not None:
            self._keep("node_labels", tuple(self.node_labels))
            if len(self.node_labels) != nodes - tips:
                raise TreeError(f"{nodes - tips} nodes have {len(self.node_labels)} node labels")
        if self.last_date is not None:
            self._keep("last_date", _checks.number("last_date", self.last_date))
        if self.collapse_below is not None:
            _checks.positive("collapse_below", self.collapse_below, or_zero=True)
        climb(self.parents(), np.zeros(nodes))

    def _keep(self, name: str, value: Any) -> None:
        if isinstance(value, np.ndarray):
            value.flags.writeable = False
        object.__setattr__(self, name, value)

    @property
    def tips(self) -> int:
        """Their number."""
        return len(self.tip_labels)

    @property
    def warning_codes(self) -> tuple[str, ...]:
        """The stable code of each of `warnings`."""
        return tuple(map(code_of, self.warnings))

    def parents(self) -> IntArray:
        """Each node's parent; the root is its own."""
        parent = np.full(len(self.edges) + 1, self.tips)
        parent[self.edges[:, 1]] = self.edges[:, 0]
        return parent

    def branches(self) -> FloatArray:
        """The length of the branch above each node: 0 for the root, NaN where none is given."""
        length = np.zeros(len(self.edges) + 1)
        length[self.edges[:, 1]] = np.nan if self.lengths is None else self.lengths
        return length

    @cached_property
    def _branching(self) -> Branching:
        # Reading needs it for its checks, and every analysis after that.
        return branching_of(self.parents(), self.branches(), self.tip_labels)

    @property
    def _ages(self) -> FloatArray:
        """Of the tips, before the latest."""
        return self._branching.latest - self._branching.depth[: self.tips]

    def _described(self, **fields: Any) -> "Tree":
        """`replace` for checked fields that leave the shape and lengths, and so the branching."""
        tree = object.__new__(type(self))
        vars(tree).update(vars(self), **fields)
        vars(tree).pop("_inspected", None)
        return tree

    def _reshaped(self, parent: IntArray, time: FloatArray, order: IntArray) -> "Tree":
        """Its tips in another genealogy, with this preorder, that is known to need no checks."""
        inner, number = order >= self.tips, np.empty_like(order)
        number[order] = np.where(inner, self.tips + np.cumsum(inner), np.cumsum(~inner)) - 1
        above, below = parent[order[1:]], order[1:]
        tree = self._described(tip_labels=itemgetter(*order[~inner].tolist())(self.tip_labels))
        vars(tree).pop("_branching", None)
        tree._keep("edges", np.column_stack([number[above], number[below]]))
        tree._keep("lengths", time[above] - time[below])
        return tree

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in vars(self).items()
            if name not in ("_branching", "_inspected")
        }

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The tree through time, with its multiple mergers marked. A large one is thinned."""
        found = layout_of(self._branching, self.tips, self.collapse_below)
        absurd = "unit" in self.warning_codes
        unit = self.unit or "branch-length units"
        labels = [self.tip_labels[tip] for tip in found.tips.tolist()]
        last_date = None if absurd else self.last_date
        return draw(
            ax, found.lines, found.marks, found.tip_ages, labels, found.caption, last_date, unit
        )

    def to_newick(self) -> str:
        """Newick text that reads back with the same labels and lengths, to the last digit."""
        labels = self.tip_labels + (self.node_labels or ("",) * (len(self.edges) + 1 - self.tips))
        return self._newick([_quoted(label or "") for label in labels])

    def _newick(self, labels: Sequence[str]) -> str:
        """With each node's text as it is to be written."""
        lengths = self.branches().tolist()
        lengths[self.tips] = math.nan if self.root_length is None else float(self.root_length)
        kids, starts = children_of(self.edges[:, 0], self.edges[:, 1], len(labels))
        parts: list[str] = []
        stack = [tips := self.tips]
        while stack:
            node = stack.pop()
            if node >= 0 and parts and parts[-1] != "(":
                parts.append(",")
            if node >= tips:
                parts.append("(")
                stack.append(~node)
                stack += reversed(kids[starts[node] : starts[node + 1]])
                continue
            close, node = ("", node) if node >= 0 else (")", ~node)
            length = "" if math.isnan(lengths[node]) else f":{lengths[node]!r}"
            parts.append(close + labels[node] + length)
        return "".join(parts) + ";"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        plain = ("tip_labels", "node_labels", "root_length", "last_date", "collapse_below")
        return (
            all(getattr(self, name) == getattr(other, name) for name in plain)
            and np.array_equal(self.edges, other.edges)
            and np.array_equal(self.branches(), other.branches(), equal_nan=True)
        )

    def __repr__(self) -> str:
        date = "" if self.last_date is None else f", latest tip {self.last_date:.3f}"
        return f"<Tree: {self.tips:,} tips, {len(self.edges) + 1 - self.tips:,} nodes{date}>"


def _quoted(label: str) -> str:
    return "'" + label.replace("'", "''") + "'" if _NEEDS_QUOTES.search(label) else label


def from_preorder(parent: IntArray, length: FloatArray, labels: Sequence[str]) -> Tree:
    """A tree from nodes listed root first, each before its descendants."""
    if len(parent) < 2:
        raise not_dated("the tree has fewer than two tips")
    inner = np.bincount(parent[1:], minlength=len(parent)) > 0
    tips = int((~inner).sum())
    check_size(tips)
    number = np.where(inner, tips + np.cumsum(inner), np.cumsum(~inner)) - 1
    names = np.array(labels, dtype=object)
    node_labels = tuple(names[inner])
    return Tree(
        edges=np.column_stack([number[parent[1:]], number[1:]]),
        lengths=length[1:],
        tip_labels=tuple(names[~inner]),
        node_labels=node_labels if any(node_labels) else None,
        root_length=None if np.isnan(length[0]) else float(length[0]),
    )


def from_parents(
    parent: IntArray, length: FloatArray, tip_labels: Sequence[str | None]
) -> tuple[Tree, IntArray]:
    """A tree from nodes in any order with the tips first, and the old number of each of its tips.

    The root's parent is -1 or itself.
    """
    parent = np.where(parent == np.arange(len(parent)), -1, parent)
    order = preorder(parent)
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    length = np.where(parent >= 0, length, np.nan)
    labels = np.full(len(parent), "", dtype=object)
    labels[: len(tip_labels)] = tip_labels
    tree = from_preorder(rank[parent[order]], length[order], labels[order].tolist())
    return tree, order[order < len(tip_labels)]


def from_times(parent: IntArray, times: FloatArray, tip_labels: Sequence[str | None]) -> Tree:
    """The same from the nodes' ages."""
    return from_parents(parent, times[parent] - times, tip_labels)[0]
