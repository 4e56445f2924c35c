import math

import numpy as np
import pytest
from scipy import stats

import pyphylodyn_lambda as pl


@pytest.mark.parametrize(
    ("traj", "options", "cause"),
    [
        (lambda t: 100 * np.exp(t), {}, "never merge"),
        (lambda t: 100 * math.exp(t), {}, "never merge"),
        (lambda t: 100 * (1 + t) ** 2 * (2 + np.sin(t)), {}, "never merge|too fast"),
        (lambda t: 100 * np.exp(t), {"method": "thin"}, "never merge"),
        (pl.exp_traj, {"method": "thin", "lower_bound": 500}, "lower_bound is 500"),
        (
            lambda t: np.where(abs(t - 1) < 0.1, 50, 100),
            {"method": "thin", "lower_bound": 100},
            "50",
        ),
        (lambda t: -t, {}, "above 0"),
        (3, {}, "function of time"),
    ],
)
def test_impossible_simulations_are_errors(traj, options, cause):
    with pytest.raises(pl.InputError, match=cause):
        pl.beta_coalsim([0], [5], 1.5, traj, rng=1, **options)


def test_pref_sample():
    times = pl.pref_sample(lambda t: t, (0, 3), c=200, beta=2, rng=1)
    assert len(times) == pytest.approx(1800, abs=130)
    assert stats.kstest((times / 3) ** 3, "uniform").pvalue > 1e-3
    with pytest.raises(pl.InputError, match="upper is too low"):
        pl.pref_sample(lambda t: t, (0, 3), upper=1)
