"""The paper's sampler: split HMC for f = -log Ne and τ, within Gibbs for α on 400 bins.

The Hamiltonian is split into a Gaussian part, which is solved exactly, and a remainder, which is
leapfrogged. Here the Gaussian part is the prior together with the likelihood's curvature, and the
coordinates are standardised under it for every τ. That removes the funnel between τ and f, and
lets one step size serve cells with thousands of mergers and cells with none.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from ..._progress import progress
from ..._types import FloatArray, IntArray
from ...model.likelihood import Likelihood
from ...model.prior import RandomWalk, lowest_log_precision
from ...notices import Notice
from ..categorical import pick
from ..diagnostics import ess_and_rhat, shortfall
from ..mode import find_modes
from ..region import Region

BINS = 400
_MOST_LEAPS, _FIRST_STEP, _TARGET_ACCEPTANCE = 15, 0.2, 0.85


class Target:
    """The posterior in the sampler's coordinates: a row of `position` is z, then scaled θ."""

    def __init__(
        self, likelihood: Likelihood, prior: RandomWalk, region: Region, alphas: FloatArray
    ) -> None:
        self.prior, self.counts, self.alphas = prior, likelihood.counts, alphas
        alpha, self.theta_centre = region.top
        self.theta_scale = region.theta.width / 10
        self.lowest = lowest_log_precision(self.counts)
        around = likelihood.exposure(alpha + np.array([0, 1e-5]))
        modes = find_modes(self.counts, around[:1], prior, np.array([self.theta_centre]))
        curvature, tau = modes.expected[0], math.exp(self.theta_centre)

        steps = np.diag(prior.weights, 1) + np.diag(prior.weights, -1)
        structure = np.diag(steps.sum(axis=1)) - steps
        structure[0, 0] += prior.anchor
        # One basis makes both the prior and the curvature diagonal.
        stiffness, basis = eigh(structure, tau * structure + np.diag(curvature))
        self.stiffness, self.basis = np.maximum(stiffness, 0), np.ascontiguousarray(basis)
        self.curvature = curvature @ basis**2
        self.pull = (self.counts - curvature + curvature * modes.field[0]) @ basis

        # The mode of f moves with α. Letting f follow keeps α's Gibbs step from being pinned by it.
        self.drift = -((around[1] - around[0]) / 1e-5 * np.exp(modes.field[0])) @ basis
        self.offsets, slope = alphas - alpha, basis @ self.drift
        self.exposure = likelihood.exposure(alphas)
        self.drifted_exposure = self.exposure * np.exp(self.offsets[:, None] * slope)
        self.drifted_rates = likelihood.log_rates(alphas) + self.offsets * (self.counts @ slope)

    def theta(self, position: FloatArray) -> FloatArray:
        return self.theta_centre + self.theta_scale * position[:, -1]

    def at(self, position: FloatArray, bins: IntArray) -> "State":
        theta, z = self.theta(position), position[:, :-1]
        tau = np.exp(theta)
        prior = tau[:, None] * self.stiffness
        variance = 1 / (prior + self.curvature)
        sd = np.sqrt(variance)
        spread = z * sd
        base = self.pull * variance + spread
        weights = base + self.offsets[bins, None] * self.drift
        field = weights @ self.basis.T
        expected = self.exposure[bins] * np.exp(field)
        restoring = prior * weights
        gradient = (self.counts - expected) @ self.basis - restoring
        energy = np.vecdot(restoring, weights) / 2 + self.prior.rate * tau
        power = self.prior.rank / 2 + self.prior.shape
        penalty = self.prior.penalty * np.exp(-theta / 2)
        by_theta = (
            power
            + penalty / 2
            - energy
            - np.vecdot(prior * variance, gradient * (base - spread / 2) + 0.5)
        )
        # Adding the position takes away the force of the standard Gaussian part.
        force = position.copy()
        force[:, :-1] += gradient * sd
        force[:, -1] += self.theta_scale * by_theta
        return State(
            position, bins, force, field, base, (expected, sd, power * theta - energy - penalty)
        )

    def log_density(self, state: "State") -> FloatArray:
        expected, sd, rest = state.terms
        value = state.field @ self.counts + (np.log(sd) - expected).sum(axis=1) + rest
        return np.where(self.theta(state.position) >= self.lowest, value, -np.inf)


@dataclass(frozen=True, eq=False, slots=True)
class State:
    """A row for each chain."""

    position: FloatArray
    bins: IntArray
    force: FloatArray
    field: FloatArray
    base: FloatArray
    """f in the basis, before it follows α."""
    terms: tuple[FloatArray, FloatArray, FloatArray]
    """Pieces of the log density, which only the ends of a trajectory need."""


def step(
    target: Target, state: State, size: float, rng: np.random.Generator
) -> tuple[State, FloatArray]:
    """One split-HMC move and one draw of α; also gives each chain's chance of having moved."""
    leaps = int(rng.integers(1, min(_MOST_LEAPS, math.ceil(3.5 / size)) + 1))
    # Some short steps let a chain in and out of the stiff tails.
    size *= rng.uniform(0.4, 1.2)
    cosine, sine = math.cos(size), math.sin(size)
    momentum = rng.standard_normal(state.position.shape)
    before = target.log_density(state) - np.vecdot(momentum, momentum) / 2
    moved = state
    momentum = momentum + size / 2 * state.force
    for leap in range(leaps, 0, -1):
        position = moved.position
        moved = target.at(cosine * position + sine * momentum, state.bins)
        momentum = (
            cosine * momentum - sine * position + (size if leap > 1 else size / 2) * moved.force
        )
    gain = target.log_density(moved) - np.vecdot(momentum, momentum) / 2 - before
    chance = np.where(np.isfinite(gain), np.exp(np.minimum(gain, 0)), 0.0)
    accepted = (rng.random(len(chance)) < chance)[:, None]
    position = np.where(accepted, moved.position, state.position)
    bins = _draw_bins(target, position, np.where(accepted, moved.base, state.base), rng)
    return target.at(position, bins), chance


def _draw_bins(
    target: Target, position: FloatArray, base: FloatArray, rng: np.random.Generator
) -> IntArray:
    offsets, stiff = target.offsets, target.stiffness * target.drift
    energy = (base @ stiff)[:, None] * offsets + offsets**2 * (stiff @ target.drift / 2)
    log_mass = target.drifted_rates - np.exp(base @ target.basis.T) @ target.drifted_exposure.T
    log_mass -= np.exp(target.theta(position))[:, None] * energy
    return pick(np.exp(log_mass - log_mass.max(axis=1, keepdims=True)), rng)


@dataclass(frozen=True, eq=False)
class Samples:
    """Draws after the burn-in, as chains × draws (× cells)."""

    alpha: FloatArray
    theta: FloatArray
    field: FloatArray
    step_size: float
    acceptance: float

    def diagnose(self, with_alpha: bool) -> tuple[dict[str, float], tuple[str, ...]]:
        """The smallest bulk ESS and largest R-hat over α, τ and every cell; a warning if poor."""
        scalars = [self.theta, self.alpha] if with_alpha else [self.theta]
        ess, rhat = ess_and_rhat(np.concatenate([self.field.transpose(2, 0, 1), scalars]))
        figures = {
            "ess": float(ess.min()),
            "rhat": float(rhat.max()),
            "step_size": self.step_size,
            "acceptance": self.acceptance,
        }
        poor = shortfall(figures["ess"], figures["rhat"])
        return figures, (
            Notice("not-converged", f"{poor} Run more iterations, or use fit's exact method."),
        ) if poor else ()


def sample(
    target: Target, chains: int, burn_in: int, draws: int, rng: np.random.Generator
) -> Samples:
    """Run the chains side by side. The step size is tuned during the burn-in only."""
    position = 0.3 * rng.standard_normal((chains, len(target.counts) + 1))
    lowest = (target.lowest - target.theta_centre) / target.theta_scale
    position[:, -1] = np.maximum(rng.uniform(-1.5, 1.5, chains), lowest / 2)
    bins, theta = np.empty((chains, draws), dtype=np.intp), np.empty((chains, draws))
    field = np.empty((chains, draws, len(target.counts)))
    size, acceptance = _FIRST_STEP, 0.0
    # A trajectory that overflows is rejected like any other bad one.
    with np.errstate(all="ignore"):
        state = target.at(position, np.full(chains, np.abs(target.offsets).argmin()))
        for at in progress(range(-burn_in, draws), "MCMC"):
            state, chance = step(target, state, size, rng)
            if at < 0:
                miss = float(chance.mean()) - _TARGET_ACCEPTANCE
                size = min(size * math.exp(miss * (at + burn_in + 5) ** -0.6), 1.0)
                continue
            bins[:, at], theta[:, at] = state.bins, target.theta(state.position)
            field[:, at] = state.field
            acceptance += float(chance.mean()) / draws
    width = np.ptp(target.alphas) / (BINS - 1)
    alpha = target.alphas[bins] + width * rng.uniform(-0.5, 0.5, bins.shape)
    return Samples(alpha, theta, field, size, acceptance)
