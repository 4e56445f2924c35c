"""The nested Laplace approximation with a model of the sampling times.

Samples per cell are Poisson with mean width·exp(design·β - β1·f). Given θ = log τ and β1, the
precision of (f, β) is tridiagonal with a thin border, so the cost stays linear in cells.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import expit

from ..._types import BoolArray, FloatArray
from ...model.prior import HIGHEST_LOG_PRECISION, RandomWalk
from ..mode import damped, find_modes
from ..tridiagonal import Factor, Walks
from .mean_shift import chosen_cells, mean_shift
from .mixture import Mixture
from .nested import REACH, STANDARD, Approximation, Rival, heaviest, inla_integral, stretch

_COEFFICIENT_PRECISION = 0.001
# INLA's design for two hyperparameters: a product of these points and weights, less the corners.
_AXIS = {0.0: 1.0, 0.5: 0.6465, 1.25: 1.1789, 2.25: 1.9316}
_POINTS = np.array(
    [
        pair
        for pair in product([-2.25, -1.25, -0.5, 0.0, 0.5, 1.25, 2.25], repeat=2)
        if min(map(abs, pair)) < 2
    ]
)
_WEIGHTS = np.array([_AXIS[abs(a)] * _AXIS[abs(b)] for a, b in _POINTS])
_STENCIL = np.array(list(product([-1.0, 0.0, 1.0], repeat=2)))
_DELTA = 0.01


@dataclass(frozen=True, eq=False)
class SamplingModel:
    counts: FloatArray
    exposure: FloatArray
    prior: RandomWalk
    samples: FloatArray
    widths: FloatArray
    """Zero, like `samples`, for cells whose samples are not modelled."""
    design: FloatArray
    """A row for each cell: 1, then the covariates."""
    slope_precision: float


class _Gaussian:
    """The Gaussian approximation of (f, β) at its mode, for each row (θ, β1) of `hyper`."""

    def __init__(self, model: SamplingModel, hyper: FloatArray) -> None:
        self.model, self.slope = model, hyper[:, 1:]
        theta, design = hyper[:, 0], model.design
        self.walks = Walks(np.exp(theta)[:, None] * model.prior.weights)
        self.field = find_modes(model.counts, model.exposure, model.prior, theta).field
        self.beta = np.zeros((len(hyper), design.shape[1]))
        self.beta[:, 0] = np.log(model.samples.sum() / (np.exp(self.rate()) @ model.widths))
        for _ in range(1000):
            self._linearise()
            surplus = model.samples - self.sampled
            by_field = model.counts - self.merged - self.slope * surplus
            by_beta = surplus @ design - _COEFFICIENT_PRECISION * self.beta
            (field,), (beta,) = self.solve(
                (by_field - self.walks.times(self.field))[None], by_beta[None]
            )
            change = np.hstack([field, (beta @ design.T - self.slope * field) * (model.widths > 0)])
            share = damped(change.max(axis=1, keepdims=True))
            self.field, self.beta = self.field + share * field, self.beta + share * beta
            if np.abs(change).max() < 1e-6:
                break
        else:
            raise np.linalg.LinAlgError("Newton's method did not find the sampling model's mode")
        self._linearise()
        self.log_density = self._log_density(theta)

    def rate(self) -> FloatArray:
        return np.asarray(self.beta @ self.model.design.T - self.slope * self.field)

    def _linearise(self) -> None:
        model, design = self.model, self.model.design
        self.merged = model.exposure * np.exp(self.field)
        self.sampled = model.widths * np.exp(np.where(model.widths > 0, self.rate(), 0))
        self.factor = Factor(self.walks, self.merged + self.slope**2 * self.sampled)
        weighted = self.sampled * design.T[:, None, :]
        self.border = -self.slope * weighted
        self.carried = self.factor.solve(self.border)
        corner = np.einsum("inc,cj->nij", weighted, design)
        corner += _COEFFICIENT_PRECISION * np.eye(design.shape[1])
        self.covariance = np.linalg.inv(
            corner - np.einsum("inc,jnc->nij", self.border, self.carried)
        )

    def solve(self, field: FloatArray, beta: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Multiply by the covariance, for several right-hand sides on a first axis."""
        beta = beta - np.einsum("inc,rnc->rni", self.carried, field)
        beta = np.einsum("nij,rnj->rni", self.covariance, beta)
        return self.factor.solve(field) - np.einsum("inc,rni->rnc", self.carried, beta), beta

    def spread(self, loadings: FloatArray) -> FloatArray:
        """The variance that β's uncertainty adds through `loadings`, shaped like the border."""
        return np.asarray(np.einsum("inc,nij,jnc->nc", loadings, self.covariance, loadings))

    def _log_density(self, theta: FloatArray) -> FloatArray:
        model = self.model
        fit = self.field @ model.counts + self.rate() @ model.samples
        fit -= (self.merged + self.sampled).sum(axis=1) + self.walks.energy(self.field)
        priors = model.prior.log_density(theta) + len(model.prior.weights) * theta / 2
        priors += (
            math.log(model.slope_precision) - model.slope_precision * self.slope[:, 0] ** 2
        ) / 2
        priors += (math.log(_COEFFICIENT_PRECISION) - _COEFFICIENT_PRECISION * self.beta**2).sum(
            1
        ) / 2
        volume = np.linalg.slogdet(self.covariance)[1] - self.factor.log_determinant()
        return np.asarray(fit + priors + volume / 2)


def _climb(
    model: SamplingModel, here: FloatArray, known: tuple[FloatArray, FloatArray] | None = None
) -> tuple[FloatArray, FloatArray, float]:
    """A mode of (θ, β1), the axes of its Gaussian approximation as rows, and its log mass.

    The climb ends early on reaching a `known` mode with its axes.
    """
    shares = 0.5 ** np.arange(8)[:, None]
    for _ in range(300):
        f = _Gaussian(model, here + _DELTA * _STENCIL).log_density.reshape(3, 3)
        gradient = np.array([f[2, 1] - f[0, 1], f[1, 2] - f[1, 0]]) / (2 * _DELTA)
        mixed = (f[2, 2] - f[2, 0] - f[0, 2] + f[0, 0]) / 4
        bend = -np.array([[np.diff(f[:, 1], 2)[0], mixed], [mixed, np.diff(f[1], 2)[0]]])
        curvatures, axes = np.linalg.eigh(bend / _DELTA**2)
        scaled = axes.T / np.sqrt(np.maximum(np.abs(curvatures), 1e-3))[:, None]
        newton = scaled @ gradient @ scaled
        newton /= max(1.0, np.abs(newton / [1.5, max(1, abs(here[1]) / 2)]).max())
        tried = here + shares * newton
        values = _Gaussian(model, tried).log_density
        arrived = (
            known is not None and np.linalg.norm((here - known[0]) @ np.linalg.inv(known[1])) < 1
        )
        if arrived or values.max() < f[1, 1] + (1e-6 if known is None else 1e-2):
            return here, scaled, f[1, 1] + math.log(abs(np.linalg.det(scaled)))
        here = tried[np.argmax(values)]
    raise np.linalg.LinAlgError("the sampling model's posterior has no mode")


def _rival(model: SamplingModel, peak: FloatArray, axes: FloatArray, mass: float) -> Rival | None:
    """The heaviest other mode, sought across β1 = 0 and among far smoother and rougher walks."""
    theta, slope = peak
    starts = [
        (theta, -slope),
        (theta + 4, 3 * slope),
        (theta + 4, -3 * slope),
        (theta - 4, slope / 3),
    ]
    found = []
    for start in starts:
        try:
            other, _, weight = _climb(model, np.clip(start, (-15, -60), (12, 60)), (peak, axes))
        except np.linalg.LinAlgError:
            continue
        if np.linalg.norm((other - peak) @ np.linalg.inv(axes)) > 2:
            found.append(Rival(float(other[0]), float(other[1]), float(expit(weight - mass))))
    return max(found, key=lambda rival: rival.share, default=None)


def with_sampling(model: SamplingModel) -> Approximation:
    peak, axes, mass = _climb(model, np.array([4.0, 1.0]))

    def at(offsets: FloatArray) -> _Gaussian:
        hyper = peak + offsets @ axes
        hyper[:, 0] = np.clip(hyper[:, 0], peak[0] - 12, min(peak[0] + 12, HIGHEST_LOG_PRECISION))
        return _Gaussian(model, hyper)

    probes = at(math.sqrt(2) * np.vstack([np.zeros(2), -np.eye(2), np.eye(2)])).log_density
    below, above = np.minimum(stretch(probes[0] - probes[1:].reshape(2, 2)), 3)
    points = REACH * math.sqrt(2) * _POINTS * np.where(_POINTS < 0, below, above)
    relative = at(points).log_density - probes[0] + np.log(_WEIGHTS)
    kept, weights = heaviest(relative)
    fitted = at(points[kept])

    alone, design = fitted.factor.variances(), model.design
    variances = alone + fitted.spread(fitted.carried)
    rate_variances = fitted.slope**2 * alone
    rate_variances += fitted.spread(design.T[:, None, :] + fitted.slope * fitted.carried)
    step_variances = fitted.factor.step_variances(alone) + fitted.spread(np.diff(fitted.carried))
    field, beta, unsettled = _shifted(fitted, variances, rate_variances)

    marginals = []
    for centre, loading in zip(peak, axes.T, strict=True):
        down = np.hypot(*(loading * np.where(loading > 0, below, above)))
        up = np.hypot(*(loading * np.where(loading > 0, above, below)))
        marginals.append((centre + STANDARD * np.where(STANDARD < 0, down, up), -(STANDARD**2) / 2))
    volume = probes[0] + math.log(abs(np.linalg.det(axes)))
    return Approximation(
        field=Mixture(weights, field, variances),
        steps=Mixture(weights, np.diff(field), step_variances),
        hyper=tuple(marginals),
        log_evidence=(volume + math.log(inla_integral(relative)), volume + math.log(2 * math.pi)),
        peak=float(peak[0]),
        uncorrected=unsettled @ weights,
        rival=_rival(model, peak, axes, mass),
        coefficients=Mixture(weights, beta, np.einsum("nii->ni", fitted.covariance)),
        sampling=Mixture(weights, beta @ design.T - fitted.slope * field, rate_variances),
    )


def _shifted(
    fitted: _Gaussian, variances: FloatArray, rate_variances: FloatArray
) -> tuple[FloatArray, FloatArray, BoolArray]:
    """The means of f and β after the variational correction."""
    (rows, cells), design = fitted.field.shape, fitted.model.design
    chosen = np.append(chosen_cells(cells), cells + np.arange(design.shape[1]))
    unit = np.zeros((len(chosen), rows, cells + design.shape[1]))
    unit[np.arange(len(chosen)), :, chosen] = 1
    columns = np.concatenate(fitted.solve(unit[..., :cells], unit[..., cells:]), axis=2)

    def predictor(latent: FloatArray) -> FloatArray:
        field, beta = latent[..., :cells], latent[..., cells:]
        return np.concatenate([field, beta @ design.T - fitted.slope[:, None] * field], axis=2)

    shift, unsettled = mean_shift(
        columns.transpose(1, 0, 2),
        chosen,
        np.sqrt(np.hstack([variances, np.einsum("nii->ni", fitted.covariance)])),
        np.hstack([fitted.merged, fitted.sampled]),
        predictor,
        np.sqrt(np.hstack([variances, rate_variances])),
    )
    return fitted.field + shift[:, :cells], fitted.beta + shift[:, cells:], unsettled
