"""Did it grow, and did it follow the season?"""

# %% Ne grows by 0.5 a year, and its log rises by 0.8 for each unit of a seasonal series.
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import pyphylodyn_lambda as pl

rng = np.random.default_rng(1)


def season(age):
    return np.cos(2 * np.pi * age)


def truth(age):
    return 8 * np.exp(0.8 * season(age) - 0.5 * age)


ages = np.append(0, rng.uniform(0, 4, 299))
events = pl.beta_coalsim(ages, np.ones(300), 1.7, truth, rng=rng)
tree = pl.read_tree(pl.generate_newick_multif(events, rng=rng).newick, last_date=2024.0)

# %% A table has a date column, and one column a covariate. The second here is only noise.
dates = 2024 - np.arange(0, 8, 1 / 52)
table = pd.DataFrame({"date": dates, "season": season(dates), "noise": rng.normal(size=len(dates))})
result = pl.fit(tree, covariates=table, rng=rng)

# %% Did it follow the season? An interval that leaves out 0 says so. About one unrelated column
# in twenty does that too, as the noise does here, so choose the covariates before you look.
for name, effect in result.effects.items():
    print(name, effect)

# %% Did it grow? Compare whole years, so that the season cancels.
print(result.growth("2020-07-01", "2023-07-01"))

# %% Ne with the truth dashed, and its rate of growth over a moving quarter of a year.
figure, (above, below) = plt.subplots(2, figsize=(9, 7), layout="constrained")
result.plot(above, traj=truth)
result.plot_growth(below, window=0.25)
below.set_xlim(above.get_xlim())
figure.savefig("growth_and_season.png", dpi=90)
