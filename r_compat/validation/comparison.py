"""Differences between two of phylodyn's results, field by field."""

from collections.abc import Iterator, Mapping
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

_STATISTICS = ("samp_times", "n_sampled", "coal_times", "block_sizes", "grid", "x")
_ALPHAS = {"alpha_block_size_MLE": 1e-3, "alpha_opt": 0.02}
# Posterior sd allowed in medians and in band ends. The MCMC's are the least allowed.
_PLAIN, _SAMPLING, _MCMC = (0.1, 0.25), (0.3, 0.5), (0.25, 0.6)
_STANDARD_ERRORS = 4
"""Passed by chance in one of a hundred cells about once in 150 comparisons."""


def _largest(ours: Any, theirs: Any, scale: Any = 1.0) -> float:
    ours, theirs = np.atleast_1d(ours), np.atleast_1d(theirs)
    if ours.shape != theirs.shape:
        return np.inf
    return float(np.nan_to_num(np.max(np.abs(ours - theirs) / scale), nan=np.inf, posinf=np.inf))


def derivative_of(fit: Mapping[str, Any]) -> np.ndarray | None:
    """The growth rate's sd, and then its band and median, if the fit has them."""
    if not isinstance(rates := fit.get("derivative"), pd.DataFrame) or "sd" not in rates:
        return None
    found = rates[["sd", "quant0.025", "quant0.5", "quant0.975"]].to_numpy(dtype=float)
    return found if len(found) > 1 and np.isfinite(found).all() else None


def is_degenerate(fit: Mapping[str, Any], name: str) -> bool:
    """INLA's mixing of a coefficient's marginals sometimes fails, and leaves it an sd of 0."""
    return f"{name}summ" in fit and bool(fit[f"{name}summ"]["sd"].iloc[0] == 0)


def _error(draws: np.ndarray, level: float) -> np.ndarray:
    """The standard error of each row's quantile, from the draws within two of its own."""
    from arviz_stats.base import array_stats

    # A short chain may not have seen its tails, so its bulk ESS bounds theirs.
    ess = np.fmin(
        *(
            array_stats.ess(draws[:, None], method=m, prob=p)
            for m, p in (("bulk", None), ("quantile", level))
        )
    )
    reach = 2 * np.sqrt(level * (1 - level) / np.fmax(ess, 1))
    spans = [
        np.ptp(np.quantile(row, np.clip([level - r, level + r], 0, 1)))
        for row, r in zip(draws, reach, strict=True)
    ]
    gaussian = reach / 2 / NormalDist().pdf(NormalDist().inv_cdf(level)) * draws.std(axis=1)
    return np.asarray(np.maximum(np.array(spans) / 4, gaussian))


def _chain_rows(
    ours: Mapping[str, Any], theirs: Mapping[str, Any]
) -> Iterator[tuple[str, float, float, str]]:
    """Each field where it comes nearest its tolerance, which follows both chains' ESS."""
    fields = [np.atleast_2d(fit["f"]) for fit in (ours, theirs)]
    alphas = [np.atleast_2d(fit["alpha"]) for fit in (ours, theirs)]
    gap = _largest(*map(np.median, alphas))
    error = np.hypot(*(_error(draws, 0.5) for draws in alphas))[0]
    yield "alpha", gap, max(0.02, _STANDARD_ERRORS * float(error)), "absolute"
    if len(fields[0]) != len(fields[1]):
        return
    sd = np.hypot(*(draws.std(axis=1) for draws in fields)) / np.sqrt(2)
    for name, level in (
        ("effpop", 0.5),
        ("effpopmean", 0.5),
        ("effpop025", 0.975),
        ("effpop975", 0.025),
    ):
        gaps = np.nan_to_num(np.abs(np.log(ours[name]) - np.log(theirs[name])) / sd, nan=np.inf)
        errors = np.hypot(*(_error(draws, level) for draws in fields)) / sd
        allowed = np.maximum(_MCMC[level != 0.5], _STANDARD_ERRORS * errors)
        worst = np.argmax(gaps / allowed)
        yield name, float(gaps[worst]), float(allowed[worst]), "posterior sd"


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
        yield from _chain_rows(ours, theirs)
        return
    sd = np.asarray(theirs["result"]["summary.random"]["time"]["sd"])
    median, band = _SAMPLING if "beta1" in ours else _PLAIN
    if (rates := derivative_of(theirs)) is not None and (own := derivative_of(ours)) is not None:
        yield "derivative", _largest(own[:, 1:], rates[:, 1:], rates[:, :1]), band, "posterior sd"
    for name in ("effpop", "effpopmean", "effpop025", "effpop975"):
        tolerance = band if name[-1] == "5" else median
        yield (
            name,
            _largest(np.log(ours[name]), np.log(theirs[name]), sd),
            tolerance,
            "posterior sd",
        )
    for name in ("beta0", "beta1"):
        if name in ours and name in theirs and not is_degenerate(theirs, name):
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
