import numpy as np
import pytest
from scipy import stats

from pyphylodyn_lambda.formats.alignments.detection import read_alignment
from pyphylodyn_lambda.inference.genealogies.problem import Snapshot
from pyphylodyn_lambda.inference.genealogies.summaries import (
    _quantiles,
    ancestors,
    highest_density,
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
def test_the_interval(distance):
    alpha = 2 - distance.rvs(20_000, random_state=1)
    lower, upper = highest_density(alpha, distance.pdf(0))
    assert distance.cdf(2 - lower) - distance.cdf(2 - upper) == pytest.approx(0.95, abs=0.01)
    if distance.pdf(0) != distance.pdf(distance.ppf(0.95)):
        assert (upper == 2) == (distance.pdf(0) > distance.pdf(distance.ppf(0.95)))


def test_the_summary_is_the_commonest_tree_with_median_ages():
    def tree(parent, young, root):
        return Snapshot(np.array(parent), np.array([0, 0, 0, young, root], float), np.zeros(5))

    draws = [tree([4, 3, 3, 4, -1], 9, 10), *(tree([3, 3, 4, 4, -1], n, n + 3) for n in (1, 2, 6))]
    summary = summary_tree(draws, 3)
    assert summary.parent.tolist() == [3, 3, 4, 4, -1]
    assert (summary.time[3:].tolist(), summary.support[3:].tolist()) == ([2, 7], [0.75, 1])


def test_an_ancestor_keeps_its_number_however_its_zone_is_resolved_or_the_tree_rooted():
    def tree(parent, mutations):
        return Snapshot(np.array(parent), np.arange(len(parent), dtype=float), np.array(mutations))

    # Tips 0 to 2 share a mutation that 3 and 4 lack.
    star, resolved, rerooted = ancestors(
        [
            tree([5, 5, 5, 6, 6, 6, -1], [1, 0, 2, 1, 1, 1, 0]),
            tree([5, 6, 5, 7, 7, 6, 7, -1], [1, 0, 2, 1, 1, 0, 1, 0]),
            tree([6, 6, 6, 5, 5, 6, -1], [1, 0, 2, 1, 1, 1, 0]),
        ],
        5,
    )
    inner, outer = star
    assert inner != outer
    assert (resolved.tolist(), rerooted.tolist()) == ([inner, inner, outer], [outer, inner])


def test_an_ancestor_is_known_by_its_bases_wherever_the_root_lies():
    alignment = read_alignment({"a": "CAN", "b": "CAA", "c": "AGA", "d": "AAA"})

    def tree(parent, mutations, keys):
        time = np.arange(len(parent), dtype=float)
        return Snapshot(np.array(parent), time, np.array(mutations), np.array(keys))

    # The second has the other root, and a change at a site that its tip did not read.
    (inner, outer), turned = ancestors(
        [
            tree([4, 4, 5, 5, 5, -1], [0, 0, 1, 0, 1, 0], [6, 1]),
            tree([5, 5, 4, 4, 5, -1], [1, 0, 1, 0, 1, 0], [9, 6, 1]),
        ],
        4,
        alignment,
    )
    assert inner != outer and turned.tolist() == [outer, inner]


def test_quantiles_skip_the_genealogies_that_lack_a_clade():
    rng = np.random.default_rng(0)
    ages = np.where(rng.random((12, 40)) < np.linspace(0, 1, 40), np.nan, rng.random((12, 40)))
    ages[5], levels = rng.random(40), [0.025, 0.5, 0.975]
    np.testing.assert_allclose(_quantiles(ages, levels), np.nanquantile(ages, levels, axis=0))
