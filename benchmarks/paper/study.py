"""The simulation study: α from block sizes, and α and Ne(t) by every method."""

import argparse
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import pyphylodyn_lambda as pl

from .. import common
from ..common import Row
from .methods import by_all, judged, published
from .study_pictures import draw

TRAJECTORIES = {"unif": pl.unif_traj, "exp": pl.exp_traj, "boombust": pl.boombust_traj}
_SCHEDULES: list[dict[float, float]] = [
    {0: 1.0},
    {0: 0.5, 1: 0.5},
    {0: 0.5, 0.5: 0.3, 1: 0.1, 2: 0.1},
]
_STATISTICS = {"coverage": np.mean, "deviance": np.median, "mse": np.median}
_THREE = ["block-size", "hybrid", "mcmc"]


def block_size(rng: np.random.Generator, alpha: float, tips: int) -> list[Row]:
    return [{"estimate": pl.beta_coal_block_size_alpha_mle(pl.rbeta_coal(tips, alpha, rng=rng))}]


def trajectories(
    rng: np.random.Generator, alpha: float, tips: int, traj: str, schedule: int, iterations: int
) -> list[Row]:
    truth, shares = TRAJECTORIES[traj], _SCHEDULES[schedule]
    counts = [round(share * tips) for share in shares.values()]
    tree = common.simulated(rng, list(shares), counts, alpha, truth)
    fits = by_all(tree, rng, iterations, alpha)
    exact, chain = fits["exact"].result.alpha, fits["mcmc"].result
    lower, upper = np.quantile(chain.alpha, [0.025, 0.975])
    own: dict[str, Row] = {
        "exact": {"covered": float(exact.lower <= alpha <= exact.upper)},
        "mcmc": {
            "covered": float(lower <= alpha <= upper),
            "ess": chain.attributes["diagnostics"]["ess"],
        },
    }
    return [
        {"method": name, "estimate": each.alpha} | judged(each.result, truth) | own.get(name, {})
        for name, each in fits.items()
    ]


def _beside(values: Any, statistic: Any, paper: float, trees: int, step: float) -> Row:
    """The two differ if they are further apart than 3 standard errors and the paper's rounding."""
    resampled = np.random.default_rng(0).choice(np.asarray(values, float), (1000, len(values)))
    error = statistic(resampled, axis=1).std() * np.sqrt(1 + len(values) / trees)
    differs = None if np.isnan(paper) else abs(statistic(values) - paper) > 3 * error + step / 2
    return {"ours": statistic(values), "paper": paper, "error": error, "differs": differs}


def _block_size_table(table: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for paper in published("block_size").to_dict("records"):
        found = table.estimate[(table.alpha == paper["alpha"]) & (table.tips == paper["tips"])]
        error = found - paper["alpha"]
        rows += [
            {"alpha": paper["alpha"], "tips": paper["tips"], "measure": name}
            | _beside(
                values, np.mean, paper[name], 1000, 0.01 if abs(paper[name]) >= 0.01 else 1e-3
            )
            for name, values in (("mean", found), ("bias", error), ("mse", error**2))
        ]
    return pd.DataFrame(rows)


def _trajectory_table(table: pd.DataFrame) -> pd.DataFrame:
    keys = ["alpha", "tips", "method", "traj"]
    paper = published("trajectories").set_index(keys).to_dict()
    return pd.DataFrame(
        dict(zip(keys, key, strict=True), measure=name)
        | _beside(part[name], statistic, paper[name].get(key, np.nan), 150, 0.01)
        for key, part in table.groupby(keys)
        for name, statistic in _STATISTICS.items()
    )


def _alpha_table(table: pd.DataFrame) -> pd.DataFrame:
    groups = table.assign(error=table.estimate - table.alpha).groupby(["alpha", "tips", "method"])
    return groups.agg(
        bias=("error", "mean"),
        rmse=("error", lambda error: np.sqrt((error**2).mean())),
        covered=("covered", "mean"),
        median_ess=("ess", "median"),
    ).reset_index()


def _boxes(table: pd.DataFrame) -> pd.DataFrame:
    groups = table.groupby(["traj", "alpha", "tips", "schedule", "method"])
    boxes = groups.estimate.quantile(np.linspace(0, 1, 5)).unstack()
    return boxes.set_axis(["least", "q1", "median", "q3", "most"], axis=1).reset_index()


def _nearest(table: pd.DataFrame) -> pd.DataFrame:
    """How often each method is nearest to α. Methods that tie share the tree."""
    table = table.assign(tree=table.groupby("method").cumcount())
    gaps = table.assign(gap=(table.estimate - table.alpha).abs()).pivot(
        index=["traj", "tree"], columns="method", values="gap"
    )
    fields = {
        "the paper's three": _THREE,
        "exact for mcmc": [*_THREE[:2], "exact"],
        "all four": [*_THREE, "exact"],
    }
    parts = []
    for among, methods in fields.items():
        best = gaps[methods].eq(gaps[methods].min(axis=1), axis=0)
        shares = best.div(best.sum(axis=1), axis=0).groupby("traj").mean()
        parts.append(shares.reset_index().melt("traj", value_name="ours").assign(among=among))
    paper = published("nearest").assign(among=next(iter(fields)))
    return pd.concat(parts).merge(paper, how="left")[["among", "traj", "method", "ours", "paper"]]


def run(options: argparse.Namespace) -> None:
    settings: list[Row] = [
        {"alpha": alpha, "tips": tips}
        for alpha, tips in product([0.2, 0.5, 1, 1.5, 1.8], [50, 100, 500])
    ]
    table = common.replicate(block_size, settings, 20 * options.trees, options)
    common.save("paper_block_size", _block_size_table(table))
    design = product([1, 1.5, 1.8], [20, 50, 100], TRAJECTORIES, range(len(_SCHEDULES)))
    keys = ["alpha", "tips", "traj", "schedule"]
    settings = [
        dict(zip(keys, each, strict=True), iterations=options.iterations) for each in design
    ]
    table = common.replicate(trajectories, settings, options.trees, options)
    common.save("paper_trajectories", _trajectory_table(table))
    estimated = table[table.method != "true α"]
    common.save("paper_alpha", _alpha_table(estimated))
    common.save("paper_boxes", _boxes(estimated))
    common.save("paper_nearest", _nearest(estimated))
    draw()
