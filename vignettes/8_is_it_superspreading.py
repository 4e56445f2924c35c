"""Is it really superspreading?

One tree has real multiple mergers, and one has false ones.
"""

# %% A dating tool cannot see a branch that carries no mutation, and collapses it.
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

import pyphylodyn_lambda as pl

rng = np.random.default_rng(1)
clock_rate, sequence_length = 1e-3, 10_000


def as_sequenced(alpha):
    events = pl.beta_coalsim(
        rng.uniform(0, 5, 200), np.ones(200), alpha, pl.unif_traj, level=5, rng=rng
    )
    tree = pl.generate_newick_multif(events, rng=rng).newick
    lengths = tree.branches()
    bare = rng.poisson(clock_rate * sequence_length * lengths) == 0
    moved = np.zeros(len(lengths))
    for parent, child in tree.edges:
        lengths[child] += moved[parent]
        if child >= tree.tips and bare[child]:
            moved[child], lengths[child] = lengths[child], 0
    return replace(tree, lengths=lengths[tree.edges[:, 1]])


# %% `fit` puts α well below 2 for both. The check tells them apart.
figure, axes = plt.subplots(1, 2, figsize=(13, 5), layout="constrained")
for ax, alpha in zip(axes, (1.3, 2), strict=True):
    tree = as_sequenced(alpha)
    check = pl.check_resolution(
        tree, clock_rate=clock_rate, sequence_length=sequence_length, rng=rng
    )
    print(f"True α = {alpha}; fit gives {pl.fit(tree).alpha}\n{check}\n")
    check.plot(ax)
figure.savefig("is_it_superspreading.png", dpi=90)
