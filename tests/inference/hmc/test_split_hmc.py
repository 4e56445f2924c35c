import numpy as np
import pytest
from support import SMALL

import pyphylodyn_lambda as pl


def test_short_mcmc_warns_and_repeats():
    with pytest.warns(pl.AnalysisWarning, match="ESS.*R-hat"):
        first, second = (pl.fit(SMALL, method="mcmc", iterations=40, chains=2, rng=3) for _ in "ab")
    assert first.trace.log_effpop.shape == (2, 32, 100)
    np.testing.assert_array_equal(first.effpop, second.effpop)
