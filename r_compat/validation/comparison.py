"""Differences between two of phylodyn's results, field by field."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

_STATISTICS = ("samp_times", "n_sampled", "coal_times", "block_sizes", "grid", "x")
_ALPHAS = {"alpha_block_size_MLE": 1e-3, "alpha_opt": 0.02}
# Posterior sd allowed in medians and in band ends. The MCMC's are its Monte Carlo error.
_PLAIN, _SAMPLING, _MCMC = (0.1, 0.25), (0.3, 0.5), (0.25, 0.6)


def _largest(ours: Any, theirs: Any, scale: Any = 1.0) -> float:
    ours, theirs = np.atleast_1d(ours), np.atleast_1d(theirs)
    if ours.shape != theirs.shape:
        return np.inf
    return float(np.nan_to_num(np.max(np.abs(ours - theirs) / scale), nan=np.inf, posinf=np.inf))


def _rows(
    ours: Mapping[str, Any], theirs: Mapping[str, Any]
) -> Iterator[tuple[str, float, float, str]]:
    for name, tolerance in _ALPHAS.items():
        if name in ours:
            yield name, _largest(ours[name], theirs[name]), tolerance, "absolute"
    ours, theirs = ours.get("BNPR", ours), theirs.get("BNPR", theirs)
    for name in _STATISTICS:
        if name in ours and name in theirs:
            size = np.abs(ours[name]).max() if name not in ("n_sampled", "block_sizes") else 1
            yield name, _largest(ours[name], theirs[name], max(size, 1)), 1e-6, "relative"
    if "f" in ours:
        yield (
            "alpha",
            _largest(np.median(ours["alpha"]), np.median(theirs["alpha"])),
            0.02,
            "absolute",
        )
        sd, (median, band) = np.std(theirs["f"], axis=1), _MCMC
    else:
        sd = np.asarray(theirs["result"]["summary.random"]["time"]["sd"])
        median, band = _SAMPLING if "beta1" in ours else _PLAIN
    for name in ("effpop", "effpopmean", "effpop025", "effpop975"):
        tolerance = band if name[-1] == "5" else median
        yield (
            name,
            _largest(np.log(ours[name]), np.log(theirs[name]), sd),
            tolerance,
            "posterior sd",
        )
    for name in ("beta0", "beta1"):
        if name in ours and name in theirs:
            # INLA sometimes reports an sd of 0 for a fixed effect.
            sd = max(fit[f"{name}summ"]["sd"].iloc[0] for fit in (ours, theirs))
            yield name, _largest(ours[name], theirs[name], sd), median, "posterior sd"


def _data_rows(
    ours: Mapping[str, Any], theirs: Mapping[str, Any]
) -> Iterator[tuple[str, float, float, str]]:
    # The hybrid's exposures follow its α, and the MCMC reports none.
    for name in ("y", "Y", "E_log") if "data" in ours else ():
        if name in ours["data"] and name in theirs["data"]:
            both = (np.asarray(fit["data"][name], dtype=float) for fit in (ours, theirs))
            found = _largest(*(np.where(np.isnan(values), -1, values) for values in both))
            yield f"data${name}", found, 1e-6, "absolute"


def compare(ours: Mapping[str, Any], theirs: Mapping[str, Any]) -> pd.DataFrame:
    """The largest difference in each field; infinite where the lengths differ."""
    with np.errstate(all="ignore"):
        rows = [*_rows(ours, theirs), *_data_rows(ours, theirs)]
    table = pd.DataFrame(rows, columns=["field", "difference", "tolerance", "unit"]).set_index(
        "field"
    )
    return table.assign(agrees=table.difference <= table.tolerance)
