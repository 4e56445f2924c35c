"""New shapes for the trial's walk from some cell on, which the mergers' ages then follow.

Where mutations are few, the ages are Ne's to set, and pin it in turn, so neither moves far alone.
A warp of the ages carries mergers over the steps between cells, and so can go only a small part of
a cell. Here each merger keeps its distance from its oldest child, on the clock ∫dt/Ne.
"""

import math

import numpy as np

from .compiled import inlined, kernel
from .state import DEPTHS, NONE, POURS, ROUGHEN, SHIFTS, Array, Chain

HIGHEST_THETA = 25.0
_PRECISION = 1e-9  # A smaller share of the clock's reading would be lost in rounding.


@inlined
def _roughen(chain: Chain, step: float) -> float:
    """Scale all but the slow waves along with τ."""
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
def _pour(chain: Chain, step: float, size: float, at: int, rng: np.random.Generator) -> int:
    """Raise a few cells against their neighbours, so that the clock gains no time over them all.

    `step` is of about `size`, which the walk's prior may shrink. Gives the first cell that changed.
    """
    walk, offset = chain.trial.walk, chain.now.offset
    reach = 1 + len(walk) / 8
    end = min(at + int(reach ** rng.random() + 0.3), len(walk))
    first = max(at - int(reach * rng.random()), 0)
    last = min(end + int(reach * rng.random()), len(walk))
    precision = 2 * math.exp(chain.now.values[0].theta) * chain.weights[0]
    step /= math.sqrt(1 + precision * (size / 2.2) ** 2)
    before = after = 0.0
    for cell in range(first, last):
        before += math.exp(walk[cell] + offset[cell])
        walk[cell] += step * (at <= cell < end)
        after += math.exp(walk[cell] + offset[cell])
    for cell in range(first, last):
        walk[cell] += math.log(before / after)
    return first


@inlined
def _wind(walk: Array, offset: Array, first: int, width: float, speed: Array, clock: Array) -> None:
    """Fill in 1/Ne, and ∫dt/Ne up to each cell from the `first`."""
    total = 0.0
    for cell in range(first, len(walk)):
        speed[cell], clock[cell] = math.exp(max(min(walk[cell] + offset[cell], 300), -300)), total
        total += width * speed[cell]


@kernel
def _follow(chain: Chain, first: int) -> float:
    """Move the mergers from the `first` cell on, and put them in order; gives the log Jacobian."""
    now, trial, nodes, width = chain.now, chain.trial, chain.nodes, chain.settings[0].width
    rows = chain.by_cell
    old, new, old_clock, clock = rows[1], rows[2], rows[3], rows[4]
    _wind(now.walk, now.offset, first, width, old, old_clock)
    _wind(trial.walk, now.offset, first, width, new, clock)
    start, last, per_age, count = first * width, len(old) - 1, 1 / width, now.order[-1]
    youngest, cell, jacobian, product = count, first, 0.0, 1.0
    while youngest and now.time[now.order[youngest - 1]] >= start:
        youngest -= 1
    for place in range(youngest, count):
        node = now.order[place]
        below, moved, child = start, start, nodes[node].child
        while child != NONE:
            below, moved = max(below, now.time[child]), max(moved, trial.time[child])
            child = nodes[child].next
        top = max(int(min(now.time[node] * per_age, last)), first)
        low = max(int(min(below * per_age, last)), first)
        base = max(int(min(moved * per_age, last)), first)
        was = old_clock[top] + (now.time[node] - top * width) * old[top]
        distance = was - old_clock[low] - (below - low * width) * old[low]
        reading = clock[base] + (moved - base * width) * new[base] + distance
        while cell < last and clock[cell + 1] <= reading:
            cell += 1
        while cell > first and clock[cell] > reading:
            cell -= 1
        time = cell * width + (reading - clock[cell]) / new[cell]
        if not (distance > _PRECISION * max(was, reading) and moved < time < 1e100):
            return -math.inf
        product *= old[top] / new[cell]
        if not 1e-30 < product < 1e30:
            jacobian, product = jacobian + math.log(product), 1.0
        trial.time[node], at = time, place
        while at > youngest and trial.time[trial.order[at - 1]] > time:
            trial.order[at], at = trial.order[at - 1], at - 1
        trial.order[at] = node
    return jacobian + math.log(product)


@kernel
def reshape(chain: Chain, kind: int, step: float, rng: np.random.Generator) -> float:
    """Gives the log Jacobian. The deeper it starts, the fewer mergers it costs."""
    first, jacobian, last = 0, 0.0, len(chain.trial.walk) - 1
    if kind == ROUGHEN:
        jacobian = _roughen(chain, step)
    else:
        depth = (kind - SHIFTS) % DEPTHS
        old, young = chain.depths[depth], chain.depths[depth + 1]
        place = (young + (old - young) * rng.random()) / chain.settings[0].width
        first = int(max(min(place + rng.standard_normal() / 2, last), 0))
        if kind >= POURS:
            first = _pour(chain, step, chain.steps[kind], first, rng)
        else:
            first = max(min(first, last - 1), 1)
            jacobian = _shift(chain, step > 0, first)
    return jacobian if jacobian == -math.inf else jacobian + _follow(chain, first)
