"""The paper's simulation study, beside its published tables."""

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import pyphylodyn_lambda as pl

from . import common
from .common import Row

_PAPER = Path(__file__).parent / "paper"
_TRAJECTORIES = {"unif": pl.unif_traj, "exp": pl.exp_traj, "boombust": pl.boombust_traj}
_SCHEDULES: list[dict[float, float]] = [
    {0: 1.0},
    {0: 0.5, 1: 0.5},
    {0: 0.5, 0.5: 0.3, 1: 0.1, 2: 0.1},
]
_MEASURES = {"coverage": np.mean, "deviance": np.median, "mse": np.median}


def block_size(rng: np.random.Generator, alpha: float, tips: int) -> list[Row]:
    return [{"estimate": pl.beta_coal_block_size_alpha_mle(pl.rbeta_coal(tips, alpha, rng=rng))}]


def trajectories(
    rng: np.random.Generator, alpha: float, tips: int, traj: str, schedule: int, iterations: int
) -> list[Row]:
    truth, shares = _TRAJECTORIES[traj], _SCHEDULES[schedule]
    counts = [round(share * tips) for share in shares.values()]
    tree = common.simulated(rng, list(shares), counts, alpha, truth)
    hybrid, exact = pl.posterior_beta_coal_hybrid(tree), pl.fit(tree)
    assert exact.alpha is not None
    fits: dict[str, tuple[Any, float]] = {
        "block-size": (
            pl.BNPR_Lambda(tree, hybrid.alpha_block_size_MLE),
            hybrid.alpha_block_size_MLE,
        ),
        "hybrid": (hybrid, hybrid.alpha_opt),
        "exact": (exact, exact.alpha.median),
    }
    if iterations:
        chain = pl.posterior_beta_coal_MCMC_w_sHMC(tree, iterations, rng=rng)
        fits["mcmc"] = chain, float(np.median(chain.alpha))
    covered = exact.alpha.lower <= alpha <= exact.alpha.upper
    return [
        {
            "method": method,
            "estimate": estimate,
            "alpha_covered": covered if method == "exact" else np.nan,
            "coverage": pl.envelope_new(result, truth).avg,
            "deviance": pl.dev_new(result, truth).avg,
            "mse": pl.mse(result, truth).avg,
        }
        for method, (result, estimate) in fits.items()
    ]


def _beside(values: Any, statistic: Any, published: float | None, trees: int, step: float) -> str:
    """Ours and the paper's, starred if further apart than 3 standard errors and its rounding."""
    ours = f"{statistic(values):.3g}" if statistic(values) < 100 else f"{statistic(values):.0f}"
    if published is None:
        return ours
    resampled = np.random.default_rng(0).choice(np.asarray(values, float), (1000, len(values)))
    error = statistic(resampled, axis=1).std() * np.sqrt(1 + len(values) / trees)
    star = "\\*" if abs(statistic(values) - published) > 3 * error + step / 2 else ""
    return f"{ours} ({published:g}){star}"


def print_block_size(table: pd.DataFrame) -> None:
    rows = []
    for paper in pd.read_csv(_PAPER / "block_size.csv", comment="#").to_dict("records"):
        found = table.estimate[(table.alpha == paper["alpha"]) & (table.tips == paper["tips"])]
        error = found - paper["alpha"]
        cells = [
            _beside(values, np.mean, paper[name], 1000, 0.01 if abs(paper[name]) >= 0.01 else 0.001)
            for name, values in (("mean", found), ("bias", error), ("mse", error**2))
        ]
        rows.append([paper["alpha"], paper["tips"], *cells])
    common.print_table(["α", "Tips", "Mean", "Bias", "MSE"], rows)


def print_trajectories(table: pd.DataFrame) -> None:
    keys = ["alpha", "tips", "method"]
    paper = (
        pd.read_csv(_PAPER / "trajectories.csv", comment="#").set_index([*keys, "traj"]).to_dict()
    )
    rows = []
    for key, part in table.groupby(keys):
        cells = [
            _beside(
                part[name][part.traj == traj], statistic, paper[name].get((*key, traj)), 150, 0.01
            )
            for (name, statistic), traj in product(_MEASURES.items(), _TRAJECTORIES)
        ]
        rows.append([*key, *cells])
    names = [f"{name}, {traj}" for name, traj in product(_MEASURES, _TRAJECTORIES)]
    common.print_table(["α", "Tips", "Method", *names], rows)

    rows = []
    for (alpha, tips), part in table.groupby(["alpha", "tips"]):
        methods = ("block-size", "hybrid", "exact")
        errors = [(part.estimate - part.alpha)[part.method == method] for method in methods]
        covered = part.alpha_covered.dropna().astype(float).mean()
        shown = [f"{error.mean():+.3f}, {np.sqrt((error**2).mean()):.3f}" for error in errors]
        rows.append([alpha, tips, *shown, f"{covered:.1%}"])
    names = [f"{method}: bias, RMSE" for method in methods]
    common.print_table(["α", "Tips", *names, "exact: α's interval covers"], rows)


def main() -> None:
    parser = common.study_parser(__doc__, trees=50)
    parser.add_argument("--iterations", type=int, default=4000, help="of the MCMC (default: 4000)")
    parser.add_argument("--all-mcmc", action="store_true", help="not only α = 1.5 with 100 tips")
    options = parser.parse_args()
    settings = [
        {"alpha": alpha, "tips": tips}
        for alpha, tips in product([0.2, 0.5, 1, 1.5, 1.8], [50, 100, 500])
    ]
    print_block_size(common.replicate(block_size, settings, 20 * options.trees, options))
    design = product([1, 1.5, 1.8], [20, 50, 100], _TRAJECTORIES, range(len(_SCHEDULES)))
    runs = [
        {
            "alpha": alpha,
            "tips": tips,
            "traj": traj,
            "schedule": schedule,
            "iterations": options.iterations * (options.all_mcmc or (alpha, tips) == (1.5, 100)),
        }
        for alpha, tips, traj, schedule in design
    ]
    print_trajectories(common.replicate(trajectories, runs, options.trees, options))


if __name__ == "__main__":
    main()
