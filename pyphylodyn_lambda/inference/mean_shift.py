"""INLA's variational correction, which moves a Gaussian approximation from mode towards mean."""

import numpy as np

from .._types import FloatArray, IntArray
from .mode import damped

_COLUMNS = 30
_LARGEST_VARIANCE = 12.0


def chosen_cells(cells: int) -> IntArray:
    """The cells whose covariance columns span the correction."""
    if cells <= _COLUMNS:
        return np.arange(cells)
    stride = cells // _COLUMNS
    return (np.arange(_COLUMNS) * stride + max(1, stride // 2)) % cells


def shift_coefficients(
    span: FloatArray, gram: FloatArray, expected: FloatArray, variances: FloatArray
) -> FloatArray:
    """The combination of covariance columns that maximises the expected log posterior.

    For each approximation (first axis), `span` has a row for each column, holding its effect on
    the log Poisson means; `gram` is the covariance among the columns' own variables; `expected`
    and `variances` are the Poisson means at the mode and the variances of their logs.
    """
    # INLA keeps the mode where a variance is too large for its own expansion.
    given_up = (variances * (expected > 0)).max(axis=1, keepdims=True) > _LARGEST_VARIANCE
    half = np.where(given_up | (expected == 0), 0.0, variances / 2)[:, :, None]
    expected, across = expected[:, :, None], span.transpose(0, 2, 1)
    coefficients = np.linalg.solve(gram, -(span @ (expected * half)))
    for _ in range(100):
        move = across @ coefficients
        excess = expected * np.expm1(np.minimum(half + move, 50.0))
        gradient = span @ (expected * move - excess) - gram @ coefficients
        step = np.linalg.solve(gram + span @ (excess * across), gradient)
        change = across @ step
        coefficients = coefficients + step * damped(change.max(axis=1, keepdims=True) - 0.5)
        if np.abs(change).max() < 0.02:
            break
    return np.asarray(coefficients[:, :, 0])
