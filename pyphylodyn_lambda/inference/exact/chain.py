"""The forward-backward pass over the cells, for one τ and several α at once.

Write f = mode + g. At the mode the prior's pull cancels the likelihood's slope, so that g is a
driftless random walk weighted in each cell by exp(-c·(e^g - 1 - g)), where c is the number of
mergers expected there. Every factor then peaks at g = 0, and one grid serves all cells.
"""

import math

import numpy as np

from ..._types import FloatArray
from ...model.prior import RandomWalk
from ..mode import find_modes
from .line import Line

_RESCALE_EVERY = 8


class Chain:
    """The posterior of f given θ = log τ, for each row of `exposure`. Cells are of one width."""

    def __init__(
        self,
        counts: FloatArray,
        exposure: FloatArray,
        prior: RandomWalk,
        theta: float,
        resolution: float,
    ) -> None:
        modes = find_modes(counts, exposure, prior, np.full(len(exposure), theta))
        self.mode, self._expected = modes.field, modes.expected
        self.laplace_sd = np.sqrt(modes.factor.variances())
        self.step_sd = 1 / math.sqrt(math.exp(theta) * prior.weights[0])
        self._log_peak = modes.log_peak
        exposed = self._expected > 0
        walls = np.minimum(-np.log(self._expected[exposed]), 5 * self.laplace_sd[exposed])
        # Tails are exponential where mergers are few, hence so many standard deviations.
        self.reach = 20 * float(self.laplace_sd.max()) + 4 * self.step_sd
        self.line = Line(float(self.laplace_sd.min()), self.reach, float(walls.max()), resolution)
        self._step = self.line.gaussian_step(self.step_sd**2)

    def _factors(self, rows: np.ndarray | slice) -> FloatArray:
        g = self.line.nodes
        exponent = self._expected[rows].T[:, :, None] * (g - np.expm1(np.minimum(g, 300)))
        # The floor keeps subnormal numbers, which are slow, out of the products.
        return np.exp(np.maximum(exponent, -60, out=exponent), out=exponent)

    def _sweep(self, messages: FloatArray) -> FloatArray:
        """Turn the cells' factors into filtered densities in place; gives each row's log mass."""
        log_mass = np.zeros(messages.shape[1])
        for cell in range(1, len(messages)):
            message = messages[cell]
            message *= messages[cell - 1] @ self._step
            if cell % _RESCALE_EVERY == 0:
                top = message.max(axis=1, keepdims=True)
                message /= top
                log_mass += np.log(top[:, 0])
        return np.asarray(log_mass + np.log(messages[-1] @ self.line.widths))

    def log_evidence(self) -> FloatArray:
        """log p(θ, data) for each row, without the merger rates."""
        return self._log_peak + self._sweep(self._factors(slice(None)))

    def filtered(self) -> FloatArray:
        """The density of g in each cell given the cells up to it: cells × rows × nodes."""
        messages = self._factors(slice(None))
        self._sweep(messages)
        return messages

    def smoothed(self, rows: np.ndarray) -> FloatArray:
        """The density of g in each cell given all cells: cells × rows × nodes."""
        density = self._factors(rows)
        # The walk is reversible, so both directions are one sweep.
        both = np.concatenate([density, density[::-1]], axis=1)
        self._sweep(both)
        forward, backward = np.split(both, 2, axis=1)
        density[:] = forward
        density[:-1] *= backward[-2::-1] @ self._step
        density /= (density @ self.line.widths)[:, :, None]
        return density
