"""A new age for one merger, or for one tip within its date's bounds."""

import math

import numpy as np

from .clock import decay, resized
from .compiled import inlined, kernel
from .state import NONE, Chain
from .timeline import affordable, locate, log_event, move_event


@kernel
def move_mergers(chain: Chain, first: int, end: int, rng: np.random.Generator) -> None:
    """The loop is here because passing the chain's many arrays costs as much as a move."""
    for node in range(first, end):
        if chain.nodes[node].size:
            _move_merger(chain, node, rng)


@inlined
def _move_merger(chain: Chain, node: int, rng: np.random.Generator) -> None:
    nodes, time, line, values = chain.nodes, chain.now.time, chain.line, chain.now.values[0]
    size, parent, old = nodes[node].size, nodes[node].parent, time[node]
    low, firmness, child = 0.0, 1 / (nodes[node].mutations + 1), nodes[node].child
    while child != NONE:
        low, firmness = max(low, time[child]), firmness + 1 / (nodes[child].mutations + 1)
        child = nodes[child].next
    if parent == NONE:
        margin = 2 * rng.random() ** 2 * rng.standard_normal()
        high, new = math.inf, low + (old - low) * math.exp(margin)
        margin -= decay(values) * size * (new - old)
    else:
        high = time[parent]
        # About the width that the mutations on the neighbouring branches leave.
        reach = 2.5 * math.sqrt((1 + values.omega) / firmness / (size - 1)) / values.rate
        if 2 * reach > high - low:
            new = low + (high - low) * rng.random()
        else:
            new = old + reach * (2 * rng.random() - 1)
            new = 2 * low - new if new < low else min(new, 2 * high - new)
        margin = resized(values, nodes[node].mutations, high - old, high - new)
        margin -= decay(values) * (size - 1) * (new - old)
    if not low < new < high:
        return
    child = nodes[node].child
    while child != NONE:
        margin += resized(values, nodes[child].mutations, old - time[child], new - time[child])
        child = nodes[child].next
    source, last = nodes[node].event, locate(line, new)
    lineages = line.lineages[last] + (size - 1) * (last >= source)
    margin += log_event(chain, lineages, size, new) + rng.standard_exponential()
    margin -= log_event(chain, line.lineages[source - 1], size, old)
    if affordable(line, chain.now.rates, source, last, new, size - 1, margin):
        move_event(line, nodes, node, last, new, size - 1)
        time[node] = new


@kernel
def move_tips(chain: Chain, rng: np.random.Generator) -> None:
    for which in range(len(chain.loose)):
        _move_tip(chain, which, rng)


@inlined
def _move_tip(chain: Chain, which: int, rng: np.random.Generator) -> None:
    nodes, time, line, values = chain.nodes, chain.now.time, chain.line, chain.now.values[0]
    tip = chain.loose[which]
    above, old, low = time[nodes[tip].parent], time[tip], chain.bounds[which, 0]
    new = low + (min(chain.bounds[which, 1], above) - low) * rng.random()
    if not new < above:
        return
    margin = resized(values, nodes[tip].mutations, above - old, above - new)
    margin += decay(values) * (new - old) + rng.standard_exponential()
    last = locate(line, new)
    if affordable(line, chain.now.rates, nodes[tip].event, last, new, -1, margin):
        move_event(line, nodes, tip, last, new, -1)
        time[tip] = new
