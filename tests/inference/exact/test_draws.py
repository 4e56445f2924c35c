import pickle

import numpy as np
import pytest
from support import HET100, assert_bands_agree, band_sd, log_band, simulated

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.inference.tabulated import LEVELS


def test_draws_are_joint_and_seeded():
    result = pl.fit(HET100, cells=20)
    draws = pickle.loads(pickle.dumps(result)).draw(4000, rng=1)
    np.testing.assert_array_equal(result.draw(3, rng=5).effpop, result.draw(3, rng=5).effpop)
    ours = np.log(draws.effpop)
    assert_bands_agree(
        np.quantile(ours, LEVELS, axis=0), log_band(result), band_sd(result), 0.08, 0.25
    )
    chain = pl.fit(HET100, cells=20, method="mcmc", rng=1).draw(8000, rng=1)
    theirs = np.log(chain.effpop)
    np.testing.assert_allclose(np.diff(ours).std(axis=0), np.diff(theirs).std(axis=0), rtol=0.08)
    linked = [
        np.corrcoef(a, f[:, 8])[0, 1] for a, f in ((draws.alpha, ours), (chain.alpha, theirs))
    ]
    assert linked[0] > 0.3
    assert linked[0] == pytest.approx(linked[1], abs=0.06)


def test_draws_keep_steps_far_smaller_than_the_grid():
    tree = simulated(5, 30, 2)
    result, chain = pl.fit(tree, 2), pl.fit(tree, 2, method="mcmc", rng=1)
    steps = [np.abs(np.diff(np.log(each.draw(1500, rng=2).effpop))) for each in (result, chain)]
    assert np.median(steps[0]) < 0.2 * band_sd(result).min()
    assert np.median(steps[0]) == pytest.approx(np.median(steps[1]), rel=0.1)
