import numpy as np
import pytest
from support import REFERENCE, SMALL, assert_bands_agree, load, log_band

import pyphylodyn_lambda as pl

QUANTILES = ("q025", "q50", "q975")
each_exact_case = pytest.mark.parametrize("name", sorted(p.stem for p in REFERENCE.glob("exact/*")))


def against_reference(name, case, limits, alpha_limits, **options):
    expected = load(REFERENCE / "exact" / f"{name}.json")[case]
    alpha = expected["alpha"] if case == "fixed" else None
    result, log_ne = (
        pl.fit(REFERENCE / "trees" / f"{name}.nwk", alpha, **options),
        expected["log_ne"],
    )
    assert_bands_agree(log_band(result), [log_ne[q] for q in QUANTILES], log_ne["sd"], *limits)
    if case == "joint":
        found = np.array([result.alpha.lower, result.alpha.median, result.alpha.upper])
        assert (np.abs(found - [expected["alpha"][q] for q in QUANTILES]) <= alpha_limits).all()
    assert not any("converged" in text for text in result.warnings)


@each_exact_case
@pytest.mark.parametrize("case", ["fixed", "joint"])
def test_exact_matches_long_runs(name, case):
    against_reference(name, case, (0.05, 0.2), 0.015)


@each_exact_case
@pytest.mark.parametrize("case", ["fixed", "joint"])
def test_mcmc_matches_long_runs(name, case):
    # Monte Carlo error: the worst of 100 cells at an ESS of a few thousand, plus the reference's.
    against_reference(name, case, (0.1, 0.35), [0.04, 0.02, 0.04], method="mcmc", rng=1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "inla"}, "method must be one of"),
        ({"chains": 2}, 'chains is an option of method="mcmc"'),
        ({"method": "mcmc", "resolution": 2}, "resolution is an option"),
        ({"method": "hybrid", "alpha": 1}, "estimates α"),
        ({"alpha": 1, "measure": "kingman"}, "not both"),
        ({"alpha": float("nan")}, "alpha"),
        ({"rng": "seed"}, "rng"),
        ({"cells": 1}, "cells must be at least 2"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(pl.InputError, match=cause):
        pl.fit(SMALL, **options)
