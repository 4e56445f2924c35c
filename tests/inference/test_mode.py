import numpy as np
import plain
from support import simulated

from pyphylodyn_lambda.genealogy import as_genealogy
from pyphylodyn_lambda.inference.mode import find_modes
from pyphylodyn_lambda.model.cells import even_grid, tabulate
from pyphylodyn_lambda.model.measures import Beta
from pyphylodyn_lambda.model.prior import random_walk


def test_modes_equal_the_dense_solution():
    genealogy = as_genealogy(simulated(3))
    table = tabulate(genealogy, even_grid(genealogy, 25))
    exposure, prior, theta = (
        table.exposure(Beta(1.4)),
        random_walk(table.grid),
        np.array([-3.0, 0, 6]),
    )
    modes = find_modes(table.counts, exposure, prior, theta)
    variances = modes.factor.variances()
    for row, tau in enumerate(np.exp(theta)):
        field, covariance = plain.mode(table.counts, exposure, tau * plain.structure(prior.weights))
        steps = np.diag(np.diff(np.diff(covariance, axis=0), axis=1))
        np.testing.assert_allclose(modes.field[row], field, atol=1e-5)
        np.testing.assert_allclose(variances[row], np.diag(covariance), rtol=1e-4)
        np.testing.assert_allclose(modes.factor.step_variances(variances)[row], steps, rtol=1e-4)
