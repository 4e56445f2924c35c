from functools import cache

import msprime
import numpy as np
import plain
import pytest
from scipy import special, stats

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.simulation.coalescent import block_size

TIMES, COUNTS, TREES = [0, 0.3, 1], [20, 10, 10], 1200


def summary(times, sizes):
    """Height, total length, number of mergers and largest block."""
    length = times @ sizes - times[:-1].sum() - np.dot(TIMES, COUNTS)
    return times[-1], length, len(sizes), sizes.max()


@cache
def by_msprime(alpha, growth):
    """Trees under Ne = 2·exp(-growth·t)."""
    model, size, rate = msprime.StandardCoalescent(), 2, growth
    if alpha < 2:
        m = 1 + 1 / (2 ** (alpha - 1) * (alpha - 1))
        size = (2 * alpha * special.beta(2 - alpha, alpha) / m**alpha) ** (1 / (alpha - 1))
        model, rate = msprime.BetaCoalescent(alpha=alpha), growth / (alpha - 1)
    demography = msprime.Demography.isolated_model([size], growth_rate=[rate])
    samples = [msprime.SampleSet(n, time=t) for t, n in zip(TIMES, COUNTS, strict=True)]
    rows = []
    for tables in msprime.sim_ancestry(
        samples, demography=demography, model=model, ploidy=1, num_replicates=TREES, random_seed=1
    ):
        nodes, sizes = np.unique(tables.edges_parent, return_counts=True)
        rows.append(summary(tables.nodes_time[nodes], sizes))
    return np.array(rows)


def smallest_p_value(alpha, growth, method, true_alpha):
    rng = np.random.default_rng(1)
    # Thinning needs a floor; no tree here lasts long enough to reach it.
    floor = 2 if growth == 0 else 0.01
    traj = lambda t: np.maximum(2 * np.exp(-growth * t), floor)  # noqa: E731
    runs = (
        pl.beta_coalsim(TIMES, COUNTS, alpha, traj, method, 10, floor, rng=rng)
        for _ in range(TREES)
    )
    ours = np.array([summary(run.coal_times, run.block_sizes) for run in runs])
    # Kingman's block sizes never vary, and a rank test of constants is undefined.
    theirs = by_msprime(true_alpha, growth)
    varies = np.ptp(np.vstack([ours, theirs]), axis=0) > 0
    return stats.mannwhitneyu(ours[:, varies], theirs[:, varies]).pvalue.min()


@pytest.mark.parametrize("method", ["tt", "thin"])
@pytest.mark.parametrize(("alpha", "growth"), [(1.2, 0), (1.6, 0), (1.5, 1), (2, 1)])
def test_agrees_with_msprime(alpha, growth, method):
    assert smallest_p_value(alpha, growth, method, alpha) > 1e-3


@pytest.mark.parametrize(
    ("alpha", "growth", "error"), [(1.2, 0, 0.1), (1.6, 0, -0.1), (1.5, 1, 0.1)]
)
def test_the_comparison_fails_when_alpha_is_off(alpha, growth, error):
    assert smallest_p_value(alpha + error, growth, "tt", alpha) < 1e-3


@pytest.mark.parametrize("alpha", [0.3, 1, 1.7])
def test_block_sizes_invert_the_paper_s_distribution(alpha):
    chances = np.array([plain.block_rate(12, k, alpha) for k in range(2, 13)])
    for size, edge in enumerate(np.cumsum(chances / chances.sum())[:-1], 2):
        assert [block_size(12, alpha, edge + side) for side in (-1e-9, 1e-9)] == [size, size + 1]
