"""What the draws say: α's density at 2, its highest-density interval, and a summary tree."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp

from ..._types import FloatArray
from .problem import Snapshot

_NEAREST = 0.3


def density_at_two(alpha: FloatArray) -> float:
    """By local likelihood (Loader 1996): a log-quadratic fit to the draws nearest 2.

    A kernel estimate would halve it, or with reflection flatten its slope.
    """
    distance = np.sort(2 - alpha.ravel())
    near = distance[: max(2, int(_NEAREST * len(distance)))]
    x, width = near / near[-1], float(near[-1])
    # The points crowd where the draws are, which may be far from 2.
    points = np.union1d(np.linspace(0, 1, 200), np.linspace(x[0], 1, 200))
    centre, scale = x.mean(), max(float(x.std()), 1e-9)
    z, spacing = (points - centre) / scale, np.log(np.gradient(points))
    spacing[[0, -1]] -= np.log(2)

    def misfit(slope_and_bend: FloatArray) -> float:
        slope, bend = slope_and_bend
        return float(bend + logsumexp(slope * z - bend * z**2 + spacing))

    slope, bend = minimize(misfit, [0.0, 0.1], bounds=[(-50, 50), (0, 50)]).x
    curve = slope * z - bend * z**2
    return float(np.exp(curve[0] - logsumexp(curve + spacing)) * len(near) / len(distance) / width)


def kingman_probability(alpha: FloatArray) -> float:
    """At even prior odds. The Bayes factor is α's density at 2 over its prior's, which is 1/2."""
    factor = 2 * density_at_two(alpha)
    return factor / (1 + factor)


def highest_density(alpha: FloatArray) -> tuple[float, float]:
    """The shortest interval with 95% of the draws, which unlike an equal-tailed one may reach 2."""
    draws = np.sort(alpha.ravel())
    low, fifth, high = np.quantile(draws, [0.03, 0.05, 0.07])
    if density_at_two(draws) * (high - low) >= 0.04:
        return float(fifth), 2.0
    inside = int(np.ceil(0.95 * len(draws))) - 1
    start = int(np.argmin(draws[inside:] - draws[: len(draws) - inside]))
    return float(draws[start]), float(draws[start + inside])


@dataclass(frozen=True, eq=False)
class Summary:
    parent: np.ndarray
    time: FloatArray
    support: FloatArray
    """The share of genealogies that have each node's clade."""
    interval: FloatArray
    """The 95% interval of each node's age, among those."""


def _clades(genealogy: Snapshot, keys: list[int]) -> np.ndarray:
    sums = keys + [0] * (len(genealogy.parent) - len(keys))
    for node, parent in enumerate(genealogy.parent[:-1].tolist()):
        sums[parent] ^= sums[node]
    return np.array(sums)


def summary_tree(genealogies: list[Snapshot], tips: int) -> Summary:
    """The genealogy whose clades are most often right, with each clade's median age.

    A consensus would collapse doubtful clades, and so show multiple mergers that no draw has.
    """
    keys = np.random.default_rng(0).integers(2**62, size=tips).tolist()
    clades = [_clades(genealogy, keys) for genealogy in genealogies]
    known, counts = np.unique(np.concatenate(clades), return_counts=True)
    support = [counts[np.searchsorted(known, each)] / len(clades) for each in clades]
    best = int(np.argmax([(each - 0.5).sum() for each in support]))
    order = np.argsort(clades[best])
    ages = np.full((len(clades), len(order)), np.nan)
    for row, (each, genealogy) in enumerate(zip(clades, genealogies, strict=True)):
        same = order[np.minimum(np.searchsorted(clades[best][order], each), len(order) - 1)]
        shared = clades[best][same] == each
        ages[row, same[shared]] = genealogy.time[shared]
    lower, time, upper = np.nanquantile(ages, [0.025, 0.5, 0.975], axis=0)
    parent, own = genealogies[best].parent, genealogies[best].time
    for node, above in enumerate(parent[:-1].tolist()):
        if time[above] <= time[node]:  # Medians over different draws can cross.
            time[above] = time[node] + 0.1 * (own[above] - own[node])
    return Summary(parent, time, support[best], np.column_stack([lower, upper]))
