import pytest
from support import SMALL

import pyphylodyn_lambda as pl


def test_trace_plot():
    result = pl.fit(SMALL, method="mcmc", iterations=50, chains=3, rng=1)
    assert [len(ax.lines) for ax in result.plot_trace()] == [3, 3, 3]
    assert result.plot_alpha().get_ylabel() == "Posterior density"
    with pytest.raises(pl.InputError, match="mcmc"):
        pl.fit(SMALL).plot_trace()
