import matplotlib.pyplot as plt
import numpy as np
import pytest
from support import HET100, SMALL

import pyphylodyn_lambda as pl


def test_plot_bnpr():
    fit, given = pl.BNPR_Lambda(HET100, 1.5, simplify=False), plt.figure().add_subplot()
    ax = pl.plot_BNPR(fit, pl.exp_traj, main="$x^$", yscale=2, ax=given)
    ax.figure.canvas.draw()
    assert ax is given
    assert (ax.get_yscale(), ax.get_xlim()) == ("log", (fit.grid[-1], 0))
    median, truth = ax.lines
    np.testing.assert_allclose(median.get_ydata()[1:-1], 2 * fit.effpop)
    assert truth.get_linestyle() == "--"
    assert [text.get_text() for text in ax.texts] == ["Mergers", "Samples"]
    bare = pl.plot_BNPR(pl.fit(SMALL), log="", credible_region=False, heatmaps=False)
    assert (bare.get_yscale(), len(bare.collections)) == ("linear", 0)
    assert pl.plot_BNPR(fit, newplot=False) is bare


def test_fit_plot_has_dates_units_and_alpha():
    result = pl.fit(pl.read_tree(HET100, last_date=2020))
    ax = result.plot(title=r"a$\b$_c")
    ax.figure.canvas.draw()
    assert ax.get_xlim() == pytest.approx((2020 - result.height, 2020))
    assert "(years)" in ax.get_ylabel()
    assert ax.get_title("left") == rf"a$\b$_c{chr(10)}α = {result.alpha}"
    np.testing.assert_array_equal(ax.figure.axes[1].lines[0].get_ydata(), result.alpha.density)


def test_trace_plot():
    result = pl.fit(SMALL, method="mcmc", iterations=50, chains=3, rng=1)
    assert [len(ax.lines) for ax in result.plot_trace()] == [3, 3, 3]
    assert result.plot_alpha().get_ylabel() == "Posterior density"
    with pytest.raises(pl.InputError, match="mcmc"):
        pl.fit(SMALL).plot_trace()
