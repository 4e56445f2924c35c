"""Marginals that are mixtures of Gaussians, cut off where INLA cuts them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from ..._types import FloatArray
from ..tabulated import LEVELS

_CUTS = np.array([-5.0, 5.0])[:, None, None]  # In standard deviations.


@dataclass(frozen=True, eq=False)
class Mixture:
    """A row of `means` and `variances` for each weight, and a column for each variable."""

    weights: FloatArray
    means: FloatArray
    variances: FloatArray

    @cached_property
    def _kept(self) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """The mass below the lower cut, and the mass, mean and sd between the cuts."""
        centre = self.weights @ self.means
        offset, sd = self.means - centre, np.sqrt(self.variances)
        cuts = _CUTS * np.sqrt(self.weights @ (self.variances + offset * offset))
        z = (cuts - offset) / sd
        below, edge = ndtr(z), np.exp(-0.5 * z * z) * sd / math.sqrt(2 * math.pi)
        inside, moment = below[1] - below[0], (cuts + offset) * edge
        mass = self.weights @ inside
        first = self.weights @ (offset * inside + edge[0] - edge[1]) / mass
        second = self.weights @ (
            (self.variances + offset * offset) * inside + moment[0] - moment[1]
        )
        return self.weights @ below[0], mass, centre + first, np.sqrt(second / mass - first * first)

    @property
    def mean(self) -> FloatArray:
        return self._kept[2]

    @property
    def sd(self) -> FloatArray:
        return self._kept[3]

    def quantiles(self, levels: FloatArray = LEVELS) -> FloatArray:
        """A row for each level."""
        below, mass = self._kept[:2]
        sd, target = np.sqrt(self.variances), ndtri(below + mass * levels[:, None])
        each = self.means + sd * target[:, None]
        # The mixture's quantile lies between those of its parts.
        low, high, x = each.min(axis=1), each.max(axis=1), self.weights @ each
        for _ in range(200):
            z = (x[:, None] - self.means) / sd
            # On the probit scale the curve is nearly straight, so Newton needs few steps.
            probit = ndtri(np.clip(self.weights @ ndtr(z), 1e-15, 1 - 1e-15))
            density = self.weights @ (np.exp(-0.5 * z * z) / sd)
            miss = probit - target
            low, high = np.where(miss < 0, x, low), np.where(miss < 0, high, x)
            x = x - miss * np.exp(-0.5 * probit**2) / np.maximum(density, 1e-200)
            if np.abs(miss).max() < 1e-3:
                break
            x = np.where((x >= low) & (x <= high), x, (low + high) / 2)
        return np.asarray(x)

    def modes(self) -> FloatArray:
        """Two rows: the mode of each variable, and the log of the mode of its exponential."""
        precision, tilt = 1 / self.variances, np.array([[0.0], [1.0]])
        height = self.weights[:, None] * np.sqrt(precision)
        centre = self.means - tilt[:, None] * self.variances
        x = (height * precision * centre).sum(axis=1) / (height * precision).sum(axis=0)
        for _ in range(100):
            gap = self.means - x[:, None]
            pull = gap * precision
            exponent = gap * pull
            part = height * np.exp((exponent.min(axis=1, keepdims=True) - exponent) / 2)
            part /= part.sum(axis=1, keepdims=True)
            slope, stiffness = (part * pull).sum(axis=1), (part * precision).sum(axis=1)
            bend = stiffness - (part * pull * pull).sum(axis=1) + slope * slope
            # Newton where the log density is well curved, else a short step uphill.
            step = (slope - tilt) / np.maximum(bend, 0.55 * stiffness)
            x = x + step
            if (step * step * stiffness).max() < 1e-4:
                break
        return np.asarray(x)
