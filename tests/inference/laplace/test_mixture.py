import numpy as np
import plain

from pyphylodyn_lambda.inference.laplace.mixture import Mixture
from pyphylodyn_lambda.inference.tabulated import LEVELS


def test_mixture_summaries_equal_the_plain_ones():
    weights = np.array([0.03, 0.6, 0.37])
    means, variances = (
        np.array([[-9, 0.0], [0, 0.2], [0.4, 0.5]]),
        np.array([[50, 2], [1, 1], [0.5, 1.0]]),
    )
    mixture = Mixture(weights, means, variances)
    found = np.array([mixture.mean, mixture.sd, mixture.modes()[0], *mixture.quantiles()])
    for at in range(2):
        expected = plain.mixture_summary(weights, means[:, at], variances[:, at], LEVELS)
        np.testing.assert_allclose(found[:, at], expected, atol=5e-3)
