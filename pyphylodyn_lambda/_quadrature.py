"""Adaptive panels for a user's function, kept so that one set of values serves many integrals.

SciPy's integrators return a number and call the function one point at a time.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy.special import roots_jacobi

from ._types import FloatArray
from .errors import InputError

NODES, WEIGHTS = legendre.leggauss(12)
# Lobatto's rule includes the ends, so it sees a jump that lies outside all of Gauss's nodes.
_CHECK_NODES = np.concatenate([[-1], roots_jacobi(5, 1, 1)[0], [1]])
_CHECK_WEIGHTS = 2 / (42 * legendre.Legendre.basis(6)(_CHECK_NODES) ** 2)
_BOTH = np.concatenate([NODES, _CHECK_NODES])
_MAX_PANELS = 200_000


@dataclass(frozen=True)
class Panels:
    """Intervals in rising order, with the function's values at the Gauss nodes of each."""

    left: FloatArray
    width: FloatArray
    values: FloatArray

    @property
    def points(self) -> FloatArray:
        return self.left[:, None] + self.width[:, None] * (NODES + 1) / 2

    @property
    def masses(self) -> FloatArray:
        return self.values * WEIGHTS * self.width[:, None] / 2


def adaptive_panels(
    name: str, function: Callable[[FloatArray], FloatArray], edges: FloatArray, floor: float
) -> Panels:
    """Halve the intervals until each integral is good to 1e-9 of itself, or to `floor`."""
    left, width = edges[:-1], np.diff(edges)
    done: list[tuple[FloatArray, FloatArray, FloatArray]] = []
    while left.size:
        if left.size > _MAX_PANELS:
            raise InputError(f"{name} varies too fast to integrate")
        values = function(left[:, None] + width[:, None] * (_BOTH + 1) / 2)
        gauss, lobatto = values[:, : len(NODES)], values[:, len(NODES) :]
        mass = gauss @ WEIGHTS * width / 2
        error = np.abs(mass - lobatto @ _CHECK_WEIGHTS * width / 2)
        good = (error <= 1e-9 * mass + floor) | (width <= 1e-13 * np.abs(left) + 1e-280)
        done.append((left[good], width[good], gauss[good]))
        half = width[~good] / 2
        left, width = np.concatenate([left[~good], left[~good] + half]), np.tile(half, 2)
    left, width, values = (np.concatenate(part) for part in zip(*done, strict=True))
    order = np.argsort(left)
    return Panels(left[order], width[order], values[order])
