"""Whether MCMC draws can be trusted."""

import math

import numpy as np

from .split_hmc import Samples

_LEAST_ESS, _MOST_RHAT, _FEWEST_DRAWS = 400, 1.01, 8


def diagnose(samples: Samples, with_alpha: bool) -> tuple[dict[str, float], tuple[str, ...]]:
    """The smallest bulk ESS and largest R-hat over α, τ and every cell; a warning if poor."""
    from arviz_stats.base import array_stats

    scalars = [samples.theta, samples.alpha] if with_alpha else [samples.theta]
    draws = np.concatenate([samples.field.transpose(2, 0, 1), scalars])
    ess = rhat = math.nan
    if draws.shape[2] >= _FEWEST_DRAWS:
        with np.errstate(all="ignore"):
            ess = float(np.min(array_stats.ess(draws, method="bulk")))
            if draws.shape[1] == 1:  # R-hat compares chains, so a lone one is cut in two.
                draws = draws[:, 0, : draws.shape[2] // 2 * 2].reshape(len(draws), 2, -1)
            rhat = float(np.max(array_stats.rhat(draws)))
    figures = {
        "ess": ess,
        "rhat": rhat,
        "step_size": samples.step_size,
        "acceptance": samples.acceptance,
    }
    if ess >= _LEAST_ESS and rhat <= _MOST_RHAT:
        return figures, ()
    return figures, (
        f"The MCMC has not converged: the smallest ESS is {ess:.0f} (want {_LEAST_ESS}) and the "
        f"largest R-hat is {rhat:.3f} (want {_MOST_RHAT}). Run more iterations, or use fit's "
        "exact method.",
    )
