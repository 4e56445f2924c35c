import numpy as np
import pytest
from support import HET100

import pyphylodyn_lambda as pl


def test_result():
    result = pl.fit(pl.read_tree(HET100, last_date=2020))
    assert result.method == "exact"
    assert "α            1.48 (95% credible interval 1.25 to 1.67)" in repr(result)
    assert "check_resolution" in repr(result)
    frame = result.to_frame()
    assert list(frame) == ["time", "effpop", "effpop025", "effpop975", "date"]
    np.testing.assert_allclose(frame.date + frame.time, 2020)
    hybrid = pl.fit(HET100, method="hybrid")
    expected = pl.posterior_beta_coal_hybrid(HET100, corrected=True).alpha_opt
    assert hybrid.alpha.median == pytest.approx(expected)
