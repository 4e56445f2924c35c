"""phylodyn's nine trajectories of Ne. Each takes a time before the present, or an array of them."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from .._types import FloatArray


def _time(t: ArrayLike) -> FloatArray:
    return np.asarray(t, dtype=float)


def _from_peak(t: ArrayLike, period: float = 10) -> FloatArray:
    """The distance to the nearest multiple of `period`."""
    phase = _time(t) % period
    return np.minimum(phase, period - phase)


def unif_traj(t: ArrayLike, level: float = 100) -> FloatArray:
    """A constant."""
    return level * np.ones_like(_time(t))


def exp_traj(t: ArrayLike, scale: float = 1000, rate: float = 1) -> FloatArray:
    """Exponential growth, reaching `scale` at the present."""
    return scale * np.exp(-rate * _time(t))


def boombust_traj(t: ArrayLike, bust: float = 1, scale: float = 1000) -> FloatArray:
    """Exponential growth until time `bust`, then decline."""
    return scale * np.exp(-np.abs(_time(t) - bust))


def cyclic_traj(t: ArrayLike) -> FloatArray:
    """Peaks of 200 every 10 units."""
    return 200 * np.exp(-_from_peak(t) / 2)


def steep_cyc_traj(t: ArrayLike) -> FloatArray:
    """Sharp peaks of 2,000 every 10 units, from a floor of 20."""
    size: FloatArray = 20 + 1980 * np.exp(-5 * _from_peak(t))
    return size


def sloped_traj(t: ArrayLike) -> FloatArray:
    """Peaks of 1,000 every 10 units, from a floor of 100."""
    size: FloatArray = 100 + 900 * np.exp(-_from_peak(t))
    return size


def mesa_traj(t: ArrayLike, a: float = 2, b: float = 3) -> FloatArray:
    """Plateaus of half-width `a` every 10 units, whose sides fall at rate `b`."""
    size: FloatArray = 100 + 900 * np.exp(-b * np.maximum(_from_peak(t) - a, 0))
    return size


def logistic_traj(
    t: ArrayLike,
    offset: float = 0,
    a: float = 2,
    period: float = 12,
    min: float = 10,
    max: float = 100,
) -> FloatArray:
    """Seasons that pass between `min` and `max` with steepness `a`."""
    month = _from_peak(12 * (_time(t) + offset) / period, 12)
    size: FloatArray = min + (max - min) * expit(a * (month - 3))
    return size


def bottleneck_traj(t: ArrayLike) -> FloatArray:
    """0.1 between times 0.5 and 1, else 1."""
    return 1 * np.where((_time(t) > 0.5) & (_time(t) < 1), 0.1, 1.0)


TRAJECTORIES = {
    function.__name__.removesuffix("_traj"): function
    for function in (
        unif_traj,
        exp_traj,
        boombust_traj,
        cyclic_traj,
        steep_cyc_traj,
        sloped_traj,
        mesa_traj,
        logistic_traj,
        bottleneck_traj,
    )
}
