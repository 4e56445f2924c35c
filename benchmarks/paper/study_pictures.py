"""The simulation study's pictures, from its tables."""

from itertools import product

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator

from .. import common
from ..drawing import COLOURS, METHODS, legend_below, picture

_ORDER = ["block-size", "hybrid", "mcmc", "exact"]
_NAMES = {"unif": "constant", "exp": "exponential", "boombust": "boom-bust"}
_MEASURES = {"coverage": "Mean coverage", "deviance": "Median deviance", "mse": "Median MSE"}
_SCHEDULES = ("one sampling time", "two", "four")


def _boxes(ax: Axes, part: pd.DataFrame) -> None:
    names = {"least": "whislo", "median": "med", "most": "whishi"}
    for box in part.rename(columns=names).to_dict("records"):
        ax.bxp(
            [{str(name): value for name, value in box.items()}],
            [_ORDER.index(box["method"]) + (box["schedule"] - 1) / 4],
            widths=0.2,
            patch_artist=True,
            showfliers=False,
            showcaps=False,
            manage_ticks=False,
            boxprops={"facecolor": COLOURS[box["schedule"]], "lw": 0},
            whiskerprops={"color": COLOURS[box["schedule"]]},
            medianprops={"color": "white"},
        )
    ax.set_xticks(range(len(_ORDER)), _ORDER, size=9)


def draw() -> None:
    for traj, table in common.table("paper_boxes").groupby("traj"):
        with picture(f"paper_boxes_{traj}", 6) as figure:
            axes = figure.subplots(3, 3, sharex=True, sharey=True)
            for ax, ((tips, alpha), part) in zip(
                axes.flat, table.groupby(["tips", "alpha"]), strict=True
            ):
                _boxes(ax, part)
                ax.axhline(part.alpha.iloc[0], color="k", lw=0.8)
                ax.set_title(f"{tips} tips, α = {alpha:g}")
            figure.supylabel(
                f"Estimates of α under a {_NAMES[str(traj)]} Ne".replace("a e", "an e")
            )
            patches = [Patch(color=c, label=n) for c, n in zip(COLOURS, _SCHEDULES, strict=False)]
            figure.legend(handles=patches, loc="outside lower center", ncols=3)
    table = common.table("paper_trajectories")
    with picture("paper_trajectories", 3.6) as figure:
        axes = figure.subplots(1, 3)
        for (ax, name), method in product(zip(axes, _MEASURES, strict=True), _ORDER[:3]):
            part = table[(table.measure == name) & (table.method == method)]
            ax.scatter(part.paper, part.ours, 14, METHODS[method], alpha=0.8, label=method)
            scale = "linear" if name == "coverage" else "log"
            ax.set(xscale=scale, yscale=scale, title=_MEASURES[name], xlabel="The paper")
        for ax in axes:
            ax.plot(ends := ax.get_xlim(), ends, color="0.6", lw=0.8, zorder=0)
        for ax, steps in ((axes[1], (1, 2, 5)), (axes[2], (1,))):
            ax.minorticks_off()
            for axis in (ax.xaxis, ax.yaxis):
                axis.set_major_locator(LogLocator(subs=steps))
                axis.set_major_formatter("{x:,g}")
        axes[0].set_ylabel("Ours")
        legend_below(figure, axes[0])
