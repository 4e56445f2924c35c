"""A running mixture of distributions, whose memory does not grow with their number."""

import numpy as np

from .._types import BoolArray
from .tabulated import Tabulated, band_sd, sinh_points

_POINTS = 2001
_REACH = 1500.0


class Pool:
    """The equal mixture of the tables added, for each of `variables`."""

    def __init__(self, variables: int) -> None:
        self.members = np.zeros(variables, dtype=np.int64)
        self._points, self._total = np.zeros((2, variables, _POINTS))

    def add(self, chosen: BoolArray, table: Tabulated) -> None:
        """`table` has a row for each chosen variable."""
        rows = np.flatnonzero(chosen)
        if (new := self.members[rows] == 0).any():
            # The first member sets a lattice that is fine near itself and reaches any other.
            quantiles = table.rows(new).quantiles()
            scale = band_sd(quantiles)
            self._points[rows[new]] = sinh_points(quantiles[1], scale, _REACH + scale, _POINTS)
        self._total[rows] += table.at(self._points[rows])
        self.members[rows] += 1

    def mixture(self) -> Tabulated:
        """A row for each variable that has members."""
        used = self.members > 0
        return Tabulated(self._points[used], self._total[used] / self.members[used, None])
