import numpy as np
import pytest

from pyphylodyn_lambda.inference.genealogies.record import Record
from pyphylodyn_lambda.inference.genealogies.state import DRAWN


@pytest.mark.parametrize(("unsettled", "kept"), [(0, 990), (40, 950), (150, 800)])
def test_a_slow_start_gets_the_longer_burn_in(unsettled, kept):
    draws = np.random.default_rng(0).normal(size=(4, 1000, len(DRAWN)))
    draws[:, :unsettled, DRAWN.index("log_posterior")] -= 2
    record = Record(10, draws=draws, genealogies=((None,) * 4,) * 100).burnt_in()
    assert (record.kept().shape[1], len(record.by_chain()[0])) == (kept, kept // 10)
