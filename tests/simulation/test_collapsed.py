import numpy as np
from scipy import stats

import pyphylodyn_lambda as pl
from benchmarks import common
from pyphylodyn_lambda.analyses.resolution.calibration import block_size_estimates
from pyphylodyn_lambda.simulation.collapsed import collapsed_genealogy


def test_collapsed_simulator_equals_collapsing_a_tree():
    rng, times, counts = np.random.default_rng(1), np.array([0, 0.5]), np.array([20, 20])
    grid, field = np.array([0, 0.5, 1, 2]), -np.log([1, 0.1, 1])
    ours = [collapsed_genealogy(times, counts, 1.7, grid, field, 20, rng) for _ in range(300)]
    trees = [common.simulated(rng, times, counts, 1.7, pl.bottleneck_traj) for _ in range(300)]
    plain = [pl.summarize_multif_phylo(common.collapsed(rng, tree, 20)) for tree in trees]
    rows = [[(len(t.coal_times), t.coal_times.mean()) for t in each] for each in (ours, plain)]
    assert stats.mannwhitneyu(*rows).pvalue.min() > 1e-3
    assert np.median(block_size_estimates(ours)) < 1.5
