"""What α does to block sizes and to the total rate, and the paper's approximation of that rate."""

import argparse
from itertools import product

import numpy as np
import pandas as pd

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.model.beta import total_rate

from .. import common
from ..drawing import picture

_TREES, _TIPS = 500, (10, 50, 100, 500)
_LINEAGES = np.unique(np.geomspace(2, 500, 25).round().astype(int))


def _mean_block(alpha: float, tips: int, rng: np.random.Generator) -> float:
    trees = (pl.rbeta_coal(tips, alpha, rng=rng) for _ in range(_TREES))
    return float(np.concatenate([pl.summarize_multif_phylo(t).block_sizes for t in trees]).mean())


def run(options: argparse.Namespace) -> None:
    rng = np.random.default_rng(options.seed)
    sizes = [
        {"tips": tips, "alpha": alpha, "mean_block": _mean_block(alpha, tips, rng)}
        for tips, alpha in product(_TIPS, np.arange(1, 9) / 4)
    ]
    common.save("paper_blocks", pd.DataFrame(sizes))
    rates = pd.concat(
        pd.DataFrame({"alpha": alpha, "lineages": _LINEAGES, "rate": total_rate(_LINEAGES, alpha)})
        for alpha in (0.25, 0.5, 1, 1.25, 1.5, 1.75)
    )
    rates["approximation"] = (rates.lineages - 1) * (rates.lineages / 2) ** (rates.alpha - 1)
    common.save("paper_rates", rates)
    draw()


def draw() -> None:
    rates = common.table("paper_rates").groupby("alpha")
    with picture("paper_alpha_effect") as figure:
        left, right = figure.subplots(1, 2)
        for tips, part in common.table("paper_blocks").groupby("tips"):
            left.plot(part.alpha, part.mean_block, marker="o", ms=3, label=f"{tips} tips")
        for alpha, part in rates:
            pairs = part.lineages * (part.lineages - 1) / 2
            right.loglog(part.lineages, part.rate / pairs, label=f"α = {alpha:g}")
        left.set(xlabel="α", title="Mean number of lineages in a merger")
        right.set(xlabel="Lineages", title="Total rate over Kingman's")
        left.legend()
        right.legend()
    with picture("paper_approximation") as figure:
        left, right = figure.subplots(1, 2)
        for alpha, part in rates:
            (line,) = left.loglog(part.lineages, part.rate, label=f"α = {alpha:g}")
            left.plot(part.lineages, part.approximation, ls="--", color=line.get_color())
            right.semilogx(part.lineages, part.rate / part.approximation)
        left.set(xlabel="Lineages", title="Total rate, and its approximation (dashed)")
        right.set(xlabel="Lineages", title="Their ratio, which a bound would keep under 1")
        left.legend()
