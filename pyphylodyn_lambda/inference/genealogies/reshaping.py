"""New shapes for the trial's walk from some cell on, which the mergers' ages then follow.

Where mutations are few, the ages are Ne's to set, and pin it in turn, so neither moves far alone.
A warp of the ages carries mergers over the steps between cells, and so can go only a small part of
a cell. Here each merger keeps its distance from its oldest child, on the clock ∫dt/Ne.
"""

import math

import numpy as np

from .arithmetic import exponentiate
from .compiled import inlined, kernel
from .state import BENDS, NONE, ROUGHEN, SHIFTS, Array, Chain
from .timeline import locate

HIGHEST_THETA = 25.0
_PRECISION = 1e-9  # A smaller share of the clock's reading would be lost in rounding.
_LAG = 0.15
"""Each clock lies this share of the way to the other, so the ages follow only 70% of a change.

Among the tips a lower Ne leaves fewer lineages, which undoes part of its haste.
"""


@inlined
def _log_expected(chain: Chain, walk: Array) -> float:
    """The number of mergers, if each cell had its usual exposure."""
    terms, total = chain.by_cell[1], 0.0
    for cell in range(len(walk)):
        terms[cell] = walk[cell] + chain.usual[cell]
    exponentiate(terms)
    for cell in range(len(walk)):
        total += terms[cell]
    return math.log(total)


@inlined
def _roughen(chain: Chain, step: float) -> float:
    """Scale all but the slow waves along with τ, and lower the level as the peaks rise."""
    walk, waves, values = chain.trial.walk, chain.waves, chain.trial.values[0]
    values.theta, factor = values.theta + step, math.exp(-step / 2)
    if not chain.settings[0].lowest_theta < values.theta < HIGHEST_THETA:
        return -math.inf
    for cell in range(len(walk)):
        walk[cell] *= factor
    for wave in range(len(waves)):
        height = 0.0
        for cell in range(len(walk)):
            height += waves[wave, cell] * chain.now.walk[cell]
        for cell in range(len(walk)):
            walk[cell] += (1 - factor) * height * waves[wave, cell]
    fall = _log_expected(chain, walk) - _log_expected(chain, chain.now.walk)
    for cell in range(len(walk)):
        walk[cell] -= fall
    return (len(waves) - len(walk)) * step / 2


@inlined
def _shift(chain: Chain, older: bool, at: int) -> float:
    """Put in a cell, which bends by the last step of the walk; or take one out, and undo that."""
    old, new, last = chain.now.walk, chain.trial.walk, len(chain.now.walk) - 1
    if older:
        new[at] = (old[at - 1] + old[at] + old[last] - old[last - 1]) / 2
        for cell in range(at, last):
            new[cell + 1] = old[cell]
        return -math.log(2)
    for cell in range(at, last):
        new[cell] = old[cell + 1]
    new[last] = old[last] + 2 * old[at] - old[at - 1] - old[at + 1]
    return math.log(2)


@inlined
def _wind(
    chain: Chain, walk: Array, other: Array, lag: float, first: int, speed: Array, clock: Array
) -> None:
    """Fill in 1/Ne, `lag` of the way to the other walk's; and ∫dt/Ne from the `first` cell."""
    for cell in range(len(walk)):
        field = walk[cell] + lag * (other[cell] - walk[cell]) + chain.now.offset[cell]
        speed[cell] = min(max(field, -300), 300)
    exponentiate(speed)
    total = 0.0
    for cell in range(first, len(walk)):
        clock[cell], total = total, total + chain.settings[0].width * speed[cell]


@inlined
def _follow(chain: Chain, first: int, lag: float) -> float:
    """Move the mergers from the `first` cell on; gives the log Jacobian."""
    now, trial, nodes, width = chain.now, chain.trial, chain.nodes, chain.settings[0].width
    rows, was, reads = chain.by_cell, chain.by_node[0], chain.by_node[1]
    old, new, old_clock, clock = rows[1], rows[2], rows[3], rows[4]
    _wind(chain, now.walk, trial.walk, lag, first, old, old_clock)
    _wind(chain, trial.walk, now.walk, lag, first, new, clock)
    start, last, per_age, count = first * width, len(old) - 1, 1 / width, now.order[-1]
    for node in range(len(was)):
        was[node] = reads[node] = 0.0
        if now.time[node] > start:
            own = max(int(min(now.time[node] * per_age, last)), first)
            into = now.time[node] - own * width
            was[node], reads[node] = old_clock[own] + into * old[own], clock[own] + into * new[own]
    youngest, jacobian, product = count, 0.0, 1.0
    while youngest and now.time[now.order[youngest - 1]] >= start:
        youngest -= 1
    for place in range(youngest, count):
        node = now.order[place]
        below, moved, child = 0.0, 0.0, nodes[node].child
        while child != NONE:
            below, moved = max(below, was[child]), max(moved, reads[child])
            child = nodes[child].next
        reads[node] = moved + (was[node] - below)
        if not was[node] - below > _PRECISION * max(was[node], reads[node]):
            return -math.inf
    for place in range(youngest, count):
        node = now.order[place]
        cell = first + locate(clock[first:], reads[node])
        slowness = 1 / new[cell]
        trial.time[node] = cell * width + (reads[node] - clock[cell]) * slowness
        product *= old[max(int(min(now.time[node] * per_age, last)), first)] * slowness
        if not 1e-30 < product < 1e30:
            jacobian, product = jacobian + math.log(product), 1.0
    return jacobian + math.log(product)


@kernel
def reshape(chain: Chain, kind: int, step: float, rng: np.random.Generator) -> float:
    """Gives the log Jacobian."""
    walk, first, jacobian, lag = chain.trial.walk, 0, 0.0, _LAG
    if kind == ROUGHEN:
        jacobian = _roughen(chain, step)
    elif kind >= BENDS:
        for cell in range(len(walk)):
            walk[cell] += step * chain.bends[kind - BENDS, cell]
    else:  # The deeper a shift starts, the fewer mergers it costs.
        old, young = chain.depths[kind - SHIFTS], chain.depths[kind - SHIFTS + 1]
        place = (young + (old - young) * rng.random()) / chain.settings[0].width
        first, lag = int(max(min(place + rng.standard_normal() / 2, len(walk) - 2), 1)), 0.0
        jacobian = _shift(chain, step > 0, first)
    return jacobian if jacobian == -math.inf else jacobian + _follow(chain, first, lag)
