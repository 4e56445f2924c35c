"""A new age for one merger, or for one tip within its date's bounds."""

import math

import numpy as np

from .clock import also_resized, decay, margin_of, resized
from .compiled import inlined, kernel
from .state import NONE, Array, Chain
from .timeline import affordable, locate, move_event, moved_rate


@kernel
def move_mergers(chain: Chain, first: int, end: int, rng: np.random.Generator) -> None:
    """The loop is here because passing the chain's many arrays costs as much as a move."""
    fall = decay(chain.now.values[0])
    for node in range(first, end):
        if chain.nodes[node].size:
            _move_merger(chain, node, fall, rng)


@inlined
def _between(
    nodes: Array, values: Array, node: int, old: float, room: float, share: float
) -> float:
    """A new place in a room, within about the width that the nearby mutations leave."""
    size = nodes[node].size
    if room * values.rate * size < 5:  # Not even bare branches would leave less.
        return room * share
    firmness, child = 1 / (nodes[node].mutations + 1), nodes[node].child
    while child != NONE:
        firmness, child = firmness + 1 / (nodes[child].mutations + 1), nodes[child].next
    reach = 2.5 * math.sqrt((1 + values.omega) / firmness / (size - 1)) / values.rate
    if 2 * reach > room:
        return room * share
    new = abs(old + reach * (2 * share - 1))
    return float(min(new, 2 * room - new))


@inlined
def _move_merger(chain: Chain, node: int, fall: float, rng: np.random.Generator) -> None:
    nodes, time, line, values = chain.nodes, chain.now.time, chain.line, chain.now.values[0]
    size, parent, old = nodes[node].size, nodes[node].parent, time[node]
    low, child = 0.0, nodes[node].child
    while child != NONE:
        low, child = max(low, time[child]), nodes[child].next
    if parent == NONE:
        step = 2 * rng.random() ** 2 * rng.standard_normal()
        high, new = math.inf, low + (old - low) * math.exp(step)
        odds, gain = 1.0, step - fall * (new - old)
    else:
        high = time[parent]
        new = low + _between(nodes, values, node, old - low, high - low, rng.random())
        odds, gain = resized(values, nodes[node].mutations, high - old, high - new)
    if not low < new < high:
        return
    source, last, child = nodes[node].event, locate(line.time, new), nodes[node].child
    while child != NONE:
        count, floor = nodes[child].mutations, time[child]
        odds, gain = also_resized(odds, gain, values, count, old - floor, new - floor)
        child = nodes[child].next
    factor, power = moved_rate(line, chain.now.rates, source, last, size)
    margin = margin_of(odds * factor, gain + power - fall * (size - 1) * (new - old), rng)
    if affordable(line, chain.now.rates, source, last, new, size - 1, margin):
        move_event(line, nodes, node, last, new, size - 1)
        time[node] = new


@kernel
def move_tips(chain: Chain, rng: np.random.Generator) -> None:
    fall = decay(chain.now.values[0])
    for which in range(len(chain.loose)):
        _move_tip(chain, which, fall, rng)


@inlined
def _move_tip(chain: Chain, which: int, fall: float, rng: np.random.Generator) -> None:
    nodes, time, line, values = chain.nodes, chain.now.time, chain.line, chain.now.values[0]
    tip = chain.loose[which]
    above, old, low = time[nodes[tip].parent], time[tip], chain.bounds[which, 0]
    new = low + (min(chain.bounds[which, 1], above) - low) * rng.random()
    if not new < above:
        return
    odds, gain = resized(values, nodes[tip].mutations, above - old, above - new)
    margin, last = margin_of(odds, gain + fall * (new - old), rng), locate(line.time, new)
    if affordable(line, chain.now.rates, nodes[tip].event, last, new, -1, margin):
        move_event(line, nodes, tip, last, new, -1)
        time[tip] = new
