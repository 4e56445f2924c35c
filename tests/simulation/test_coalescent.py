import math
from functools import cache, partial

import msprime
import numpy as np
import plain
import pytest
from scipy import special, stats
from support import assert_same_statistics

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.simulation.coalescent import block_size
from pyphylodyn_lambda.simulation.time_change import Clock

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


def test_clock_integrates_and_inverts_across_jumps():
    clock = Clock(pl.bottleneck_traj, 0)
    clock.extend(3.3)
    times, readings = np.array([0.2, 0.7, 1.001, 3]), np.array([0.2, 2.5, 5.501, 7.5])
    np.testing.assert_allclose(clock.readings(times), readings, rtol=1e-8)
    np.testing.assert_allclose(clock.times(readings), times, rtol=1e-8)


@pytest.mark.parametrize(
    "traj",
    [
        lambda t: 1e-9,
        lambda t: 1e12,
        partial(pl.exp_traj, rate=500),
        lambda t: 2 - t,
        lambda t: 5 * math.exp(-t),
    ],
)
def test_any_scale_and_style_of_trajectory(traj):
    run = pl.coalsim(0, 10, traj, rng=1)
    assert list(run) == ["coal_times", "lineages", "intercoal_times", "samp_times", "n_sampled"]
    # With one seed, the mergers fall at the same values of the integral of 1/Ne.
    t = np.linspace(0, run.coal_times[-1], 20_001)
    integral = np.trapezoid([1 / traj(x) for x in t], t)
    assert integral == pytest.approx(
        pl.coalsim(0, 10, pl.unif_traj, level=1, rng=1).coal_times[-1], rel=1e-3
    )


@pytest.mark.parametrize(
    ("traj", "options", "cause"),
    [
        (lambda t: 100 * np.exp(t), {}, "never merge"),
        (lambda t: 100 * math.exp(t), {}, "never merge"),
        (lambda t: 100 * (1 + t) ** 2 * (2 + np.sin(t)), {}, "never merge|too fast"),
        (lambda t: 100 * np.exp(t), {"method": "thin"}, "never merge"),
        (pl.exp_traj, {"method": "thin", "lower_bound": 500}, "lower_bound is 500"),
        (
            lambda t: np.where(abs(t - 1) < 0.1, 50, 100),
            {"method": "thin", "lower_bound": 100},
            "50",
        ),
        (lambda t: -t, {}, "above 0"),
        (3, {}, "function of time"),
    ],
)
def test_impossible_simulations_are_errors(traj, options, cause):
    with pytest.raises(pl.InputError, match=cause):
        pl.beta_coalsim([0], [5], 1.5, traj, rng=1, **options)


def test_trees_carry_their_events():
    run = pl.beta_coalsim([0, 1, 50], [30, 20, 2], 1.2, pl.unif_traj, level=3, rng=2)
    made = pl.generate_newick_multif(run, rng=2)
    assert_same_statistics(made.newick.to_newick(), run)
    assert sorted(made.newick.tip_labels) == sorted(made.labels)


def test_topologies_are_uniform():
    rng = np.random.default_rng(3)
    trees = [pl.rbeta_coal(4, 2, list("abcd"), rng=rng) for _ in range(900)]
    cherries = [
        [
            (np.bincount(t.parents()[:4]) == 2).sum(),
            t.parents()[t.tip_labels.index("a")] == t.parents()[t.tip_labels.index("d")],
        ]
        for t in trees
    ]
    balanced, paired = (np.array(cherries) == [2, 1]).sum(axis=0)
    assert stats.binomtest(balanced, 900, 1 / 3).pvalue > 1e-3
    assert stats.binomtest(paired, 900, 2 / 9).pvalue > 1e-3


def test_pref_sample():
    times = pl.pref_sample(lambda t: t, (0, 3), c=200, beta=2, rng=1)
    assert len(times) == pytest.approx(1800, abs=130)
    assert stats.kstest((times / 3) ** 3, "uniform").pvalue > 1e-3
    with pytest.raises(pl.InputError, match="upper is too low"):
        pl.pref_sample(lambda t: t, (0, 3), upper=1)
