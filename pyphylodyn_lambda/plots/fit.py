"""The pictures of a `Fit`."""

from typing import TYPE_CHECKING

import numpy as np

from .. import _checks
from .._types import Curve, FloatArray
from ..errors import InputError
from ..result import Fit
from . import parts
from .parts import BLUE, ORANGE, PLAIN

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SIZE, TRACE_SIZE = (9.0, 4.2), (8.0, 6.0)
_SYMBOL = "$N_e$"


def plot_fit(
    result: Fit,
    ax: "Axes | None" = None,
    *,
    title: str | None = None,
    traj: Curve | None = None,
    figure: "Figure | None" = None,
) -> "Axes":
    if ax is None:
        figure = figure or parts.new_figure(*SIZE)
        if result.alpha is None or result.alpha.density is None:
            ax = figure.add_subplot()
        else:
            ax, beside = figure.subplots(1, 2, width_ratios=[3.2, 1])
            plot_alpha(result, beside)
    _draw_trajectory(result, ax, traj)
    heading = [] if title is None else [parts.printable(title)]
    if result.share is not None:
        heading = [", ".join([*heading, f"{result.trees:,} trees pooled"])]
    if result.alpha is not None:
        heading.append(f"α = {result.alpha}")
    ax.set_title("\n".join(heading), loc="left", size=11, **PLAIN)
    return ax


def _draw_trajectory(result: Fit, ax: "Axes", traj: Curve | None) -> None:
    def place(times: FloatArray) -> FloatArray:
        return times if result.last_date is None else result.last_date - times

    times, *curves = parts.across_cells(
        result.grid, result.effpop025, result.effpop, result.effpop975
    )
    lower, median, upper = curves
    ax.plot(place(times), median, color=BLUE, label="Posterior median")
    ax.fill_between(
        place(times), lower, upper, color=BLUE, alpha=0.2, lw=0, label="95% credible band"
    )
    if traj is not None:
        curves.append(_checks.evaluate("traj", traj, times))
        ax.plot(place(times), curves[-1], color=ORANGE, ls="--", label="Truth")
    ax.set_yscale("log")
    ax.set_xlim(*place(result.grid[[-1, 0]]))
    low, high = parts.limits_with_room(np.concatenate(curves), True, 0.1)
    # The legend gets a strip of its own above the data.
    ax.set_ylim(low, high * 10 ** (0.08 * (np.log10(high) - np.log10(low))))
    if result.share is None:
        edges = np.linspace(result.grid[0], result.grid[-1], 61)
        parts.event_strips(ax, vars(result), edges, place(edges))
    else:
        _draw_share(ax, place(result.x), result.share)
    if result.last_date is None:
        ax.set_xlabel("Time before the latest sample (branch-length units)")
    else:
        ax.set_xlabel("Date")
        parts.calendar_ticks(ax)
    unit = "branch-length units" if result.last_date is None else "years"
    ax.set_ylabel(f"Effective population size {_SYMBOL} ({unit})")
    ax.legend(loc="upper left", ncols=4, frameon=False, fontsize=8, borderaxespad=0.1)
    parts.unboxed(ax)


def _draw_share(ax: "Axes", x: FloatArray, share: FloatArray) -> None:
    ax.fill_between(
        x,
        0.09 * share,
        transform=ax.get_xaxis_transform(),
        color="0.7",
        lw=0,
        label="Share of trees this old",
    )
    ax.text(1.008, 0.09, "100%", transform=ax.transAxes, va="center", size=7)


def plot_alpha(result: Fit, ax: "Axes | None" = None) -> "Axes":
    alpha = result.alpha
    if alpha is None or alpha.x is None or alpha.density is None:
        raise InputError('α has a posterior only when it is free and method is "exact" or "mcmc"')
    ax = parts.axes_or_new(ax, 4, 3.2)
    x, density = alpha.x, alpha.density
    inside = np.linspace(alpha.lower, alpha.upper, 200)
    ax.fill_between(inside, np.interp(inside, x, density), color=BLUE, alpha=0.2, lw=0)
    ax.plot(x, density, color=BLUE)
    ax.vlines(alpha.median, 0, np.interp(alpha.median, x, density), color=BLUE, lw=1)
    margin = 0.4 * (alpha.upper - alpha.lower)
    ax.set(xlim=(max(alpha.lower - margin, 0), min(alpha.upper + margin, 2)), ylim=(0, None))
    ax.set(xlabel="α (2 = Kingman)", ylabel="Posterior density")
    ax.locator_params(axis="x", nbins=3)
    ax.ticklabel_format(axis="x", useOffset=False)
    parts.unboxed(ax)
    return ax


def plot_trace(result: Fit, figure: "Figure | None" = None) -> "list[Axes]":
    trace = result.trace
    if trace is None:
        raise InputError('only a fit by method="mcmc" has a trace')
    middle = len(result.x) // 2
    panels = {
        "α": trace.alpha,
        "log τ": trace.log_precision,
        f"log {_SYMBOL} at time {result.x[middle]:.3g}": trace.log_effpop[:, :, middle],
    }
    shown = {label: draws for label, draws in panels.items() if draws is not None}
    axes = list((figure or parts.new_figure(*TRACE_SIZE)).subplots(len(shown), sharex=True))
    for ax, (label, draws) in zip(axes, shown.items(), strict=True):
        ax.plot(draws.T, lw=0.4, alpha=0.7)
        ax.set_ylabel(label)
        parts.unboxed(ax)
    axes[-1].set_xlabel("Iteration after the burn-in")
    ess, rhat = result.diagnostics["ess"], result.diagnostics["rhat"]
    chains = len(trace.log_precision)
    axes[0].set_title(
        f"Chains: {chains}, smallest ESS {ess:,.0f}, largest R-hat {rhat:.3f}", loc="left"
    )
    return axes
