"""Moving from phylodyn.

Each comment is a line of R, with its Python below it.
"""

# %% The names, the arguments and the fields are the same.
import numpy as np

# library(phylodyn); set.seed(1)
import pyphylodyn_lambda as pl

rng = np.random.default_rng(1)

# samp_times <- c(0, pref_sample(logistic_traj, lim = c(0, 36), c = 0.15))
samp_times = np.append(0, pl.pref_sample(pl.logistic_traj, lim=(0, 36), c=0.15, rng=rng))

# events <- beta_coalsim(samp_times, rep(1, length(samp_times)), 1.7, logistic_traj)
events = pl.beta_coalsim(samp_times, np.ones(len(samp_times)), 1.7, pl.logistic_traj, rng=rng)

# tree <- generate_newick_multif(events)$newick
tree = pl.generate_newick_multif(events, rng=rng).newick

# %% Fit it without the model of sampling, and with it.

# plain <- BNPR_Lambda(tree, alpha_multif = 1.7)
plain = pl.BNPR_Lambda(tree, alpha_multif=1.7)

# sampled <- BNPR_Lambda(tree, alpha_multif = 1.7, pref = TRUE)
sampled = pl.BNPR_Lambda(tree, alpha_multif=1.7, pref=True)

# sampled$beta1summ
print(sampled.beta1summ)

# head(plain$result$summary.random$time)
print(plain.result["summary.random"].time.head())

# %% Modelling the sampling brings Ne nearer to the truth.

# c(dev_new(plain, logistic_traj, hilim = 36)$avg, dev_new(sampled, logistic_traj, hilim = 36)$avg)
print([pl.dev_new(fit, pl.logistic_traj, hilim=36).avg for fit in (plain, sampled)])

# plot_BNPR(sampled, traj = logistic_traj, xlim = c(36, 0), main = "With the sampling model")
ax = pl.plot_BNPR(sampled, traj=pl.logistic_traj, xlim=(36, 0), main="With the sampling model")
ax.figure.savefig("from_phylodyn.png", dpi=100)
