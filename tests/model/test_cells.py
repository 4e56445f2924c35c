import numpy as np
import plain
import pytest
from support import simulated

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.genealogy import as_genealogy
from pyphylodyn_lambda.model.cells import even_grid, tabulate
from pyphylodyn_lambda.model.measures import Beta, as_measure


@pytest.mark.parametrize(
    "measure", [Beta(0.4), Beta(2), {"values": [0, 0.004], "probs": [0.5, 0.5]}]
)
def test_exposure_equals_the_plain_sum(measure):
    measure, genealogy = as_measure("measure", measure), as_genealogy(simulated(1, 1500, 1.8, 0.01))
    grid = even_grid(genealogy, 7)
    expected = plain.exposure(genealogy, grid, lambda b: measure.total_rate(np.array([b * 1.0]))[0])
    assert genealogy.lineages.max() > 512
    np.testing.assert_allclose(tabulate(genealogy, grid).exposure(measure), expected, rtol=1e-9)


def test_a_merger_at_a_sampling_time_and_on_a_grid_point():
    data = pl.BNPR_Lambda("((a:1,b:1):1,c:1);", 1.5, lengthout=2).data
    assert data.y.tolist() == [1, 1]
    np.testing.assert_allclose(data.E_log, [0, 0], atol=1e-12)
