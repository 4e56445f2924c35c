"""The walk and the coefficients given α, τ and β1, in coordinates that Laplace's method gives.

With the walk g, f = -log Ne = g - Xβ. A cell's mergers are Poisson with mean exposure·e^f, and its
samples with mean width·exp(β0 - β1·f). The precision of (g, β, β0) is tridiagonal with a thin
border, so the cost is linear in cells. Every array has a row for each chain.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ..._types import FloatArray
from ...model.likelihood import BetaLikelihood, Likelihood
from ...model.prior import RandomWalk, lowest_log_precision
from ..mode import damped, first_guess
from ..tridiagonal import Factor, Walks

SAMPLING_PRECISION = 0.001
"""Of β0's and β1's priors, as in phylodyn."""
_HIGHEST_THETA = 20.0


@dataclass(frozen=True, eq=False)
class Regression:
    """The hyperparameters are θ = log τ, then logit(α/2) if α is free, then β1 with `samples`."""

    likelihood: Likelihood
    prior: RandomWalk
    design: FloatArray
    effect_precision: FloatArray
    trends: int = 0
    """The design's last so many columns belong to the walk: τ multiplies their precision."""
    samples: FloatArray | None = None
    widths: FloatArray | None = None
    """Zero, like `samples`, for cells whose samples are not modelled."""

    @property
    def free(self) -> bool:
        return isinstance(self.likelihood, BetaLikelihood)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of cells and of covariates."""
        return len(self.design), self.design.shape[1] - self.trends

    def precision(self, theta: FloatArray) -> FloatArray:
        """Of the coefficients, with a row for each θ."""
        usual = np.append(self.effect_precision, [SAMPLING_PRECISION] * (self.samples is not None))
        precision, end = np.tile(usual, (len(theta), 1)), len(self.effect_precision)
        precision[:, end - self.trends : end] *= np.exp(theta)[:, None]
        return precision

    @property
    def limits(self) -> FloatArray:
        rows = [(max(lowest_log_precision(self.likelihood.counts), -12), _HIGHEST_THETA)]
        return np.array(
            rows + [(-15, 15)] * self.free + [(-150, 150)] * (self.samples is not None)
        ).T

    def alpha(self, hyper: FloatArray) -> FloatArray:
        return np.asarray(2 * expit(hyper[:, 1])) if self.free else np.ones(len(hyper))


class Conditional:
    """A `latent` vector is g and then the coefficients. A `standard` one is nearly N(0, I)."""

    def __init__(self, model: Regression, hyper: FloatArray, start: FloatArray | None) -> None:
        self.model, self.hyper, self._cells = model, hyper, len(model.design)
        theta, alpha, likelihood = hyper[:, 0], model.alpha(hyper), model.likelihood
        self._exposure = likelihood.exposure(alpha)
        self._walks = Walks(np.exp(theta)[:, None] * model.prior.weights)
        self._precision = model.precision(theta)
        self._slope = hyper[:, -1:] * (model.samples is not None)
        self.mode = self._first_guess() if start is None else start
        for _ in range(100):
            gradient = self._curve(self.mode)
            step = self._solve(gradient)
            change = self.field(step)
            if model.samples is not None:
                change = np.hstack(
                    [change, self._log_intensity(step, change) * (model.widths != 0)]
                )
            self.mode = self.mode + damped(change.max(axis=1, keepdims=True)) * step
            # The approximation must not depend on the start, or the moves would not be reversible.
            if (settled := np.abs(change).max(axis=1) < 1e-4).all():
                break
        volume = (
            np.log(np.einsum("nii->ni", self._root)).sum(axis=1)
            - self._factor.log_determinant() / 2
        )
        rank = len(model.prior.weights) + model.trends
        constant = model.prior.log_density(theta) + rank * theta / 2 + volume
        constant += likelihood.log_rates(alpha) - SAMPLING_PRECISION * self._slope[:, 0] ** 2 / 2
        if model.free:
            constant += np.log(alpha * (2 - alpha))
        self._constant = np.where(settled, constant, -math.inf)

    def _first_guess(self) -> FloatArray:
        model = self.model
        latent = np.zeros((len(self.hyper), self._cells + self._precision.shape[1]))
        if model.samples is None or model.widths is None:
            latent[:, : self._cells] = first_guess(
                model.likelihood.counts, self._exposure, self._walks
            )
            return latent
        # A flat walk cannot overflow the samples' intensity, however steep β1 is.
        level = np.log(model.likelihood.counts.sum() / self._exposure.sum(axis=1, keepdims=True))
        latent[:, : self._cells] = level
        latent[:, -1:] = math.log(model.samples.sum() / model.widths.sum()) + self._slope * level
        return latent

    def field(self, latent: FloatArray) -> FloatArray:
        design, cells = self.model.design, self._cells
        return latent[:, :cells] - latent[:, cells : cells + design.shape[1]] @ design.T

    def _log_intensity(self, latent: FloatArray, field: FloatArray) -> FloatArray:
        return latent[:, -1:] - self._slope * field

    def _evaluate(
        self, latent: FloatArray
    ) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """The log density, its gradient, and the expected mergers and samples."""
        model, field = self.model, self.field(latent)
        walk, coefficients = latent[:, : self._cells], latent[:, self._cells :]
        merged = self._exposure * np.exp(np.minimum(field, 200))
        pull, sampled = self._walks.times(walk), np.zeros((1, 1))
        by_field, by_rest = model.likelihood.counts - merged, -self._precision * coefficients
        value = field @ model.likelihood.counts - merged.sum(axis=1) - self._walks.energy(walk)
        value += np.vecdot(by_rest, coefficients) / 2
        if model.samples is not None:
            rate = self._log_intensity(latent, field)
            sampled = model.widths * np.exp(np.minimum(rate, 200))
            value += rate @ model.samples - sampled.sum(axis=1)
            by_field -= self._slope * (surplus := model.samples - sampled)
            by_rest[:, -1] += surplus.sum(axis=1)
        by_rest[:, : model.design.shape[1]] -= by_field @ model.design
        return value, np.hstack([by_field - pull, by_rest]), merged, sampled

    def _curve(self, latent: FloatArray) -> FloatArray:
        """Factor the precision at this point, and give the gradient there."""
        model = self.model
        _, gradient, merged, sampled = self._evaluate(latent)
        curvature = merged + self._slope**2 * sampled
        self._factor = Factor(self._walks, curvature)
        border = -curvature * model.design.T[:, None, :]
        if model.samples is not None:
            border = np.concatenate([border, (-self._slope * sampled)[None]])
        self._carried = self._factor.solve(border)
        effects = model.design.shape[1]
        corner = np.zeros((len(latent), len(border), len(border)))
        corner[:, :, :effects] = -(border @ model.design).transpose(1, 0, 2)
        if model.samples is not None:
            corner[:, :effects, -1], corner[:, -1, -1] = (
                corner[:, -1, :effects],
                sampled.sum(axis=1),
            )
        corner -= np.einsum("inc,jnc->nij", border, self._carried)
        np.einsum("nii->ni", corner)[:] += self._precision
        # Rounding may leave the corner a hair short of positive where a covariate says nothing.
        sizes, axes = np.linalg.eigh(corner)
        sizes = np.maximum(sizes, self._precision.min(axis=1, keepdims=True))
        covariance = (axes / sizes[:, None, :]) @ axes.mT
        self._root = np.linalg.cholesky(covariance)
        return gradient

    def _offset(self, standard: FloatArray) -> FloatArray:
        rest = (self._root @ standard[:, self._cells :, None])[:, :, 0]
        walk = self._factor.colour(standard[:, : self._cells])
        return np.hstack([walk - np.einsum("inc,ni->nc", self._carried, rest), rest])

    def _pulled_back(self, gradient: FloatArray) -> FloatArray:
        """The transpose of `_offset`."""
        walk = gradient[:, : self._cells]
        rest = gradient[:, self._cells :] - np.einsum("inc,nc->ni", self._carried, walk)
        white = self._factor.whiten(self._factor.solve(walk))
        return np.hstack([white, (rest[:, None, :] @ self._root)[:, 0]])

    def _solve(self, gradient: FloatArray) -> FloatArray:
        walk = gradient[:, : self._cells]
        rest = gradient[:, self._cells :] - np.einsum("inc,nc->ni", self._carried, walk)
        rest = (self._root @ (self._root.mT @ rest[:, :, None]))[:, :, 0]
        return np.hstack(
            [self._factor.solve(walk) - np.einsum("inc,ni->nc", self._carried, rest), rest]
        )

    def at(self, standard: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The latent vectors, the exact joint log density, and its gradient in `standard`."""
        latent = self.mode + self._offset(standard)
        value, gradient, _, _ = self._evaluate(latent)
        return (
            latent,
            np.nan_to_num(value + self._constant, nan=-math.inf),
            self._pulled_back(gradient),
        )

    def take(self, other: "Conditional", rows: np.ndarray) -> None:
        """Replace these rows with the other's."""
        for name in ("hyper", "mode", "_exposure", "_precision", "_slope", "_root", "_constant"):
            ours, theirs = getattr(self, name), getattr(other, name)
            setattr(self, name, np.where(rows.reshape(-1, *[1] * (ours.ndim - 1)), theirs, ours))
        self._carried = np.where(rows[:, None], other._carried, self._carried)
        self._walks = Walks(np.exp(self.hyper[:, :1]) * self.model.prior.weights)
        self._factor.take(other._factor, rows)
