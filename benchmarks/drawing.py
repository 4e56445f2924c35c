"""What the manual's pictures share. They are drawn in docs/pictures."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .common import ROOT

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#555555"]
METHODS = dict(
    zip(
        ("exact", "block-size", "hybrid", "mcmc", "fit_mutations", "UPGMA", "true α"),
        COLOURS,
        strict=True,
    )
)
_STYLE: Any = {
    "axes.prop_cycle": matplotlib.rcsetup.cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "legend.frameon": False,
    "legend.fontsize": 9,
}


@contextmanager
def picture(name: str, height: float = 3.8) -> Iterator[Figure]:
    with matplotlib.rc_context(_STYLE):
        figure = Figure((9, height), layout="constrained")
        yield figure
        (ROOT / "docs" / "pictures").mkdir(exist_ok=True)
        figure.savefig(ROOT / "docs" / "pictures" / f"{name}.png", dpi=110)


def legend_below(figure: Figure, ax: Axes) -> None:
    handles, labels = ax.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(labels))


def bands(ax: Axes, curves: pd.DataFrame, unit: str, last_date: float | None = None) -> None:
    """Each method's median as a line, and the ends of its 95% band as dots."""
    for name, part in curves.groupby("method", sort=False):
        colour = METHODS.get(str(name), COLOURS[0])
        x = part.time if last_date is None else last_date - part.time
        ax.plot(x, part.effpop, color=colour, label=name)
        ax.plot(x, part[["effpop025", "effpop975"]], color=colour, ls=":", lw=1)
    ax.set(yscale="log", ylabel=f"Ne ({unit})", xlabel="Date")
    if last_date is None:
        ax.set(xlim=(curves.time.max(), 0), xlabel=f"Time before the latest sample ({unit})")
