import numpy as np
from scipy import stats
from support import assert_same_statistics

import pyphylodyn_lambda as pl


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
