"""INLA's variational correction, which moves a Gaussian approximation from mode towards mean.

The shift maximises the expected log posterior within the span of a few covariance columns. Where
variances are large INLA's iteration stops short or gives up, and that decides phylodyn's bands, so
its stopping rules are followed here. The exact method has no need of any of this.
"""

from collections.abc import Callable

import numpy as np

from ..._types import BoolArray, FloatArray, IntArray

_COLUMNS = 30
_MOST_STEPS, _WANDERING = 25, 12
_CONVERGED, _LONGEST_STEP, _FARTHEST = 0.01, 5.001, 25.0  # In standard deviations.
_NODES, _WEIGHTS = (half[8:] for half in np.polynomial.hermite_e.hermegauss(15))
_WEIGHTS = 2 * _WEIGHTS * _NODES / np.sqrt(2 * np.pi)


def chosen_cells(cells: int) -> IntArray:
    """The cells whose covariance columns span the correction."""
    if cells <= _COLUMNS:
        return np.arange(cells)
    stride = cells // _COLUMNS
    return (np.arange(_COLUMNS) * stride + max(1, stride // 2)) % cells


def _inflation(sd: FloatArray) -> FloatArray:
    """E[exp(sd·Z)] by a 15-point rule, which falls short of exp(sd²/2) beyond an sd of 4."""
    sd = np.clip(sd, 1e-8, 40)
    return np.asarray(np.sinh(sd[..., None] * _NODES) @ _WEIGHTS / sd)


def mean_shift(
    columns: FloatArray,
    chosen: IntArray,
    sd: FloatArray,
    expected: FloatArray,
    predictor: Callable[[FloatArray], FloatArray] = lambda latent: latent,
    predictor_sd: FloatArray | None = None,
) -> tuple[FloatArray, BoolArray]:
    """The shift of each approximation (first axis) of the latent variables (last axis).

    `columns` holds the covariances of the `chosen` variables with all, and `sd` their standard
    deviations. `expected` are the Poisson means at the mode, whose logs move by `predictor` of a
    shift and have `predictor_sd`; by default those are the latent variables themselves.
    The second result has three rows: the approximations whose iteration did not settle, those of
    them that wandered for so long that rounding decides where INLA's ends, and those that never
    stopped.
    """
    response = np.linalg.inv(columns[:, :, chosen]) @ (columns / sd[:, None, :])
    effects = predictor(columns)
    inflated = expected * _inflation(sd if predictor_sd is None else predictor_sd)
    shift = np.zeros_like(sd)
    moving, lengths = np.ones((len(sd), 1)), []
    for _ in range(_MOST_STEPS):
        move = predictor(shift[:, None, :])[:, 0]
        residual = expected * (1 + move) - inflated * np.exp(np.minimum(move, 300))
        gradient = (effects @ residual[:, :, None])[:, :, 0] - shift[:, chosen]
        step = (gradient[:, None, :] @ response)[:, 0] * moving
        length = np.abs(step).max(axis=1)
        shift += sd * np.minimum(np.maximum(step, -_LONGEST_STEP), _LONGEST_STEP)
        lengths.append(length)
        failed = ~((np.abs(shift) / sd).max(axis=1) < _FARTHEST)
        if len(lengths) > 3:
            failed |= (
                (length > lengths[-2]) & (lengths[-2] > lengths[-3]) & (lengths[-3] > lengths[-4])
            )
        shift[failed] = 0
        moving[failed | (length < _CONVERGED)] = 0
        if not moving.any():
            break
    # INLA reports wherever a chaotic iteration happens to stop, which can be 20 sd off.
    wild = (moving[:, 0] > 0) & (np.max(lengths[-5:], axis=0) > 1)
    shift[wild] = 0
    unsettled = ~shift.any(axis=1)
    erratic = unsettled & (np.count_nonzero(lengths, axis=0) >= _WANDERING)
    return shift, np.array([unsettled, erratic, wild])
