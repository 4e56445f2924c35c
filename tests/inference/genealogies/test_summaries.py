import numpy as np
import pytest
from scipy import stats

from pyphylodyn_lambda.inference.genealogies.problem import Snapshot
from pyphylodyn_lambda.inference.genealogies.summaries import (
    density_at_two,
    highest_density,
    kingman_probability,
    summary_tree,
)


@pytest.mark.parametrize(
    "distance",
    [
        stats.expon(0, 0.05),
        stats.uniform(0, 2),
        stats.truncnorm(-1, 9, 0.1, 0.1),
        stats.truncnorm(-2.5, 9, 0.5, 0.2),
    ],
    ids=["piled", "flat", "near", "far"],
)
def test_density_at_two_and_the_interval(distance):
    alpha = 2 - distance.rvs(20_000, random_state=1)
    assert density_at_two(alpha) == pytest.approx(distance.pdf(0), rel=0.15)
    lower, upper = highest_density(alpha)
    assert distance.cdf(2 - lower) - distance.cdf(2 - upper) == pytest.approx(0.95, abs=0.01)
    if distance.pdf(0) != distance.pdf(distance.ppf(0.95)):
        assert (upper == 2) == (distance.pdf(0) > distance.pdf(distance.ppf(0.95)))


def test_the_prior_gives_even_odds_and_a_distant_posterior_none():
    rng = np.random.default_rng(1)
    assert kingman_probability(rng.uniform(0, 2, 20_000)) == pytest.approx(0.5, abs=0.03)
    assert kingman_probability(rng.normal(1.3, 0.005, 2000)) < 1e-6


def test_the_summary_is_the_commonest_tree_with_median_ages():
    def tree(parent, young, root):
        return Snapshot(np.array(parent), np.array([0, 0, 0, young, root], float), np.zeros(5))

    draws = [tree([4, 3, 3, 4, -1], 9, 10), *(tree([3, 3, 4, 4, -1], n, n + 3) for n in (1, 2, 6))]
    summary = summary_tree(draws, 3)
    assert summary.parent.tolist() == [3, 3, 4, 4, -1]
    assert (summary.time[3:].tolist(), summary.support[3:].tolist()) == ([2, 7], [0.75, 1])
