"""Moves of the parameters, and of all the times at once. Each fills `trial` and may keep it."""

import math

import numpy as np

from .clock import log_clock
from .coalescent import summarise, tabulate_rates
from .compiled import inlined, kernel
from .field import approximate, place_walk, standardise
from .state import ALPHA, EFFECTS, LIFT, OMEGA, RATE, STRETCH, THETA, Array, Chain, Point
from .warps import lift, sort_trial, stretch, swing

_HIGHEST_THETA = 25.0
_WIDEST = (3.0, 3.0, 1.0, 6.0, 2.0, 2.0, 2.0, 1e300)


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
    now.values[0].log_clock = log_clock(chain.nodes, now.time, now.values[0])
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
    """One Metropolis-Hastings step, whose size adapts less and less towards accepting 40%."""
    now, trial, settings = chain.now, chain.trial, chain.settings[0]
    _copy_point(now, trial, False, False)
    # Steps of about one size waste fewer tries than Gaussian ones (Yang and Rodríguez 2013).
    step = chain.steps[kind] * (
        0.3 * rng.standard_normal() + (0.95 if rng.random() < 0.5 else -0.95)
    )
    times = STRETCH <= kind < EFFECTS
    gain = _propose(chain, kind, step)
    if gain > -math.inf and kind > OMEGA:
        if approximate(chain, trial):
            place_walk(chain, trial)
            gain += trial.values[0].log_volume - now.values[0].log_volume
        else:
            gain = -math.inf
    gain += log_posterior(chain, trial) - log_posterior(chain, now)
    accepted = gain + rng.standard_exponential() > 0
    source, target = (trial, now) if accepted else (now, trial)
    _copy_point(source, target, times, kind == ALPHA)
    change = math.exp((accepted - 0.4) * (settings.sweeps + 4) ** -0.7)
    chain.steps[kind] = min(chain.steps[kind] * change, _WIDEST[min(kind, EFFECTS)])


@kernel
def _propose(chain: Chain, kind: int, step: float) -> float:
    """Change the trial; gives the log Jacobian."""
    trial, values, jacobian = chain.trial, chain.trial.values[0], 0.0
    if kind == THETA:
        values.theta += step
        return 0.0 if chain.settings[0].lowest_theta < values.theta < _HIGHEST_THETA else -math.inf
    if kind >= EFFECTS:
        for column in range(len(trial.effects)):
            change = step * chain.ridges[kind - EFFECTS, column]
            trial.effects[column] += change
            for cell in range(len(trial.offset)):
                trial.offset[cell] -= change * chain.design[cell, column]
        return 0.0
    if kind == ALPHA:
        values.alpha = 2 - abs(2 - values.alpha - step)
        if not 0 < values.alpha < 2:
            return -math.inf
        tabulate_rates(trial.rates, values.alpha)
        summarise(chain, trial)
        return 0.0
    if kind == RATE:
        values.rate, jacobian = values.rate * math.exp(step), step
    elif kind == OMEGA:
        # In the root of ω, which reaches zero where a logarithm would linger.
        root = math.sqrt(values.omega)
        values.omega, jacobian = (root + step) ** 2, math.log(abs(1 + step / root))
    else:
        length = values.length
        if kind == STRETCH:
            jacobian = stretch(chain, step)
        else:
            jacobian = lift(chain, step) if kind == LIFT else swing(chain, step)
        if not sort_trial(chain):
            return -math.inf
        summarise(chain, trial)
        if chain.settings[0].free_rate:  # The tree keeps its expected number of mutations.
            values.rate *= length / values.length
            jacobian += math.log(length / values.length)
    values.log_clock = log_clock(chain.nodes, trial.time, values)
    return jacobian
