"""A tree's picture: where its lines go, and drawing them.

A large tree is shown by a few hundred of its tips, evenly spread, and its largest multiple mergers,
since more lines than rows of pixels show nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._axes import ORANGE, PLAIN, axes_or_new, on_axis, printable, time_axis
from .._types import BoolArray, FloatArray, IntArray
from .outline import ROUNDING, Outline
from .paths import ancestors, climb

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROWS, _MARKS, LABELLED = 250, 60, 60


@dataclass(frozen=True, eq=False)
class Sketch:
    """Rows count from the top, one for each tip shown."""

    lines: FloatArray
    """Segments × ends × (age, row)."""
    tips: IntArray
    """Those shown, by row."""
    tip_ages: FloatArray
    marks: FloatArray
    """The age, row and number of lineages of each multiple merger that is marked."""
    caption: str


def _ladder(parent: IntArray, branch: BoolArray, tips: int) -> tuple[IntArray, IntArray]:
    """Each node's first tip in an order with the smaller clades first, and its number of tips."""
    steps = climb(parent, branch.astype(float))[1]
    size, above = [1] * tips + [0] * (len(parent) - tips), parent.tolist()
    nodes = np.flatnonzero(branch)
    for node in nodes[np.argsort(-steps[nodes])].tolist():
        size[above[node]] += size[node]
    sizes, offset = np.array(size), np.zeros(len(parent))
    nodes = nodes[np.lexsort((sizes[nodes], parent[nodes]))]
    before = np.cumsum(sizes[nodes]) - sizes[nodes]
    offset[nodes] = before - before[np.searchsorted(parent[nodes], parent[nodes])]
    return climb(parent, offset)[1].astype(int), sizes


def sketch(outline: Outline, tips: int, collapse_below: float | None) -> Sketch:
    limit = ROUNDING * outline.height if collapse_below is None else collapse_below
    short = outline.branch & outline.merger & (np.abs(outline.length) <= limit)
    branch, ages = outline.branch & ~short, outline.latest - outline.depth
    parent = climb(outline.parent, outline.length, ~short)[0]
    first, size = _ladder(parent, branch, tips)
    by_place, joined = np.argsort(first[:tips]), np.bincount(parent[branch], minlength=len(parent))
    multiple = np.flatnonzero(joined > 2)
    marked = multiple[
        np.argsort(-joined[multiple], kind="stable")[: _MARKS if tips > _ROWS else None]
    ]
    # A merger's first and last tips bring it into the picture.
    places = np.linspace(0, tips - 1, min(tips, _ROWS)).round().astype(int)
    shown = by_place[np.unique([*places, *first[marked], *(first + size - 1)[marked]])]
    alive = ancestors(parent, np.isin(np.arange(tips), shown))
    fork = np.bincount(parent[alive & branch], minlength=len(parent)) > 1
    above, nodes = climb(parent, ages, fork)[0], np.append(shown, np.flatnonzero(fork))
    low, high = np.full(len(parent), np.inf), np.full(len(parent), -np.inf)
    low[shown] = high[shown] = np.arange(len(shown))
    lines = []
    for node in nodes[np.argsort(size[nodes], kind="stable")].tolist():
        row, up = (low[node] + high[node]) / 2, above[node]
        if fork[node]:
            lines.append([(ages[node], low[node]), (ages[node], high[node])])
        if node != outline.root:
            lines.append([(ages[node], row), (ages[up], row)])
            low[up], high[up] = min(low[up], row), max(high[up], row)
    caption = f"{tips:,} tips" if len(shown) == tips else f"{len(shown):,} of {tips:,} tips"
    if len(marked) < len(multiple):
        caption += f"; the {len(marked)} largest of {len(multiple):,} multiple mergers are marked"
    else:
        caption += f"; {len(multiple):,} multiple merger{'' if len(multiple) == 1 else 's'}"
    marks = np.column_stack([ages[marked], (low[marked] + high[marked]) / 2, joined[marked]])
    return Sketch(np.array(lines), shown, ages[shown], marks, caption)


def mark_widths(marks: FloatArray) -> FloatArray:
    """In points, growing slowly so that a merger of thousands does not hide the tree."""
    return np.asarray(4 + np.log(np.maximum(marks[:, 2] - 2, 1)))


def draw(
    ax: "Axes | None",
    found: Sketch,
    labels: Sequence[str | None],
    last_date: float | None,
    unit: str,
) -> "Axes":
    from matplotlib.collections import LineCollection

    ax, lines, rows = axes_or_new(ax, 7.5, 7), found.lines.copy(), len(found.tips)
    lines[:, :, 0] = on_axis(lines[:, :, 0], last_date)
    ax.add_collection(
        LineCollection(list(lines), colors="0.25", lw=0.9 if rows <= LABELLED else 0.5)
    )
    age, row, _ = found.marks.T
    ax.scatter(
        on_axis(age, last_date),
        row,
        mark_widths(found.marks) ** 2,
        ORANGE,
        lw=0,
        zorder=3,
        clip_on=False,
    )
    places = on_axis(found.tip_ages, last_date).tolist()
    # Labels shrink to the height of a row, in points, and are left out once illegible.
    size = min(7.0, ax.bbox.height * 72 / ax.figure.dpi / (rows + 1))
    for at, tip in enumerate(found.tips.tolist() if rows <= LABELLED and size >= 5 else ()):
        label = " " + printable(labels[tip] or "")[:40]
        ax.text(places[at], at, label, size=size, va="center", **PLAIN)
    oldest = float(found.lines[:, :, 0].max())
    time_axis(ax, np.array([1.01 * oldest, 0]), last_date, unit)
    ax.set(ylim=(rows, -1), yticks=[])
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.set_title(found.caption, loc="left", size=11)
    return ax
