"""Many symmetric positive definite tridiagonal matrices at once.

They are laid end to end as one long matrix, so that one LAPACK call serves them all.
"""

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs

from .._types import FloatArray


class Walks:
    """Precision matrices of random walks: one for each row of the steps' precisions."""

    def __init__(self, steps: FloatArray) -> None:
        rows, size = steps.shape[0], steps.shape[1] + 1
        off = np.zeros((rows, size))
        off[:, :-1] = -steps
        self.steps = steps
        self.off = off.ravel()[:-1]
        self.diagonal = -off
        self.diagonal[:, 1:] += steps

    def times(self, field: FloatArray) -> FloatArray:
        # From differences, which stay accurate when the steps are tiny beside the level.
        flat = field.ravel()
        flow = np.zeros(flat.size + 1)
        np.multiply(self.off, flat[1:] - flat[:-1], out=flow[1:-1])
        return (flow[1:] - flow[:-1]).reshape(field.shape)

    def energy(self, field: FloatArray) -> FloatArray:
        """Half the quadratic form."""
        return np.asarray((self.steps * (field[:, 1:] - field[:, :-1]) ** 2).sum(axis=1) / 2)


class Factor:
    """The LDL' factors of each walk's precision plus a diagonal."""

    def __init__(self, walks: Walks, extra: FloatArray) -> None:
        self._shape, self._off = extra.shape, walks.off
        self._diagonal = (walks.diagonal + extra).ravel()
        self._pivots, self._lower, failed = dpttrf(self._diagonal, walks.off)
        if failed:
            raise np.linalg.LinAlgError("the posterior precision is not positive definite")

    def solve(self, right: FloatArray) -> FloatArray:
        """Solve for one right-hand side a matrix, or for several stacked on a first axis."""
        columns = right.reshape(-1, self._pivots.size).T
        return np.asarray(dpttrs(self._pivots, self._lower, columns)[0].T.reshape(right.shape))

    def take(self, other: "Factor", rows: np.ndarray) -> None:
        """Replace these matrices with the other's."""
        chosen = np.repeat(rows, self._shape[1])
        for name in ("_off", "_diagonal", "_pivots", "_lower"):
            ours = getattr(self, name)
            setattr(self, name, np.where(chosen[: len(ours)], getattr(other, name), ours))

    def colour(self, standard: FloatArray) -> FloatArray:
        """From standard normal vectors to ones that have the matrices as their precisions."""
        scaled = standard.ravel() * np.sqrt(self._pivots)
        scaled[1:] += self._lower * scaled[:-1]
        return self.solve(scaled.reshape(self._shape))

    def whiten(self, vectors: FloatArray) -> FloatArray:
        """The inverse of `colour`."""
        flat = vectors.ravel().copy()
        flat[:-1] += self._lower * flat[1:]
        return np.asarray((flat * np.sqrt(self._pivots)).reshape(self._shape))

    def log_determinant(self) -> FloatArray:
        return np.asarray(np.log(self._pivots).reshape(self._shape).sum(axis=1))

    def variances(self) -> FloatArray:
        """The diagonal of the inverse, from eliminating in both directions."""
        backward = dpttrf(self._diagonal[::-1], self._off[::-1])[0][::-1]
        return np.asarray(1 / (self._pivots + backward - self._diagonal).reshape(self._shape))

    def step_variances(self, variances: FloatArray) -> FloatArray:
        """The variance of each difference between neighbours."""
        lower = np.append(self._lower, 0).reshape(self._shape)[:, :-1]
        pivots = self._pivots.reshape(self._shape)[:, :-1]
        return np.asarray(1 / pivots + (1 + lower) ** 2 * variances[:, 1:])
