"""How far our answers are from the reference ones, and from a live phylodyn on new trees."""

import json
import warnings
from typing import Any

import numpy as np
import pandas as pd

import pyphylodyn_lambda as pl
import r_compat
from r_compat.validation.run_phylodyn import require_phylodyn, versions

from . import common
from .common import REFERENCE, Row

_TRAJECTORIES = [pl.unif_traj, pl.exp_traj, pl.boombust_traj, pl.cyclic_traj, pl.logistic_traj]


def _distances(result: Any, expected: Any, sd: Any) -> tuple[float, float]:
    ours = np.log([result.effpop025, result.effpop, result.effpop975])
    lower, median, upper = (np.abs(ours - expected) / sd).max(axis=1)
    return median, max(lower, upper)


def print_exact() -> None:
    found = []
    for path in sorted(REFERENCE.glob("exact/*.json")):
        for case, expected in json.loads(path.read_text()).items():
            fixed = expected["alpha"] if case == "fixed" else None
            for method in ("exact", "mcmc"):
                result = pl.fit(
                    REFERENCE / "trees" / f"{path.stem}.nwk", fixed, method=method, rng=1
                )
                assert result.alpha is not None
                alpha = {
                    "q025": result.alpha.lower,
                    "q50": result.alpha.median,
                    "q975": result.alpha.upper,
                }
                log_ne = expected["log_ne"]
                band = _distances(result, [log_ne[q] for q in alpha], log_ne["sd"])
                gap = 0 if fixed else max(abs(alpha[q] - expected["alpha"][q]) for q in alpha)
                found.append([method, *band, gap])
    worst = pd.DataFrame(found).groupby(0).max().round(3)
    common.print_table(
        ["`fit`", "Medians, sd", "Band ends, sd", "α's quantiles"], worst.itertuples()
    )


def crossed(rng: np.random.Generator, alpha: float) -> list[Row]:
    tips = int(rng.choice([20, 50, 100, 300]))
    times = [np.zeros(tips), np.arange(tips) % 2, rng.uniform(0, 4, tips)][rng.integers(3)]
    tree = common.simulated(rng, times, np.ones(tips), alpha, _TRAJECTORIES[rng.integers(5)])
    report = r_compat.cross_validate(tree, alpha_multif=alpha)
    table = report.table
    return [
        {
            "agrees": report.agrees,
            "explained": not report.agrees and bool(report.known_differences),
            "median": np.nan if table is None else table.difference["effpop"],
            "ends": np.nan if table is None else table.difference[["effpop025", "effpop975"]].max(),
        }
    ]


def main() -> None:
    options = common.study_parser(__doc__, trees=30).parse_args()
    warnings.simplefilter("ignore", pl.AnalysisWarning)
    print_exact()
    try:
        require_phylodyn()
    except r_compat.MissingDependency as error:
        print(f"No live comparison: {error}")
        return
    table = common.replicate(
        crossed, [{"alpha": a} for a in (0.7, 1, 1.3, 1.5, 1.8, 2)], options.trees, options
    )
    print(versions(), end="\n\n")
    common.print_table(
        ["α", "Trees", "Agree", "Known difference", "Medians, sd: typical, worst", "Band ends"],
        (
            [alpha, len(part), part.agrees.sum(), part.explained.sum()]
            + [f"{part[name].median():.3f}, {part[name].max():.2f}" for name in ("median", "ends")]
            for alpha, part in table.groupby("alpha")
        ),
    )


if __name__ == "__main__":
    main()
