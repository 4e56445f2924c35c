"""The paper's three methods.

They are set beside the exact posterior, on one simulated tree.
"""

# %% The paper's example: 50 tips sampled at once, α = 1.5, exponential growth.
import matplotlib.pyplot as plt
import numpy as np

import pyphylodyn_lambda as pl

events = pl.beta_coalsim(samp_times=0, n_sampled=50, alpha=1.5, traj=pl.exp_traj, rng=3)
tree = pl.generate_newick_multif(events, rng=3).newick

# %% Block sizes alone; Ne and α in turn; both by MCMC; both by quadrature.
alpha = pl.beta_coal_block_size_alpha_mle(tree)
hybrid = pl.posterior_beta_coal_hybrid(tree)
chain = pl.posterior_beta_coal_MCMC_w_sHMC(tree, nsamp_total=4000, rng=1)
exact = pl.fit(tree)
fits = {
    "Block-size MLE": (alpha, pl.BNPR_Lambda(tree, alpha_multif=alpha)),
    "Hybrid": (hybrid.alpha_opt, hybrid.BNPR),
    "MCMC": (np.median(chain.alpha), chain),
    "Exact": (exact.alpha.median, exact),
}

# %% Compare each with the truth, which is dashed.
figure, axes = plt.subplots(2, 2, figsize=(10, 7), layout="constrained")
for ax, (name, (estimate, result)) in zip(axes.flat, fits.items(), strict=True):
    coverage, deviance = (
        metric(result, pl.exp_traj).avg for metric in (pl.envelope_new, pl.dev_new)
    )
    print(f"{name:15} α = {estimate:.2f}, coverage {coverage:.0%}, deviance {deviance:.2f}")
    pl.plot_BNPR(result, pl.exp_traj, ylim=(0.01, 1e5), main=f"{name}: α = {estimate:.2f}", ax=ax)
figure.savefig("three_methods.png", dpi=100)

# %% `fit`'s own MCMC runs several chains, and draws their traces.
sampled = pl.fit(tree, method="mcmc", iterations=1500, rng=1)
sampled.plot_trace()[0].figure.savefig("three_methods_trace.png", dpi=80)
