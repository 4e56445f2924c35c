"""Whether MCMC draws can be trusted."""

import math

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import ndtri

from .._types import FloatArray

LEAST_ESS, MOST_RHAT, _FEWEST_DRAWS = 400, 1.01, 8


def _halves(draws: FloatArray) -> FloatArray:
    half = draws.shape[2] // 2
    return np.concatenate([draws[:, :, :half], draws[:, :, -half:]], axis=1)


def _scores(draws: FloatArray) -> FloatArray:
    """Normal scores of mean ranks, from one table. ArviZ spends most of its time on them."""
    flat = draws.reshape(len(draws), count := math.prod(draws.shape[1:]))
    table = ndtri((np.arange(2 * count - 1) / 2 + 5 / 8) / (count + 1 / 4))
    scores = np.full(flat.shape, math.nan)
    for row, values in zip(scores, flat, strict=True):
        ordered = values[order := values.argsort()]
        if not math.isnan(ordered[-1]):
            starts = np.flatnonzero(np.concatenate([[True], ordered[1:] > ordered[:-1], [True]]))
            row[order] = np.repeat(table[starts[:-1] + starts[1:] - 1], np.diff(starts))
    return scores.reshape(draws.shape)


def _ess(scores: FloatArray) -> float:
    """By Geyer's (1992) monotone sequence. ArviZ gives the same, but takes each lag in Python."""
    size, count = scores.size, scores.shape[1]
    if not np.ptp(scores) > 0:
        return math.nan if np.isnan(scores).any() else size
    means, length = scores.mean(axis=1), next_fast_len(2 * count, real=True)
    waves = rfft(scores - means[:, None], length)
    covariance = irfft((waves.real**2 + waves.imag**2).sum(axis=0), length)[:count] / size
    within, whole = covariance[0] * count / (count - 1), covariance[0] + means.var(ddof=1)
    correlation = np.append(1, 1 - (within - covariance[1:]) / whole)
    pairs = correlation[: (count - 1) // 2 * 2].reshape(-1, 2).sum(axis=1)
    last = int(np.argmax(np.append(pairs[:-1], 0) <= 0))
    rest = correlation[2 * last] if pairs[last] >= 0 else max(correlation[2 * last], 0)
    wait = 2 * np.minimum.accumulate(pairs[:last]).sum() + rest - 1
    return float(size / max(wait, 1 / math.log10(size)))


def bulk_ess(draws: FloatArray) -> FloatArray:
    """Of each quantity, from quantities × chains × draws."""
    if draws.shape[2] < _FEWEST_DRAWS:
        return np.full(len(draws), math.nan)
    return np.array([*map(_ess, _scores(_halves(draws)))])


def ess_and_rhat(draws: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The bulk ESS and R-hat of each (Vehtari and others 2021)."""
    from arviz_stats.base import array_stats

    if draws.shape[2] < _FEWEST_DRAWS or not len(draws):
        return (unknown := np.full(len(draws), math.nan)), unknown
    ess = np.array([*map(_ess, scores := _scores(halves := _halves(draws)))])
    if draws.shape[1] == 1:  # R-hat compares chains, so a lone one is cut in two.
        scores = _scores(halves := _halves(draws[:, 0, : halves[0].size].reshape(halves.shape)))
    with np.errstate(all="ignore"):
        folded = _scores(np.abs(halves - np.median(halves, axis=(1, 2), keepdims=True)))
        bulk, tails = (array_stats.rhat(x, method="identity") for x in (scores, folded))
    return ess, np.where(tails > bulk, tails, bulk)


def error_of_mean(draws: FloatArray) -> float:
    """The Monte Carlo standard error of the mean of chains × draws."""
    from arviz_stats.base import array_stats

    if draws.shape[1] < _FEWEST_DRAWS:
        return math.nan
    if not (scale := float(np.ptp(draws))):
        return 0.0
    return scale * float(array_stats.mcse(draws / scale, method="mean"))


def shortfall(ess: float, rhat: float) -> str | None:
    """Why these are not the figures of a converged run, if they are not."""
    if ess >= LEAST_ESS and rhat <= MOST_RHAT:
        return None
    return (
        f"The MCMC has not converged: the smallest ESS is {ess:.0f} (want {LEAST_ESS}) and the "
        f"largest R-hat is {rhat:.3f} (want {MOST_RHAT})."
    )
