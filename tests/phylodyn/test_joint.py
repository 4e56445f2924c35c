import numpy as np
import pytest
from support import HET100

import pyphylodyn_lambda as pl


def test_hybrid_warns_until_it_converges():
    with pytest.warns(pl.AnalysisWarning, match="not converged"):
        assert pl.posterior_beta_coal_hybrid(HET100, maxiter=2).niter == 2


@pytest.mark.parametrize("points", [3, 37, 150])
def test_mcmc_on_any_grid(points):
    fit = pl.posterior_beta_coal_MCMC_w_sHMC(HET100, 600, points, rng=2)
    assert fit.f.shape == (points - 1, 540)
    np.testing.assert_allclose(fit.eps, np.exp(fit.f))
    expected = pl.fit(HET100, cells=points - 1)
    assert ((expected.effpop025 < fit.effpop) & (fit.effpop < expected.effpop975)).all()
