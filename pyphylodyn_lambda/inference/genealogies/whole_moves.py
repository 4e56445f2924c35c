"""Moves of the parameters, and of all the times at once. Each fills `trial` and may keep it."""

import math

import numpy as np

from .clock import log_clock
from .coalescent import summarise, tabulate_rates
from .compiled import inlined, kernel
from .field import approximate, place_walk, standardise, weigh_walk
from .reshaping import HIGHEST_THETA, reshape
from .state import (
    ALPHA,
    EFFECTS,
    ERRORS,
    EXCESS,
    LIFT,
    OMEGA,
    POURS,
    RATE,
    ROUGHEN,
    SHIFTS,
    STRETCH,
    SWING,
    THETA,
    TRIM,
    Array,
    Chain,
    Point,
)
from .warps import lift, sort_trial, stretch, swing, tips_length

_WIDEST = (3.0, 3.0, 3.0, 3.0, 1.0, 6.0, 2.0, 2.0, 2.0, 2.0, 4.0)


@inlined
def _copy(source: Array, target: Array) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@kernel
def _copy_point(source: Point, target: Point, times: bool, rates: bool) -> None:
    target.values[0] = source.values[0]
    _copy(source.effects, target.effects)
    _copy(source.counts, target.counts)
    _copy(source.exposure, target.exposure)
    _copy(source.offset, target.offset)
    _copy(source.walk, target.walk)
    _copy(source.mode, target.mode)
    _copy(source.pivots, target.pivots)
    if times:
        _copy(source.time, target.time)
        _copy(source.order, target.order)
    if rates:
        _copy(source.rates, target.rates)


@inlined
def log_posterior(chain: Chain, point: Point) -> float:
    values, settings = point.values[0], chain.settings[0]
    total = values.log_rates + values.log_field + values.log_clock - values.omega
    total -= values.excess + settings.errors_rate * values.errors
    if settings.free_rate:
        total += (settings.rate_shape - 1) * math.log(
            values.rate
        ) - settings.rate_rate * values.rate
    return float(total)


@kernel
def refresh(chain: Chain) -> bool:
    """Bring the current point's statistics up to date with the genealogy, and copy it."""
    now = chain.now
    summarise(chain, now)
    now.values[0].log_clock = log_clock(
        chain.nodes, now.time, now.values[0], chain.settings[0].tips
    )
    if not approximate(chain, now):
        # Any point will do to start Newton's method, and this one cannot overflow.
        for cell in range(len(now.mode)):
            now.mode[cell] = now.walk[cell]
        if not approximate(chain, now):
            return False
    standardise(chain)
    place_walk(chain, now)
    _copy_point(now, chain.trial, True, True)
    return True


@kernel
def move_whole(chain: Chain, kind: int, rng: np.random.Generator) -> None:
    """One Metropolis-Hastings step, whose size adapts less and less to how many are accepted."""
    now, trial, settings = chain.now, chain.trial, chain.settings[0]
    _copy_point(now, trial, False, False)
    # Steps of about one size waste fewer tries than Gaussian ones (Yang and Rodríguez 2013).
    step = chain.steps[kind] * (
        0.3 * rng.standard_normal() + (0.95 if rng.random() < 0.5 else -0.95)
    )
    times = STRETCH <= kind < EFFECTS
    gain = _propose(chain, kind, step, rng)
    if gain > -math.inf and ROUGHEN <= kind < EFFECTS:
        weigh_walk(chain, trial)
    elif gain > -math.inf and kind >= ALPHA:
        gain += _follow(chain)
    density = log_posterior(chain, trial)
    gain += density - log_posterior(chain, now)
    accepted = gain + rng.standard_exponential() > 0 and density < math.inf
    source, target = (trial, now) if accepted else (now, trial)
    _copy_point(source, target, times, kind == ALPHA)
    rate = (settings.sweeps + 4) ** -0.7
    if SHIFTS <= kind < POURS:
        chain.steps[kind] += (accepted - chain.steps[kind]) * rate
    else:
        # Moved ages make the density jump at random, and then a few long steps go farthest.
        change = math.exp((accepted - (0.25 if times else 0.4)) * rate)
        widest = _WIDEST[kind] if kind <= ROUGHEN else 5.0 if times else 1e300
        chain.steps[kind] = min(chain.steps[kind] * change, widest)


@kernel
def _follow(chain: Chain) -> float:
    """Carry Ne along with the trial; gives the log Jacobian."""
    if not approximate(chain, chain.trial):
        return -math.inf
    place_walk(chain, chain.trial)
    return float(chain.trial.values[0].log_volume - chain.now.values[0].log_volume)


@kernel
def _set_alpha(chain: Chain, alpha: float) -> None:
    chain.trial.values[0].alpha = alpha
    tabulate_rates(chain.trial.rates, alpha, chain.settings[0].tilt)
    summarise(chain, chain.trial)


@kernel
def gain_at(chain: Chain, alpha: float) -> float:
    """The rise in log density if α had this value, with Ne carried along. Nothing moves."""
    _copy_point(chain.now, chain.trial, False, False)
    _set_alpha(chain, alpha)
    gain = _follow(chain)
    gain += log_posterior(chain, chain.trial) - log_posterior(chain, chain.now)
    _copy_point(chain.now, chain.trial, False, True)
    return gain


@inlined
def _in_root(value: float, step: float) -> tuple[float, float]:
    """A step in the root, which reaches zero where a logarithm would linger; and its Jacobian."""
    root = math.sqrt(value)
    return (root + step) ** 2, math.log(abs(1 + step / root))


@kernel
def _propose(chain: Chain, kind: int, step: float, rng: np.random.Generator) -> float:
    """Change the trial; gives the log Jacobian."""
    trial, values, jacobian = chain.trial, chain.trial.values[0], 0.0
    settings = chain.settings[0]
    if kind == THETA:
        values.theta += step
        return 0.0 if settings.lowest_theta < values.theta < HIGHEST_THETA else -math.inf
    if kind >= EFFECTS:
        for column in range(len(trial.effects)):
            change = step * chain.ridges[kind - EFFECTS, column]
            trial.effects[column] += change
            for cell in range(len(trial.offset)):
                trial.offset[cell] -= change * chain.design[cell, column]
        return 0.0
    if kind == ALPHA:
        alpha = 2 - abs(2 - values.alpha - step)
        if not 0 < alpha < 2:
            return -math.inf
        _set_alpha(chain, alpha)
        return 0.0
    if kind == RATE:
        values.rate, jacobian = values.rate * math.exp(step), step
    elif kind == OMEGA:
        values.omega, jacobian = _in_root(values.omega, step)
    elif kind == EXCESS:
        values.excess, jacobian = _in_root(values.excess, step)
    elif kind == ERRORS:
        errors = values.errors
        values.errors, jacobian = _in_root(errors, step)
        if settings.free_rate:  # The tree keeps its expected number of mutations.
            values.rate -= settings.tips * (values.errors - errors) / values.length
    else:
        jacobian = _warp(chain, kind, step, rng)
    if jacobian == -math.inf or values.rate < 0 or values.errors < 0:
        return -math.inf
    values.log_clock = log_clock(chain.nodes, trial.time, values, settings.tips)
    return jacobian


@inlined
def _warp(chain: Chain, kind: int, step: float, rng: np.random.Generator) -> float:
    trial, values, settings = chain.trial, chain.trial.values[0], chain.settings[0]
    if kind >= ROUGHEN:
        jacobian = reshape(chain, kind, step, rng)
    elif kind == LIFT:
        jacobian = lift(chain, step)
    else:
        jacobian = swing(chain, step) if kind == SWING else stretch(chain, step, kind == TRIM)
    if jacobian == -math.inf or not (kind >= ROUGHEN or sort_trial(chain)):
        return -math.inf
    length, rate = values.length, values.rate
    summarise(chain, trial)
    # The tree keeps its expected number of mutations. In a trim, the errors make up the tips'.
    old = tips_length(chain, chain.now.time) if kind == TRIM else 0.0
    new = tips_length(chain, trial.time) if kind == TRIM else 0.0
    if settings.free_rate and trial.order[-1] > (kind == TRIM):
        values.rate *= (length - old) / (values.length - new)
        jacobian += math.log((length - old) / (values.length - new))
    values.errors += (rate * old - values.rate * new) / settings.tips
    return jacobian
