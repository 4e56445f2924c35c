"""Simulation by thinning a faster Poisson process: of mergers, and of sampling times."""

import numpy as np

from .._checks import MAX_TIPS, evaluate
from .._types import Curve, FloatArray, IntArray
from ..errors import InputError
from .coalescent import Mergers, simulate_mergers
from .time_change import never_merges

_MOST_CANDIDATES = 20_000_000
_CHECKED_POINTS = 10_001


class BelowBound(InputError):
    """The trajectory falls below the bound that thinning relies on."""


def _bounded(traj: Curve, times: FloatArray, lower_bound: float) -> FloatArray:
    sizes = evaluate("traj", traj, times)
    _check_bound(times, sizes, lower_bound)
    return sizes


def _check_bound(times: FloatArray, sizes: FloatArray, lower_bound: float) -> None:
    if not (fine := sizes >= lower_bound * (1 - 1e-12)).all():
        at = np.argmin(fine)
        raise BelowBound(
            f"lower_bound is {lower_bound:g}, but traj is {sizes[at]:.6g} at time {times[at]:.6g}; "
            'lower it, or use method="tt", which needs no bound'
        )


def by_thinning(
    samp_times: FloatArray,
    n_sampled: IntArray,
    alpha: float,
    traj: Curve,
    lower_bound: float,
    rng: np.random.Generator,
) -> Mergers:
    def wait(now: float, rate: float, end: float) -> float:
        block, tried = 16, 0
        while tried < _MOST_CANDIDATES:
            times = now + np.cumsum(rng.standard_exponential(block)) * (lower_bound / rate)
            times = times[times < end]
            if times.size:
                sizes = evaluate("traj", traj, times)
                kept = np.flatnonzero(
                    rng.random(len(times)) < lower_bound / np.maximum(sizes, 1e-300)
                )
                # Candidates after the merger say nothing about this tree.
                seen = kept[0] + 1 if kept.size else len(times)
                _check_bound(times[:seen], sizes[:seen], lower_bound)
                if kept.size:
                    return float(times[kept[0]])
            if len(times) < block:
                return end
            now, tried, block = float(times[-1]), tried + block, min(4 * block, 1_000_000)
        raise never_merges(
            f"none of {tried:,} candidates up to time {now:.3g} was kept (or lower_bound is far "
            'too low for thinning: try method="tt")'
        )

    mergers = simulate_mergers(samp_times, n_sampled, alpha, rng, wait)
    # A dip below the bound can fall between candidates.
    _bounded(traj, np.linspace(samp_times[0], mergers.times[-1], _CHECKED_POINTS), lower_bound)
    return mergers


def poisson_times(
    intensity: Curve, grid: FloatArray, upper: float | None, rng: np.random.Generator
) -> FloatArray:
    """A Poisson process over `grid`. Without `upper`, a bound is found from the grid."""
    start, end = grid[0], grid[-1]
    bound = 1.1 * float(intensity(grid).max()) if upper is None else upper
    while True:
        if bound * (end - start) > 10 * MAX_TIPS:
            raise InputError(
                f"an intensity of up to {bound:.3g} would need {bound * (end - start):.3g} "
                "candidate times; lower c, or shorten lim"
            )
        times = np.sort(rng.uniform(start, end, rng.poisson(bound * (end - start))))
        values = intensity(np.append(times, grid))
        if values.max() <= bound * (1 + 1e-12):
            return np.asarray(times[rng.random(len(times)) * bound < values[: len(times)]])
        if upper is not None:
            raise InputError(
                f"upper is too low: the intensity reaches {values.max():.6g}, above the bound of "
                f"{bound:.6g}; raise it or leave it out"
            )
        bound = 2 * float(values.max())
