import numpy as np
import pytest
from support import HET100

import pyphylodyn_lambda as pl


def test_fit_plot_has_dates_units_and_alpha():
    result = pl.fit(pl.read_tree(HET100, last_date=2020))
    ax = result.plot(title=r"a$\b$_c")
    ax.figure.canvas.draw()
    assert ax.get_xlim() == pytest.approx((2020 - result.height, 2020))
    assert "(years)" in ax.get_ylabel()
    assert ax.get_title("left") == rf"a$\b$_c{chr(10)}α = {result.alpha}"
    np.testing.assert_array_equal(ax.figure.axes[1].lines[0].get_ydata(), result.alpha.density)
