import numpy as np
import pytest
from arviz_stats.base import array_stats

from pyphylodyn_lambda.inference.diagnostics import ess_and_rhat


@pytest.mark.parametrize("draws", [8, 11, 101, 1000])
def test_the_figures_are_arviz_s(draws):
    rng = np.random.default_rng(0)
    chains = rng.normal(size=(5, 3, draws)).cumsum(axis=2) + rng.normal(size=(5, 3, draws))
    chains[3] = rng.normal(size=(3, draws)) + (-1) ** np.arange(draws)
    chains[0], chains[1, 0], chains[2, 0, 0] = chains[0].round(), 9 * chains[1, 0], np.nan
    expected = array_stats.ess(chains, method="bulk"), array_stats.rhat(chains)
    np.testing.assert_allclose(ess_and_rhat(chains), expected)
