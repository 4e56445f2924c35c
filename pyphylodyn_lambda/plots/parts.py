"""Pieces that several pictures share."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._types import FloatArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLUE, ORANGE = "#1f5fa6", "#c8551b"
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
"""Users' text is drawn as it is, dollar signs and all."""
_STRIP = 0.035
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905


def new_figure(width: float, height: float) -> "Figure":
    import matplotlib.pyplot as plt

    return plt.figure(figsize=(width, height), layout="constrained")


def axes_or_new(ax: "Axes | None", width: float = 6.5, height: float = 4.2) -> "Axes":
    return new_figure(width, height).add_subplot() if ax is None else ax


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def unboxed(ax: "Axes") -> None:
    ax.spines[["top", "right"]].set_visible(False)


def across_cells(grid: FloatArray, *curves: FloatArray) -> tuple[FloatArray, ...]:
    """Points at the cells' midpoints, carried flat to both ends of the grid."""
    times = np.concatenate([grid[:1], (grid[1:] + grid[:-1]) / 2, grid[-1:]])
    return times, *(np.pad(curve, 1, mode="edge") for curve in curves)


def limits_with_room(values: FloatArray, logarithmic: bool, room: float) -> tuple[float, float]:
    """Limits that hold the values and leave the share `room` of the axis empty below them."""
    values = values[np.isfinite(values) & ((values > 0) | (not logarithmic))]
    scaled = np.clip(np.log10(values), -200, 200) if logarithmic else values
    low, high = float(scaled.min()), float(scaled.max())
    span = max(high - low, 0.3 if logarithmic else 1e-12)
    low, high = low - span * (0.04 + 1.1 * room / (1 - room)), high + 0.05 * span
    return (10**low, 10**high) if logarithmic else (low, high)


def event_strips(
    ax: "Axes",
    events: Mapping[str, Any],
    edges: FloatArray,
    drawn_at: FloatArray,
    *,
    labels: bool = True,
    side: str = "right",
    size: float = 7,
    height: float = _STRIP,
) -> None:
    """Two strips along the bottom, darker where samples and mergers are many."""
    rows = (("Mergers", "coal_times", None), ("Samples", "samp_times", events["n_sampled"]))
    for row, (label, field, weights) in enumerate(rows):
        times = np.atleast_1d(events[field])
        counts = np.histogram(
            times, edges, weights=None if weights is None else np.atleast_1d(weights)
        )[0]
        bottom = 0.01 + row * (height + 0.01)
        shade = np.where(counts > 0, 0.25 + 0.75 * np.sqrt(counts / max(counts.max(), 1)), 0.06)
        limits = ax.get_xlim(), ax.get_ylim()
        ax.pcolormesh(
            drawn_at,
            [bottom, bottom + height],
            shade[None],
            cmap="Greys",
            vmin=0,
            vmax=1,
            transform=ax.get_xaxis_transform(),
        )
        ax.set(xlim=limits[0], ylim=limits[1])
        if labels:
            x = 1.008 if side == "right" else 0.008
            ax.text(
                x,
                bottom + height / 2,
                label,
                transform=ax.transAxes,
                va="center",
                size=size,
            )


def calendar_ticks(ax: "Axes") -> None:
    """On an axis of decimal years, mark months when whole years are too few."""
    from matplotlib.ticker import MaxNLocator

    first, last = ax.get_xlim()
    ax.ticklabel_format(axis="x", useOffset=False, style="plain")
    if last - first > 3:
        ax.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    elif last - first > 0.2:
        every = next(step for step in (1, 2, 3, 6) if (last - first) * 12 / step <= 7)
        months = [m for m in range(math.ceil(first * 12), int(last * 12) + 1) if m % every == 0]
        ax.set_xticks([m / 12 for m in months], [f"{_MONTHS[m % 12]}\n{m // 12}" for m in months])
