import numpy as np
import plain
import pytest
from support import HET100, assert_bands_agree, band_sd, log_band

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.analyses.options import Wanted
from pyphylodyn_lambda.model.prior import native_walk, random_walk


def test_walk_is_scaled():
    grid = np.cumsum(np.random.default_rng(0).uniform(0.1, 3, 30))
    variances = np.diag(np.linalg.pinv(plain.structure(random_walk(grid).weights), 1e-10))
    assert np.log(variances).mean() == pytest.approx(0, abs=1e-9)


def test_the_penalised_complexity_prior():
    wanted = Wanted.checked(None, None, None, False, {"sd": 0.5, "probability": 0.1})
    theta = np.linspace(-12, 40, 52_001)
    mass = np.exp(native_walk(np.arange(5.0), wanted.penalty).log_density(theta)) * 0.001
    assert (mass.sum(), mass[np.exp(-theta / 2) > 0.5].sum()) == pytest.approx((1, 0.1), abs=1e-3)
    options = {"cells": 20, "tau_prior": {"sd": 0.3}, "rng": 1}
    exact, sampled = (pl.fit(HET100, method=method, **options) for method in ("exact", "mcmc"))
    assert_bands_agree(log_band(exact), log_band(sampled), band_sd(exact), 0.1, 0.3)
    assert np.ptp(np.log(exact.effpop)) < np.ptp(np.log(pl.fit(HET100, cells=20).effpop)) - 0.3
