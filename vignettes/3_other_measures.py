"""Other Λ-measures.

Which of them does the tree support?
"""

# %% A measure is a density on [0, 1], or values with their probabilities.
from pathlib import Path

import matplotlib.pyplot as plt
from scipy.stats import truncnorm

import pyphylodyn_lambda as pl

tree = pl.read_tree(Path(__file__).parent / "data" / "simulated.nwk")
measures = {
    "Beta, α free": None,
    "ψ-coalescent, ψ = 0.1": {"values": [0.1], "probs": [1]},
    "Four atoms": {"values": [0.2, 0.7, 0.9, 1], "probs": [0.25] * 4},
    "Truncated normal": truncnorm(0, 1).pdf,
}

# %% Differences in log evidence are log Bayes factors. Each measure has its own scale of Ne.
figure, axes = plt.subplots(2, 2, figsize=(10, 7), layout="constrained", sharey=True)
for ax, (name, measure) in zip(axes.flat, measures.items(), strict=True):
    result = pl.fit(tree, measure=measure)
    title = f"{name}: log evidence {result.log_evidence:.0f}"
    print(title)
    pl.plot_BNPR(result, main=title, ylim=(0.02, 200), ax=ax)
figure.savefig("other_measures.png", dpi=100)

# %% phylodyn's function takes the same measures.
print(pl.BNPR_Lambda(tree, None, measures["Four atoms"], corrected=True).summary.head())
