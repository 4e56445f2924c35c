"""The paper's hybrid: Ne by its posterior median and α by maximum likelihood, in turn."""

from dataclasses import dataclass

import numpy as np

from ...model.likelihood import ALPHA_MARGIN, BetaLikelihood
from ...model.prior import RandomWalk
from ...notices import Notice
from ..block_size import maximise
from .nested import nested_laplace

_MEDIAN = np.array([0.5])


@dataclass(frozen=True)
class Hybrid:
    alpha: float
    iterations: int
    warnings: tuple[str, ...]


def alternate(
    likelihood: BetaLikelihood,
    prior: RandomWalk,
    alpha: float,
    tolerance: float = 1e-3,
    most: int = 50,
) -> Hybrid:
    """Iterate from `alpha` until it moves by no more than `tolerance`."""
    peak = None
    for iteration in range(1, most + 1):
        exposure = likelihood.exposure(np.array([alpha]))[0]
        fitted = nested_laplace(likelihood.counts, exposure, prior, peak)
        field, peak, before = fitted.field.quantiles(_MEDIAN)[0], fitted.peak, alpha
        given = lambda a, field=field: likelihood.given_field(a, field)  # noqa: E731
        alpha = maximise(given, ALPHA_MARGIN, 2 - ALPHA_MARGIN, rounds=3)
        if abs(alpha - before) <= tolerance:
            return Hybrid(alpha, iteration, ())
    message = Notice(
        "not-converged",
        f"The hybrid method has not converged: after {most} iterations α still moved by "
        f"{abs(alpha - before):.2g}. Allow more iterations, or use fit's exact method.",
    )
    return Hybrid(alpha, most, (message,))
