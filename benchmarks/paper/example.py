"""The worked example. Its tree is not published, so ours has its design and its 39 mergers."""

import argparse
from functools import partial

import numpy as np
import pandas as pd

import pyphylodyn_lambda as pl

from .. import common
from ..drawing import METHODS, bands, picture
from .methods import Fitted, alphas, beside_paper, by_all, curves, judged, published

_ALPHA, _TIPS, _MERGERS, _TRACED = 1.5, 50, 39, 69


def run(options: argparse.Namespace) -> None:
    rng = np.random.default_rng(options.seed)
    trees = iter(partial(common.simulated, rng, 0, _TIPS, _ALPHA, pl.exp_traj), None)
    tree = next(each for each in trees if len(each.edges) + 1 == _TIPS + _MERGERS)
    fits = by_all(tree, rng, alpha=_ALPHA)
    common.save("paper_example_alpha", beside_paper("example", alphas(fits)))
    ours = pd.DataFrame(
        {"method": name} | judged(each.result, pl.exp_traj) for name, each in fits.items()
    )
    both = ours.merge(published("example"), on="method", how="left", suffixes=("", "_paper"))
    common.save("paper_example", both)
    with picture("paper_example", 4.2) as figure:
        left, right = figure.subplots(1, 2, width_ratios=[2, 3])
        tree.plot(left)
        bands(right, table := curves(fits), "branch-length units")
        times = np.sort(table.time)
        right.plot(times, pl.exp_traj(times), "k--", label="truth")
        right.legend(ncols=2)
        for ax in (left, right):
            ax.set_xlabel("Time before sampling")
    _draw_chain(fits)


def _draw_chain(fits: dict[str, Fitted]) -> None:
    chain, exact = fits["mcmc"].result, fits["exact"].result.alpha
    with picture("paper_example_chain") as figure:
        axes = figure.subplot_mosaic("da;df")
        axes["d"].hist(chain.alpha, 50, density=True, color=METHODS["mcmc"], label="mcmc")
        axes["d"].plot(exact.x, exact.density, color=METHODS["exact"], label="exact")
        axes["d"].axvline(_ALPHA, color="k", ls="--", label="truth")
        axes["d"].set(xlabel="α", title="The posterior of α")
        axes["d"].legend()
        for key, draws in (("a", chain.alpha), ("f", -chain.f[_TRACED])):
            axes[key].plot(draws, lw=0.2, color=METHODS["mcmc"])
        ess = chain.attributes["diagnostics"]["ess"]
        axes["a"].set(ylabel="α", title=f"Traces; the smallest ESS is {ess:,.0f}")
        axes["f"].set(
            ylabel=f"log Ne({chain.x[_TRACED]:.2f})", xlabel="Iteration after the burn-in"
        )
