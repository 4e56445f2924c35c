import numpy as np
import plain
import pytest

from pyphylodyn_lambda.model.prior import random_walk


def test_walk_is_scaled():
    grid = np.cumsum(np.random.default_rng(0).uniform(0.1, 3, 30))
    variances = np.diag(np.linalg.pinv(plain.structure(random_walk(grid).weights), 1e-10))
    assert np.log(variances).mean() == pytest.approx(0, abs=1e-9)
