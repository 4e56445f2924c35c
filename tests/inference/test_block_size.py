import math

import numpy as np
import plain
import pytest
from scipy import stats
from support import simulated

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.analyses.resolution.calibration import block_size_estimates
from pyphylodyn_lambda.genealogy import as_genealogy
from pyphylodyn_lambda.inference import block_size
from pyphylodyn_lambda.model.beta import BetaMergers


def test_block_size_likelihood_equals_the_paper_s():
    genealogy = as_genealogy(simulated(2, 300, 1.3, 0.001))
    pairs = list(zip(genealogy.lineages.tolist(), genealogy.block_sizes.tolist(), strict=True))
    mergers = BetaMergers(genealogy.lineages, genealogy.block_sizes)

    def expected(a):
        return sum(math.log(plain.block_rate(b, k, a) / plain.total_rate(b, a)) for b, k in pairs)

    best = block_size.estimate(mergers, binary=False)
    assert mergers.log_probability(np.array([0.3]))[0] == pytest.approx(expected(0.3), abs=1e-7)
    assert expected(best) > max(expected(best - 1e-4), expected(best + 1e-4))
    for end in block_size.interval(mergers, best):
        assert 2 * (expected(best) - expected(end)) == pytest.approx(stats.chi2.ppf(0.95, 1))


def test_estimates_of_many_trees_equal_those_of_each():
    trees = [
        simulated(n, 30 + 10 * n, alpha) for n, alpha in enumerate([0.2, 0.8, 1.4, 1.9, 2] * 4)
    ]
    expected = [pl.beta_coal_block_size_alpha_mle(tree, corrected=True) for tree in trees]
    found = block_size_estimates([as_genealogy(tree) for tree in trees])
    np.testing.assert_allclose(found, expected, atol=1e-3)
