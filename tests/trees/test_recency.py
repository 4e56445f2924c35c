import numpy as np
import plain_posterior as plain
import pytest
from scipy import stats

from pyphylodyn_lambda.trees.recency import _smaller_before, recency_scores


def plain_scores(parent, time, tips):
    sums, variances = np.zeros(2), np.zeros(2)
    for merger in range(tips, len(parent)):
        alive = np.flatnonzero((time < time[merger]) & (parent >= merger))
        ranks = stats.rankdata(time[alive]) / len(alive)
        b, k = len(alive), (parent == merger).sum()
        kinds = np.array([1, k > 2])
        sums += kinds * (ranks[parent[alive] == merger] - ranks.mean()).sum()
        variances += kinds * k * (b - k) / (b - 1) * ranks.var()
    return sums / np.sqrt(np.maximum(variances, 1e-9))


@pytest.mark.parametrize("count", [699, 700])
def test_few_values_and_many_are_counted_alike(count):
    values = np.random.default_rng(0).integers(300, size=count)
    expected = [(values[:at] < value).sum() for at, value in enumerate(values)]
    assert _smaller_before(values).tolist() == expected


@pytest.mark.parametrize("alpha", [1.2, 2.0])
def test_the_scores_are_the_plain_ones_and_standard_under_the_model(alpha):
    rng, found = np.random.default_rng(1), []
    for at in range(300):
        ages = np.repeat(rng.integers(6, size=25)[:, None] / 4, 2, axis=1)
        genealogy = plain.simulate(ages, alpha, np.linspace(0, 1.5, 3), np.array([1.0, -1]), rng)
        found.append(recency_scores(*genealogy, 25))
        if at < 10:
            np.testing.assert_allclose(found[-1], plain_scores(*genealogy, 25), atol=1e-9)
    scores = np.array(found)[:, : 1 + (alpha < 2)]
    assert np.abs(scores.mean(axis=0)).max() < 0.2 and np.abs(scores.std(axis=0) - 1).max() < 0.15
