"""α from block sizes alone: the paper's pseudo-likelihood."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from .._types import FloatArray
from ..model.beta import BetaMergers
from ..model.likelihood import ALPHA_MARGIN

_HALF_CHI_SQUARE_95 = 1.920729410347062
_STEPS = np.linspace(0, 1, 17)


def maximise(
    function: Callable[[FloatArray], FloatArray], lower: float, upper: float, rounds: int = 6
) -> float:
    """The maximiser of a function of α, by grids that close in eightfold each round.

    Unlike Brent's method this returns a bound exactly, and it suits functions that cost little
    more for many points than for one.
    """
    for _ in range(rounds):
        alpha = lower + (upper - lower) * _STEPS
        values = function(alpha)
        best = int(np.argmax(values))
        lower, upper = alpha[max(best - 1, 0)], alpha[min(best + 1, len(alpha) - 1)]
    if best in (0, len(alpha) - 1):
        return float(alpha[best])
    left, centre, right = values[best - 1 : best + 2]
    bend = 2 * centre - left - right
    shift = (right - left) / bend / 4 if 0 < bend < np.inf else 0.0
    return float(alpha[best] + shift * (upper - lower))


def estimate(mergers: BetaMergers, binary: bool, upper: float = 2 - ALPHA_MARGIN) -> float:
    return 2.0 if binary else maximise(mergers.log_probability, ALPHA_MARGIN, upper, rounds=4)


def estimate_each(mergers: BetaMergers) -> FloatArray:
    """The estimates of many trees at once, to within 0.001."""
    # The points crowd towards the ends, where the likelihood bends most.
    angle = np.linspace(0, np.pi, 81)
    values = mergers.log_probability(1 - (1 - ALPHA_MARGIN) * np.cos(angle))
    best, tree = np.argmax(values, axis=0), np.arange(values.shape[1])
    left, centre, right = np.pad(values, [(1, 1), (0, 0)], "reflect")[best + np.c_[:3], tree]
    shift = (right - left) / np.maximum(2 * centre - left - right, 1e-9) / 2
    return np.asarray(np.round(1 - np.cos(angle[best] + shift * angle[1]), 6))


def interval(mergers: BetaMergers, best: float) -> tuple[float, float]:
    """The 95% likelihood-ratio interval around the estimate."""

    def at(alpha: float) -> float:
        return float(mergers.log_probability(np.array([alpha]))[0])

    level = at(best) - _HALF_CHI_SQUARE_95

    def end(limit: float) -> float:
        inside = min(max(limit, 1e-12), 2 - 1e-12)
        return (
            limit if at(inside) >= level else float(brentq(lambda a: at(a) - level, inside, best))
        )

    return end(0.0), end(2.0)
