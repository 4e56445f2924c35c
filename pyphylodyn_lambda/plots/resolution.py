"""The picture of a `ResolutionCheck`."""

import textwrap
from typing import TYPE_CHECKING

from ..resolution.check import ResolutionCheck
from .parts import BLUE, ORANGE, axes_or_new, unboxed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIZE = (6.5, 4.8)


def plot_check(check: ResolutionCheck, ax: "Axes | None" = None) -> "Axes":
    ax = axes_or_new(ax, *SIZE)
    alphas, (low, median, high) = check.true_alphas, check.expected
    seen, adjusted = check.observed_alpha.median, check.alpha
    ax.plot(alphas, alphas, color="0.5", ls=":", label="If every branch were resolved")
    ax.plot(alphas, median, color=BLUE, label="Collapsed simulations: median")
    ax.fill_between(
        alphas, low, high, color=BLUE, alpha=0.2, lw=0, label="Collapsed simulations: 95%"
    )
    ax.axhline(seen, color=ORANGE, lw=1, ls="--", label="This tree")
    ax.errorbar(
        adjusted.median,
        seen,
        xerr=[[adjusted.median - adjusted.lower], [adjusted.upper - adjusted.median]],
        color=ORANGE,
        fmt="o",
        lw=2.5,
        capsize=4,
        label=f"α allowing for collapsing: {adjusted.median:.2f} "
        f"({adjusted.lower:.2f} to {adjusted.upper:.2f})",
    )
    ax.set(xlabel="True α (2 is Kingman's coalescent)", ylabel="α estimated from block sizes")
    ax.set_title(textwrap.fill(check.verdict, 78), loc="left", size=9.5)
    ax.legend(frameon=False, fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2)
    unboxed(ax)
    return ax
