"""The cleaning rules: from a tree as written to its sampling and merger events."""

from bisect import bisect_right
from dataclasses import asdict, dataclass

import numpy as np

from .._types import BoolArray, FloatArray, IntArray
from ..errors import TreeError
from .paths import climb
from .tree import Tree, check_size, not_dated

ROUNDING = 1e-9
"""Lengths below this share of the height are rounding error."""
_LARGE_NEGATIVE = 0.2
_PHRASES = {
    "root_branch": "root branch ignored",
    "single_child_nodes": "single-child nodes dropped",
    "collapsed_branches": "short internal branches collapsed",
    "negative_branches": "negative branches kept",
    "moved_mergers": "mergers moved back to a sample that they need",
}


@dataclass(frozen=True)
class Cleaning:
    """How often each cleaning rule applied."""

    root_branch: int = 0
    single_child_nodes: int = 0
    collapsed_branches: int = 0
    negative_branches: int = 0
    moved_mergers: int = 0

    def __str__(self) -> str:
        done = [f"{_PHRASES[rule]}: {count:,}" for rule, count in asdict(self).items() if count]
        return "; ".join(done) or "nothing"


@dataclass(frozen=True)
class Events:
    """Times before the latest tip, in rising order."""

    tip_times: FloatArray
    merger_times: FloatArray
    block_sizes: IntArray
    cleaning: Cleaning


def clean(tree: Tree, *, collapse: bool = True) -> Events:
    """Apply the cleaning rules. Kingman's model keeps short branches: `collapse=False`."""
    parent, length, tips = tree.parents(), _checked_branches(tree), tree.tips
    nodes = np.arange(len(parent))
    kids = np.bincount(tree.edges[:, 0], minlength=len(parent))
    merger = kids > 1
    if (kids == 1).any():
        parent, length = climb(parent, length, merger)
    # Only the first node that branches has no merger above it.
    root = int(np.flatnonzero(merger & (~merger[parent] | (nodes == tips)))[0])
    branch = (kids != 1) & (nodes != root)
    parent, length = np.where(branch, parent, nodes), np.where(branch, length, 0.0)
    depth = climb(parent, length)[1]
    latest = depth[:tips].max()
    height = float(latest - depth.min())
    if length.min() < -_LARGE_NEGATIVE * height:
        raise TreeError(
            f"a negative branch of {length.min():g} is a large part of the tree's height, "
            f"{height:g}. Date the tree again; in TreeAnnotator, use common-ancestor heights"
        )
    if not 1e-100 < height < 1e100:
        raise not_dated(f"the tree's height is {'zero' if height == 0 else format(height, 'g')}")

    limit = ROUNDING * height if tree.collapse_below is None else tree.collapse_below
    short = branch & merger & (np.abs(length) <= limit) & collapse
    kept, sizes = block_sizes(parent, branch, merger, short)
    tip_times = np.sort(latest - depth[:tips])
    times, sizes, moved = order_mergers(tip_times, latest - depth[kept], sizes)
    cleaning = Cleaning(
        root_branch=int(bool(tree.root_length)),
        single_child_nodes=int((kids == 1).sum()),
        collapsed_branches=int(short.sum()),
        negative_branches=int(((length < -ROUNDING * height) & ~short).sum()),
        moved_mergers=moved,
    )
    return Events(tip_times, times, sizes, cleaning)


def _checked_branches(tree: Tree) -> FloatArray:
    check_size(tree.tips)
    if tree.tips < 2:
        raise not_dated("the tree has fewer than two tips")
    length = tree.branches()
    bad = np.flatnonzero(~(np.abs(length) < 1e100))
    if bad.size:
        label = tree.tip_labels[bad[0]] if bad[0] < tree.tips else None
        raise not_dated(
            f"{bad.size:,} of {len(tree.edges):,} branch lengths are missing, NaN or infinite"
            + (f", the first at tip {label[:60]!r}" if label else "")
        )
    return length


def block_sizes(
    parent: IntArray, branch: BoolArray, merger: BoolArray, short: BoolArray
) -> tuple[BoolArray, IntArray]:
    """The mergers left, and their sizes, when the `short` branches join their parents."""
    kept = merger & ~short
    if short.any():
        parent = climb(parent, np.zeros(len(parent)), kept)[0]
    return kept, np.bincount(parent[branch & ~short], minlength=len(parent))[kept]


def group_starts(times: FloatArray, tolerance: float) -> BoolArray:
    """Where sorted times start a group. A time within `tolerance` of a group's first joins it."""
    starts = np.ones(len(times), dtype=bool)
    starts[1:] = times[1:] - times[:-1] > tolerance
    first = np.flatnonzero(starts)
    last = np.append(first[1:], len(times)) - 1
    # A long run of close times is several groups.
    wide = times[last] - times[first] > tolerance
    for at, end in zip(first[wide].tolist(), last[wide].tolist(), strict=True):
        while (at := bisect_right(times, times[at] + tolerance, at, end + 1)) <= end:
            starts[at] = True
    return starts


def order_mergers(
    tip_times: FloatArray, times: FloatArray, sizes: IntArray
) -> tuple[FloatArray, IntArray, int]:
    """Mergers in order, each after the samples that it needs, and how many had to move."""
    tolerance = ROUNDING * max(times.max(), tip_times[-1])
    # Rounding must not put a merger just before a sample of the same time.
    near = np.searchsorted(tip_times, times + tolerance, side="right") - 1
    times = np.where(near >= 0, np.maximum(times, tip_times[near]), times)
    times, sizes = larger_first(times, sizes, tolerance)
    earliest = tip_times[np.cumsum(sizes - 1)]
    moved = int((times < earliest).sum())
    if moved:
        times, sizes = larger_first(np.maximum(times, earliest), sizes, tolerance)
    return times, sizes, moved


def larger_first(
    times: FloatArray, sizes: IntArray, tolerance: float
) -> tuple[FloatArray, IntArray]:
    """Sort by time, and among mergers of one time by falling size."""
    order = np.argsort(times)
    times, sizes = times[order], sizes[order]
    starts = group_starts(times, tolerance)
    if not starts.all():
        sizes = sizes[np.lexsort((-sizes, np.cumsum(starts)))]
    return times, sizes
