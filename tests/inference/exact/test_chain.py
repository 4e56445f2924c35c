import numpy as np
import plain
import pytest

from pyphylodyn_lambda.inference.exact.chain import Chain
from pyphylodyn_lambda.inference.tabulated import LEVELS
from pyphylodyn_lambda.model.prior import random_walk


@pytest.mark.parametrize(
    ("counts", "exposure", "theta", "f"),
    [
        ([1, 0, 0, 2, 0, 1], [3, 2, 1, 1, 0, 1], 0.0, np.linspace(-18, 10, 1401)),
        ([1, 0, 0, 2, 0, 1], [3, 2, 1, 1, 0, 1], 8.0, np.linspace(-5, 2, 1401)),
        ([1, 0, 0, 0, 0, 1], [1, 1, 1, 1, 1, 1], -4.0, np.linspace(-80, 8, 1401)),
        ([3000, 0, 0, 2500, 0, 1], [3000, 1, 0, 900, 1, 9], -1.0, np.linspace(-14, 8, 2201)),
    ],
    ids=["plain", "tiny steps", "huge steps", "thousands beside none"],
)
def test_chain_equals_the_plain_pass(counts, exposure, theta, f):
    counts, exposure, prior = (
        np.array(counts, float),
        np.array(exposure, float),
        random_walk(np.arange(7.0)),
    )
    chain = Chain(counts, exposure[None], prior, theta, 1.5)
    evidence, masses = plain.forward_backward(counts, exposure, chain.step_sd, f)
    found = chain.log_evidence()[0] - prior.log_density(np.array(theta))
    assert found == pytest.approx(evidence, abs=1e-3)
    expected = np.cumsum(masses, axis=1)
    at = np.array([np.searchsorted(row, LEVELS) for row in expected])
    distance = (f[at] + (f[1] - f[0]) / 2)[:, None, :] - chain.mode.T[:, :, None]
    cdf = chain.line.mixed_cdf(chain.smoothed(np.array([0])), distance, np.ones(1))
    np.testing.assert_allclose(cdf, np.take_along_axis(expected, at, 1), atol=2e-3)
