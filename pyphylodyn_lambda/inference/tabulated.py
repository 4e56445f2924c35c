"""Distributions of any shape, as tables of their distribution functions."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from .._types import FloatArray

LEVELS = np.array([0.025, 0.5, 0.975])
_TAIL = 1e-9


def sinh_points(centre: FloatArray, scale: FloatArray, reach: FloatArray, count: int) -> FloatArray:
    """A row of points for each variable, `scale` apart near the centre and wider in the tails."""
    stretch = np.arcsinh(reach / scale)[:, None] * np.linspace(-1, 1, count)
    return np.asarray(centre[:, None] + scale[:, None] * np.sinh(stretch))


@dataclass(frozen=True, eq=False)
class Tabulated:
    """A row of rising `points`, and of the `cdf` there, for each variable."""

    points: FloatArray
    cdf: FloatArray

    def _probits(self) -> FloatArray:
        # Straight lines on the probit scale are exact for a Gaussian.
        return np.asarray(ndtri(np.clip(np.maximum.accumulate(self.cdf, axis=1), _TAIL, 1 - _TAIL)))

    def quantiles(self, levels: FloatArray = LEVELS) -> FloatArray:
        """A row for each level."""
        rows = zip(self._probits(), self.points, strict=True)
        return np.array([np.interp(ndtri(levels), probit, x) for probit, x in rows]).T

    def at(self, points: FloatArray) -> FloatArray:
        """The distribution functions at other points, a row for each variable."""
        rows = zip(points, self.points, self._probits(), strict=True)
        return np.asarray(ndtr([np.interp(new, x, probit) for new, x, probit in rows]))

    def rows(self, chosen: np.ndarray) -> "Tabulated":
        return Tabulated(self.points[chosen], self.cdf[chosen])

    @classmethod
    def from_draws(cls, draws: FloatArray) -> "Tabulated":
        """`draws` has a column for each variable."""
        levels = ndtr(np.linspace(-3.2, 3.2, 65))
        points = np.quantile(draws, levels, axis=0).T
        # A step beyond each end takes the distribution function to 0 and 1.
        points = np.pad(points, [(0, 0), (1, 1)], "reflect", reflect_type="odd")
        return cls(points, np.tile(np.concatenate([[0], levels, [1]]), (len(points), 1)))

    @classmethod
    def from_density(cls, points: FloatArray, density: FloatArray) -> "Tabulated":
        cdf = np.append(0, np.cumsum((density[1:] + density[:-1]) * np.diff(points)))
        return cls(points[None], cdf[None] / cdf[-1])


def band_sd(quantiles: FloatArray) -> FloatArray:
    """The sd of a Gaussian with the same 95% band."""
    return np.asarray((quantiles[2] - quantiles[0]) / (2 * ndtri(0.975)))
