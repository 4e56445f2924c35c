"""A first analysis.

α and Ne(t) from a dated tree.
"""

# %% Read the tree. This one was simulated with α = 1.5; its lengths are years.
from pathlib import Path

import numpy as np

import pyphylodyn_lambda as pl

tree = pl.read_tree(Path(__file__).parent / "data" / "simulated.nwk", last_date="2024-06-30")

# %% Fit it. An interval for α that stays below 2 points to multiple mergers.
result = pl.fit(tree)
print(result)
print(result.to_frame().head())
result.plot(title="A simulated tree with α = 1.5").figure.savefig("first_analysis.png", dpi=120)

# %% The band holds for one time at a time. To compare two times, use joint draws.
draws = result.draw(1000, rng=1)
dates = result.last_date - result.x
before, after = (draws.effpop[:, np.abs(dates - year).argmin()] for year in (2013, 2017.5))
print(f"Chance that Ne fell from 2013 to mid-2017: {(after < before).mean():.2f}")
