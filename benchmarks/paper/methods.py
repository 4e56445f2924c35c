"""The paper's three methods and `fit` on one tree, and the measures that it judges them by."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.phylodyn.metrics import band_of

from ..common import Row

ITERATIONS = 20_000
MEASURES = {
    "coverage": pl.envelope_new,
    "bias": pl.bias_new,
    "deviance": pl.dev_new,
    "mse": pl.mse,
}


@dataclass(frozen=True)
class Fitted:
    alpha: float
    result: Any


def published(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).parent / "published" / f"{name}.csv", comment="#")


def by_all(
    tree: Any, rng: np.random.Generator, iterations: int = ITERATIONS, alpha: float | None = None
) -> dict[str, Fitted]:
    """Given the true `alpha`, the fit that knows it comes first."""
    hybrid, exact = pl.posterior_beta_coal_hybrid(tree), pl.fit(tree)
    chain = pl.posterior_beta_coal_MCMC_w_sHMC(tree, iterations, rng=rng)
    assert exact.alpha is not None
    given = {"true α": alpha} if alpha else {}
    given["block-size"] = hybrid.alpha_block_size_MLE
    return {name: Fitted(value, pl.BNPR_Lambda(tree, value)) for name, value in given.items()} | {
        "hybrid": Fitted(hybrid.alpha_opt, hybrid),
        "mcmc": Fitted(float(np.median(chain.alpha)), chain),
        "exact": Fitted(exact.alpha.median, exact),
    }


def judged(result: Any, truth: Any) -> Row:
    return {name: measure(result, truth).avg for name, measure in MEASURES.items()}


def alphas(fits: dict[str, Fitted]) -> dict[str, float]:
    found = {name: each.alpha for name, each in fits.items()}
    return found | {"mcmc, mean": float(np.mean(fits["mcmc"].result.alpha))}


def curves(results: dict[str, Any]) -> pd.DataFrame:
    """A row for each method and cell."""
    bands = {
        name: band_of(each.result if isinstance(each, Fitted) else each)
        for name, each in results.items()
    }
    return pd.concat(
        pd.DataFrame(
            {
                "method": name,
                "time": (band.grid[1:] + band.grid[:-1]) / 2,
                "effpop": band.median,
                "effpop025": band.lower,
                "effpop975": band.upper,
            }
        )
        for name, band in bands.items()
    )


def beside_paper(data: str, found: dict[str, float]) -> pd.DataFrame:
    """Our α by each method, and the paper's for the data that ours are, or stand in for."""
    paper = published("alphas").set_index("data").loc[data]
    table = pd.DataFrame({"data": data, "method": list(found), "ours": list(found.values())})
    return table.assign(paper=table.method.map(paper.to_dict()))
