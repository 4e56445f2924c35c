"""Draws from the exact posterior of a `Regression`.

The chains start from importance sampling of Laplace's approximation. Each iteration proposes new
hyperparameters with the standard coordinates held, and then moves those by split HMC.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import softmax

from ..._progress import progress
from ..._types import FloatArray
from ..diagnostics import MOST_RHAT, ess_and_rhat
from .conditional import Conditional, Regression
from .proposal import Cloud

_CHAINS, _GROUPS, _PARTICLES = 48, 4, 160
_WARM_UP, _BATCH, _MOST_BATCHES, _KEPT = 24, 80, 16, 200
_ENOUGH = 1000
"""An ESS at which a median's own error is 0.04 sd."""
_LEAPS, _CELLS_WATCHED = 3, 6


@dataclass(frozen=True, eq=False)
class Sample:
    """Groups of chains laid end to end, as groups × draws (× items)."""

    alpha: FloatArray
    theta: FloatArray
    slope: FloatArray
    effects: FloatArray
    field: FloatArray
    ess: float
    rhat: float


def _particles(model: Regression, rng: np.random.Generator) -> FloatArray:
    """Hyperparameters that roughly follow their posterior, closing in from a wide start."""
    columns = [rng.uniform(-5, 8, _PARTICLES)]
    columns += [rng.logistic(1, 1, _PARTICLES)] * model.free
    columns += [np.sinh(rng.uniform(-3.5, 3.5, _PARTICLES))] * (model.samples is not None)
    points, settled = np.column_stack(columns), 0
    for _ in range(40):
        cloud = Cloud(points, model.samples is not None, rng)
        points = np.clip(cloud.draw(_PARTICLES, rng), *model.limits)
        fitted = Conditional(model, points, None)
        weights = fitted.at(np.zeros_like(fitted.mode))[1] - cloud.log_density(points)
        weights = np.maximum(weights - weights.max(), -1e12)

        def spare(power: float, weights: FloatArray = weights) -> float:
            return float(1 / (softmax(power * weights) ** 2).sum() - 0.25 * _PARTICLES)

        # Softened weights keep enough of the points alive to shape the next cloud.
        power = 1.0 if spare(1) > 0 else brentq(spare, 0, 1)
        points = points[rng.choice(_PARTICLES, _PARTICLES, p=softmax(power * weights))]
        if (settled := settled + (power > 0.8)) == 2:
            break
    return points


class _Ensemble:
    def __init__(self, model: Regression, rng: np.random.Generator) -> None:
        self.model, self.rng, self.size = model, rng, 0.5
        points = _particles(model, rng)
        self.cloud = Cloud(points, model.samples is not None, rng)
        self.now = Conditional(model, points[:_CHAINS], None)
        self.standard = 0.7 * rng.standard_normal(self.now.mode.shape)
        self.state = self.now.at(self.standard)

    def _accept(self, gain: FloatArray, state: tuple[FloatArray, ...]) -> np.ndarray:
        rows = gain + self.rng.standard_exponential(_CHAINS) > 0
        latent, value, gradient = (
            np.where(rows, new.T, old.T).T for new, old in zip(state, self.state, strict=True)
        )
        self.state = latent, value, gradient
        return rows

    def move_hyper(self) -> None:
        old, (low, high) = self.now.hyper, self.model.limits
        new = self.cloud.draw(_CHAINS, self.rng)
        gain = self.cloud.log_density(old) - self.cloud.log_density(new)
        # Where the walk is far from Gaussian only short steps succeed, so some chains try those.
        short = self.rng.random(_CHAINS) < 0.3
        step = (new - self.cloud.draw(_CHAINS, self.rng)) * self.rng.uniform(0.1, 0.7, (_CHAINS, 1))
        new, gain = np.where(short[:, None], old + step, new), gain * ~short
        inside = ((new > low) & (new < high)).all(axis=1)
        new = np.where(inside[:, None], new, old)
        # A mode found under one β1 can overflow the intensity under another.
        trial = Conditional(self.model, new, self.now.mode if self.model.samples is None else None)
        state = trial.at(self.standard)
        gain = np.where(inside, gain + state[1] - self.state[1], -math.inf)
        self.now.take(trial, self._accept(gain, state))

    def move_latent(self) -> float:
        """Split HMC, with the standard Gaussian part solved exactly. Gives the share accepted."""
        size = self.size * self.rng.uniform(0.3, 1.2, (_CHAINS, 1))
        cosine, sine = np.cos(size), np.sin(size)
        position, momentum = self.standard, self.rng.standard_normal(self.standard.shape)
        before = self.state[1] - np.vecdot(momentum, momentum) / 2
        momentum = momentum + size / 2 * (self.state[2] + position)
        for leap in range(_LEAPS, 0, -1):
            position, momentum = (
                cosine * position + sine * momentum,
                cosine * momentum - sine * position,
            )
            state = self.now.at(position)
            # The bound changes only trajectories that have diverged, and keeps them finite.
            force = np.clip(np.nan_to_num(state[2] + position), -1e6, 1e6)
            momentum = momentum + (size if leap > 1 else size / 2) * force
        rows = self._accept(state[1] - np.vecdot(momentum, momentum) / 2 - before, state)
        self.standard = np.where(rows[:, None], position, self.standard)
        return float(rows.mean())

    def warm_up(self) -> None:
        seen = []
        for _ in range(_WARM_UP):
            self.size = min(self.size * math.exp(self.move_latent() - 0.75), 0.7)
            self.move_hyper()
            seen.append(self.now.hyper)
        self.cloud = Cloud(
            np.concatenate(seen[_WARM_UP // 2 :]), self.model.samples is not None, self.rng
        )

    def draw(self) -> FloatArray:
        """θ, α, β1, the effects and f, for each chain."""
        self.move_hyper()
        self.move_latent()
        hyper, latent, (cells, effects) = self.now.hyper, self.state[0], self.model.shape
        scalars = hyper[:, 0], self.model.alpha(hyper), hyper[:, -1]
        return np.column_stack(
            [*scalars, latent[:, cells : cells + effects], self.now.field(latent)]
        )


def sample(model: Regression, rng: np.random.Generator) -> Sample:
    cells, effects = model.shape
    watched = [0, *[1] * model.free, *[2] * (model.samples is not None), *range(3, 3 + effects)]
    watched += np.linspace(3 + effects, 2 + effects + cells, _CELLS_WATCHED).astype(int).tolist()
    kept: list[FloatArray] = []
    thin = 1
    with np.errstate(all="ignore"):
        ensemble = _Ensemble(model, rng)
        ensemble.warm_up()
        for batch in progress(range(_MOST_BATCHES), "Sampling"):
            if (
                batch == 2
            ):  # A slow start may be the cloud's fault, and is no part of the posterior.
                ensemble.warm_up()
                kept.clear()
            kept += [ensemble.draw() for _ in range(_BATCH)][thin - 1 :: thin]
            if len(kept) > _KEPT:
                kept, thin = kept[1::2], 2 * thin
            draws = np.stack(kept, axis=1).reshape(_GROUPS, -1, kept[0].shape[1])
            ess, rhat = ess_and_rhat(draws[:, :, watched].transpose(2, 0, 1))
            if ess.min() >= _ENOUGH and rhat.max() <= MOST_RHAT:
                break
    theta, alpha, slope = draws[:, :, :3].transpose(2, 0, 1)
    rest = draws[:, :, 3 : 3 + effects], draws[:, :, 3 + effects :]
    return Sample(alpha, theta, slope, *rest, float(ess.min()), float(rhat.max()))
