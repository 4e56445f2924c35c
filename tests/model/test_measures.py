import math

import numpy as np
import plain
import pytest
from scipy import stats
from support import REFERENCE, SMALL, load, simulated

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.genealogy import as_genealogy
from pyphylodyn_lambda.inference import block_size
from pyphylodyn_lambda.inference.mixture import LEVELS, Mixture
from pyphylodyn_lambda.inference.mode import find_modes
from pyphylodyn_lambda.model.beta import BetaMergers
from pyphylodyn_lambda.model.cells import even_grid, tabulate
from pyphylodyn_lambda.model.measures import Beta, as_measure
from pyphylodyn_lambda.model.prior import random_walk
from pyphylodyn_lambda.resolution.calibration import block_size_estimates

MANY = np.array([1, 2, 3, 10, 1030, 50_000, 1e6])


def block_rate(measure, b, k):
    return math.exp(measure.log_rates(np.array([b]), np.array([k])))


def test_recorded_beta_rates():
    rates = load(REFERENCE / "functions.json")["beta_rates"]
    for b, alpha, *expected in zip(*rates.values(), strict=True):
        measure = Beta(alpha)
        found = (
            measure.total_rate(np.array(b)),
            block_rate(measure, b, 2),
            block_rate(measure, b, b),
        )
        np.testing.assert_allclose(found, expected, rtol=1e-8)


@pytest.mark.parametrize("alpha", [0.01, 0.7, 1, 1.5, 1.999, 2])
def test_total_rate_at_a_million_lineages(alpha):
    # λ(b + 1)/λ(b) = 1 + α/(b - 1), from λ(2) = 1.
    expected = math.exp(math.fsum(np.log1p(alpha / np.arange(1, 999_999))))
    assert Beta(alpha).total_rate(np.array([1, 1e6])) == pytest.approx([0, expected], rel=1e-9)


@pytest.mark.parametrize("alpha", [0.2, 1, 1.5, 1.95])
def test_a_beta_density_gives_beta_rates(alpha):
    density = as_measure("measure", stats.beta(2 - alpha, alpha).pdf)
    np.testing.assert_allclose(density.total_rate(MANY), Beta(alpha).total_rate(MANY), rtol=1e-6)
    for b, k in [(2, 2), (10, 3), (500, 500), (10**6, 2), (10**6, 400_000)]:
        assert block_rate(density, b, k) == pytest.approx(block_rate(Beta(alpha), b, k), rel=1e-4)


def test_a_density_with_jumps_written_for_one_number():
    density = as_measure("measure", lambda x: 1 / 0.3 if 0.2 < x < 0.5 else 0)
    assert density.total_rate(np.array([3, 1e6])) == pytest.approx([3 - 2 * 0.35, 10], rel=1e-8)


def test_atoms():
    def atom(x):
        return as_measure("measure", {"values": [x], "probs": [1]})

    np.testing.assert_allclose(atom(0).total_rate(MANY), MANY * (MANY - 1) / 2, rtol=1e-9)
    np.testing.assert_allclose(atom(1e-15).total_rate(MANY), MANY * (MANY - 1) / 2, rtol=1e-8)
    np.testing.assert_allclose(atom(1).total_rate(MANY), MANY > 1)
    assert atom(0.3).total_rate(np.array([20.0])) == pytest.approx(
        stats.binom.sf(1, 20, 0.3) / 0.09
    )
    assert block_rate(atom(0.3), 20, 5) == pytest.approx(stats.binom.pmf(5, 20, 0.3) / 0.09)
    assert (block_rate(atom(0), 20, 2), block_rate(atom(1), 20, 20)) == pytest.approx((190, 1))


@pytest.mark.parametrize(
    ("measure", "cause"),
    [
        (lambda x: 2 + 0 * x, "total 1"),
        (lambda x: 1 / x, "total 1"),
        (lambda x: 4 * x - 1, "negative"),
        ({"values": [0.5], "probs": [0.9]}, "total 1"),
        ({"values": [1.5], "probs": [1]}, r"\[0, 1\]"),
        ({"values": [0.5, 0.6], "probs": [1]}, "2 values"),
        ({"values": [1], "probs": [1]}, "cannot produce"),
        ("kingman", "multiple mergers"),
        (1.5, "density function"),
    ],
)
def test_bad_measures(measure, cause):
    with pytest.raises(pl.InputError, match=cause):
        pl.fit(SMALL, measure=measure)


@pytest.mark.parametrize(
    "measure", [Beta(0.4), Beta(2), {"values": [0, 0.004], "probs": [0.5, 0.5]}]
)
def test_exposure_equals_the_plain_sum(measure):
    measure, genealogy = as_measure("measure", measure), as_genealogy(simulated(1, 1500, 1.8, 0.01))
    grid = even_grid(genealogy, 7)
    expected = plain.exposure(genealogy, grid, lambda b: measure.total_rate(np.array([b * 1.0]))[0])
    assert genealogy.lineages.max() > 512
    np.testing.assert_allclose(tabulate(genealogy, grid).exposure(measure), expected, rtol=1e-9)


def test_a_merger_at_a_sampling_time_and_on_a_grid_point():
    data = pl.BNPR_Lambda("((a:1,b:1):1,c:1);", 1.5, lengthout=2).data
    assert data.y.tolist() == [1, 1]
    np.testing.assert_allclose(data.E_log, [0, 0], atol=1e-12)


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


def test_walk_is_scaled():
    grid = np.cumsum(np.random.default_rng(0).uniform(0.1, 3, 30))
    variances = np.diag(np.linalg.pinv(plain.structure(random_walk(grid).weights), 1e-10))
    assert np.log(variances).mean() == pytest.approx(0, abs=1e-9)


def test_modes_equal_the_dense_solution():
    genealogy = as_genealogy(simulated(3))
    table = tabulate(genealogy, even_grid(genealogy, 25))
    exposure, prior, theta = (
        table.exposure(Beta(1.4)),
        random_walk(table.grid),
        np.array([-3.0, 0, 6]),
    )
    modes = find_modes(table.counts, exposure, prior, theta)
    variances = modes.factor.variances()
    for row, tau in enumerate(np.exp(theta)):
        field, covariance = plain.mode(table.counts, exposure, tau * plain.structure(prior.weights))
        steps = np.diag(np.diff(np.diff(covariance, axis=0), axis=1))
        np.testing.assert_allclose(modes.field[row], field, atol=1e-5)
        np.testing.assert_allclose(variances[row], np.diag(covariance), rtol=1e-4)
        np.testing.assert_allclose(modes.factor.step_variances(variances)[row], steps, rtol=1e-4)


def test_mixture_summaries_equal_the_plain_ones():
    weights = np.array([0.03, 0.6, 0.37])
    means, variances = (
        np.array([[-9, 0.0], [0, 0.2], [0.4, 0.5]]),
        np.array([[50, 2], [1, 1], [0.5, 1.0]]),
    )
    mixture = Mixture(weights, means, variances)
    found = np.array([mixture.mean, mixture.sd, mixture.modes()[0], *mixture.quantiles()])
    for at in range(2):
        expected = plain.mixture_summary(weights, means[:, at], variances[:, at], LEVELS)
        np.testing.assert_allclose(found[:, at], expected, atol=5e-3)
