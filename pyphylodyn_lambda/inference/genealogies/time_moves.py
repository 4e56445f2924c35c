"""A new age for one merger, or for one tip within its date's bounds.

A merger that the mutations leave free goes to its mirror image, with about as much probability
above it as was below. That is twice as far, in the square, as a fresh draw would take it.
"""

import math

import numpy as np

from .clock import also_resized, decay, margin_of, resized
from .compiled import inlined, kernel
from .guide import age_of, density_at, mass_at
from .state import NONE, Array, Chain
from .timeline import affordable, locate, move_event, moved_rate

_FREE = 15  # The most mutations that its children's branches would expect in a merger's room.
_FRESH = 16  # One sweep in so many draws afresh, since mirrors alone would go round in circles.


@kernel
def move_mergers(chain: Chain, whole: bool, rng: np.random.Generator) -> None:
    """From the root down: the `whole` tree's, or only the root and the two that it joins.

    The loop is here because passing the chain's many arrays costs as much as a move.
    """
    nodes, queue, settings = chain.nodes, chain.queue, chain.settings[0]
    mirror = whole and chain.plan[0].mirrors > 0 and settings.sweeps % _FRESH > 0
    fall = decay(chain.now.values[0])
    queue[0], count, done = settings.root, 1, 0
    while done < count:
        node, done = queue[done], done + 1
        _move_merger(chain, node, fall, mirror, rng)
        child = nodes[node].child if whole or (done == 1 and nodes[node].size == 2) else NONE
        while child != NONE:
            queue[count] = child
            count, child = count + (child >= settings.tips), nodes[child].next


@inlined
def _image(chain: Chain, node: int, low: float, high: float) -> tuple[float, float]:
    """The mirror image of its age, and the Jacobian.

    The mirror is on the log odds of the guide's mass, where the nearby mutations put the middle.
    """
    nodes, time = chain.nodes, chain.now.time
    push, child = 1.0, nodes[node].child
    while child != NONE:
        push += nodes[child].mutations * (high - low) / (high + low - 2 * time[child])
        child = nodes[child].next
    bottom, own, top = mass_at(chain, low), mass_at(chain, time[node]), mass_at(chain, high)
    lean = (push / (1 + nodes[node].mutations)) ** 2
    scale = (top - bottom) / (own - bottom + lean * (top - own))
    mass = bottom + lean * (top - own) * scale
    new, density = age_of(chain, mass, low)
    return new, lean * scale * scale * density_at(chain, time[node]) / density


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
def _move_merger(
    chain: Chain, node: int, fall: float, mirror: bool, rng: np.random.Generator
) -> None:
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
        if mirror and size <= 3 and (high - low) * values.rate * size < _FREE:
            new, odds = _image(chain, node, low, high)
        else:
            odds, share = 1.0, rng.random()
            new = low + _between(nodes, values, node, old - low, high - low, share)
        odds, gain = also_resized(odds, 0.0, values, nodes[node].mutations, high - old, high - new)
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
