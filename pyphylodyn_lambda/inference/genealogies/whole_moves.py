"""Moves of the parameters, and of all the times at once. Each fills `trial` and may keep it."""

import math

import numpy as np

from .clock import list_mutated, log_clock
from .coalescent import summarise
from .compiled import inlined, kernel
from .field import approximate, place_walk, standardise, weigh_walk
from .reshaping import HIGHEST_THETA, reshape
from .state import (
    EFFECTS,
    ERRORS,
    EXCESS,
    LIFT,
    OMEGA,
    RATE,
    ROUGHEN,
    STRETCH,
    SWING,
    THETA,
    TRIM,
    Array,
    Chain,
    Point,
)
from .steps import adapt, draw_step, in_root, mirrors
from .warps import lift, list_oldest_tips, sort_trial, stretch, swing, tips_length


@inlined
def _copy(source: Array, target: Array) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@kernel
def copy_point(source: Point, target: Point, times: bool) -> None:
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
    """Bring the current point, which has been summarised, up to date; and copy it."""
    now = chain.now
    list_mutated(chain.nodes, chain.mutated)
    list_oldest_tips(chain)
    values, tips = now.values[0], chain.settings[0].tips
    values.log_clock = log_clock(chain.nodes, chain.mutated, now.time, values, tips)
    if not approximate(chain, now):
        # Any point will do to start Newton's method, and this one cannot overflow.
        for cell in range(len(now.mode)):
            now.mode[cell] = now.walk[cell]
        if not approximate(chain, now):
            return False
    standardise(chain)
    place_walk(chain, now)
    copy_point(now, chain.trial, True)
    return True


@kernel
def move_whole(chain: Chain, kind: int, rng: np.random.Generator) -> None:
    """One Metropolis-Hastings step. The trial is a copy of the current point before and after."""
    now, trial, mirror = chain.now, chain.trial, kind == RATE and mirrors(chain, 0)
    step = 2 * _to_likeliest_rate(chain) if mirror else draw_step(chain, kind, rng)
    gain = _propose(chain, kind, step, rng)
    if gain > -math.inf and ROUGHEN <= kind < EFFECTS:
        weigh_walk(chain, trial)
    elif gain > -math.inf and kind >= THETA:
        gain += _follow(chain)
    density = log_posterior(chain, trial)
    gain += density - log_posterior(chain, now)
    accepted = gain + rng.standard_exponential() > 0 and density < math.inf
    if accepted:
        copy_point(trial, now, STRETCH <= kind < EFFECTS)
    else:
        copy_point(now, trial, STRETCH <= kind < EFFECTS)
    if not mirror:
        adapt(chain, kind, accepted)


@inlined
def _to_likeliest_rate(chain: Chain) -> float:
    """The step in the log rate after which the tree would expect the mutations that it has."""
    values, settings, mutations = chain.now.values[0], chain.settings[0], 0
    for at in range(chain.mutated[-1]):
        mutations += chain.nodes[chain.mutated[at]].mutations
    seen, spread = max(mutations - settings.tips * values.errors, 0.5), 1 + values.omega
    rate = (seen + spread * settings.rate_shape) / (values.length + spread * settings.rate_rate)
    return math.log(rate / values.rate)


@inlined
def _follow(chain: Chain) -> float:
    """Carry Ne along with the trial; gives the log Jacobian."""
    if not approximate(chain, chain.trial):
        return -math.inf
    place_walk(chain, chain.trial)
    return float(chain.trial.values[0].log_volume - chain.now.values[0].log_volume)


@inlined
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
    if kind == RATE:
        values.rate, jacobian = values.rate * math.exp(step), step
    elif kind == OMEGA:
        values.omega, jacobian = in_root(values.omega, step)
    elif kind == EXCESS:
        values.excess, jacobian = in_root(values.excess, step)
    elif kind == ERRORS:
        errors = values.errors
        values.errors, jacobian = in_root(errors, step)
        if settings.free_rate:  # The tree keeps its expected number of mutations.
            values.rate -= settings.tips * (values.errors - errors) / values.length
    else:
        jacobian = _warp(chain, kind, step, rng)
    if jacobian == -math.inf or values.rate < 0 or values.errors < 0:
        return -math.inf
    values.log_clock = log_clock(chain.nodes, chain.mutated, trial.time, values, settings.tips)
    return jacobian


@inlined
def _warp(chain: Chain, kind: int, step: float, rng: np.random.Generator) -> float:
    trial, values, settings = chain.trial, chain.trial.values[0], chain.settings[0]
    length, rate = values.length, values.rate
    if kind >= ROUGHEN:
        jacobian = reshape(chain, kind, step, rng)
    elif kind == LIFT:
        jacobian = lift(chain, step)
    else:
        jacobian = swing(chain, step) if kind == SWING else stretch(chain, step, kind == TRIM)
    if jacobian == -math.inf or (kind < ROUGHEN and not sort_trial(chain)):
        return -math.inf
    if kind < ROUGHEN:
        summarise(chain.marks, chain.nodes, trial.time, trial.order, chain.now.rates, trial)
    # The tree keeps its expected number of mutations. In a trim, the errors make up the tips'.
    old = tips_length(chain, chain.now.time) if kind == TRIM else 0.0
    new = tips_length(chain, trial.time) if kind == TRIM else 0.0
    if settings.free_rate and trial.order[-1] > (kind == TRIM):
        values.rate *= (length - old) / (values.length - new)
        jacobian += math.log((length - old) / (values.length - new))
    values.errors += (rate * old - values.rate * new) / settings.tips
    return jacobian
