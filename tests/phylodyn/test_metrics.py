import pytest
from support import HET100

import pyphylodyn_lambda as pl


def test_metrics_take_every_result_and_obey_limits():
    fits = [
        pl.fit(HET100),
        pl.posterior_beta_coal_hybrid(HET100),
        pl.posterior_beta_coal_MCMC_w_sHMC(HET100, 200, rng=1),
        pl.BNPR_Lambda(HET100, 1.5, simplify=False),
    ]
    for fit in fits:
        assert pl.envelope_new(fit, pl.exp_traj).avg > 0.8
    fit = {"grid": [0, 2, 4, 6], "effpop": [2, 2, 2], "effpop025": [1, 1, 1], "effpop975": [4] * 3}
    assert pl.bias_new(fit, lambda t: t, ylolim=2) == pytest.approx(
        {"tot": -14 / 15, "avg": -7 / 15}
    )
    assert pl.mse(fit, pl.unif_traj, hilim=3, level=4) == {"tot": 2, "avg": 1}
    with pytest.raises(pl.InputError, match="no cell"):
        pl.dev_new(fit, pl.unif_traj, lolim=7)
