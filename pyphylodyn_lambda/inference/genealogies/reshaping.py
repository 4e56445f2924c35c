"""New shapes for the trial's walk from some cell on, which the mergers' ages then follow.

Where mutations are few, the ages are Ne's to set, and pin it in turn, so neither moves far alone.
A warp of the ages carries mergers over the steps between cells, and so can go only a small part of
a cell. Here each merger keeps its distance from its oldest child, on the clock ∫dt/Ne.
"""

import math

import numpy as np

from .arithmetic import exponentiate
from .coalescent import summarise_trial
from .compiled import inlined, kernel
from .guide import cell_of
from .state import BENDS, ROUGHEN, SHIFTS, Array, Chain
from .warps import sort_by

HIGHEST_THETA = 25.0
_LOGS, _OLD, _NEW, _OLD_CLOCK, _CLOCK = range(5)  # Rows of `Chain.by_cell`.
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
    logs, total = chain.by_cell[_LOGS], 0.0
    for cell in range(len(walk)):
        field = walk[cell] + lag * (other[cell] - walk[cell]) + chain.now.offset[cell]
        speed[cell] = logs[cell] = min(max(field, -300), 300)
    exponentiate(speed)
    for cell in range(first, len(walk)):
        clock[cell], total = total, total + chain.settings[0].width * speed[cell]


@inlined
def _place(chain: Chain, age: float, first: int) -> tuple[int, float]:
    """Its cell, and how far into that it is; but not before the `first` cell."""
    cell = max(cell_of(chain, age), first)
    return cell, max(age - cell * chain.settings[0].width, 0.0)


@inlined
def _reread(chain: Chain, first: int, youngest: int) -> bool:
    """Find what the new clock reads at each merger from the `youngest` on, and order them by it."""
    now, order, rows = chain.now, chain.trial.order, chain.by_cell
    old, new, old_clock, clock = rows[_OLD], rows[_NEW], rows[_OLD_CLOCK], rows[_CLOCK]
    below, reads, floor = chain.by_node[0], chain.by_node[1], chain.by_node[2]
    for place in range(youngest, order[-1]):
        node = now.order[place]
        cell, into = _place(chain, chain.oldest_tips[node], first)
        below[node], reads[node] = (
            old_clock[cell] + into * old[cell],
            clock[cell] + into * new[cell],
        )
        floor[node] = max(chain.oldest_tips[node], first * chain.settings[0].width)
    for place in range(youngest, order[-1]):
        node = now.order[place]
        cell, into = _place(chain, now.time[node], first)
        was, parent = old_clock[cell] + into * old[cell], max(chain.nodes[node].parent, 0)
        reading = reads[node] = reads[node] + (was - below[node])
        if not was - below[node] > _PRECISION * max(was, reading):
            return False
        below[parent], reads[parent] = max(below[parent], was), max(reads[parent], reading)
    sort_by(reads, order, youngest)
    return True


@inlined
def _follow(chain: Chain, first: int, lag: float) -> float:
    """Move, sort and summarise the mergers from the `first` cell on; gives the log Jacobian."""
    now, trial, rows, width = chain.now, chain.trial, chain.by_cell, chain.settings[0].width
    logs, speed, clock = rows[_LOGS], rows[_NEW], rows[_CLOCK]
    _wind(chain, now.walk, trial.walk, lag, first, rows[_OLD], rows[_OLD_CLOCK])
    youngest, jacobian = now.order[-1], 0.0
    for cell in range(first, len(logs)):
        youngest -= int(now.counts[cell])
        jacobian += now.counts[cell] * logs[cell]
    _wind(chain, trial.walk, now.walk, lag, first, speed, clock)
    if not _reread(chain, first, youngest):
        return -math.inf
    reads, floor, cell, latest = chain.by_node[1], chain.by_node[2], first, 0.0
    for place in range(youngest, now.order[-1]):
        node = trial.order[place]
        while cell + 1 < len(clock) and clock[cell + 1] <= reads[node]:
            cell += 1
        age = latest = max(cell * width + (reads[node] - clock[cell]) / speed[cell], latest)
        if not floor[node] < age < 1e100:  # Rounding left a branch no length.
            return -math.inf
        parent = max(chain.nodes[node].parent, 0)
        trial.time[node], floor[parent], jacobian = (
            age,
            max(floor[parent], age),
            jacobian - logs[cell],
        )
    summarise_trial(chain, first, youngest)
    return jacobian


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
