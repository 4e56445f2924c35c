"""Joins a pair's merger to the one just above or below it, or splits a pair from a larger merger.

These are the regrafts that change the number of mergers most often, which α waits for. A merger of
k lineages holds k - 1 of its zone's turns, dealt at random, and a turn goes with its pair. So each
turn comes once in a pass, where random picks would miss some and undo others.
"""

import math

import numpy as np

from .arithmetic import pick
from .clock import decay
from .compiled import inlined, kernel
from .guide import cell_of
from .links import other_child
from .regraft import regraft
from .state import NONE, Array, Chain

_LARGE = 5  # A larger merger tries only about so many splits, since few pairs stand ready to join.


@kernel
def join_all(chain: Chain, rng: np.random.Generator) -> None:
    nodes, members, turns = chain.nodes, chain.zones.members, chain.queue
    fall = decay(chain.now.values[0])
    ahead = rng.random()  # Drawn a turn early, it is ready when a branch has been mispredicted.
    for index in range(chain.settings[0].zones):
        zone, left = chain.zones.table[index], 0
        if zone.leaves == 2:
            continue
        for seat in range(zone.start + zone.leaves, zone.start + zone.count):
            merger = turns[left] = members[seat]
            for more in range(1, nodes[merger].size - 1):
                turns[left + more] = merger
            left += nodes[merger].size - 1
        while left:
            (at, chance), ahead, left = pick(ahead, left), rng.random(), left - 1
            merger, turns[at] = turns[at], turns[left]
            is_pair = nodes[merger].size == 2
            if is_pair:
                pruned, target, odds = _join(chain, zone, merger, chance)
            else:
                pruned, target, odds = _split(chain, zone, merger, chance)
            if odds:
                regraft(chain, zone, pruned, target, is_pair, odds, fall, rng)


@inlined
def _ways(size: int) -> float:
    """The chance of a split, times the turns that could make it. It is the same up and down."""
    return 2 * (size - 1) * min(size, _LARGE) / (size * size * (size + 1))


@inlined
def _keenness(chain: Chain, merger: int, size: int, room: float, both_ways: bool) -> float:
    """The chance that a pair with this room for its age tries to make the merger this large.

    It is a few times the odds that the try succeeds, so few are wasted.
    """
    values, usual = chain.now.values[0], chain.guide[cell_of(chain, chain.now.time[merger])]
    speed = chain.line.speed[chain.nodes[merger].event]
    crowding = (1 / room + values.rate) / (speed * chain.now.rates[usual.lineages].total_step)
    return float(min(1 - both_ways / 2, _ways(size) * (size - 1 - values.alpha) * (3 + crowding)))


@inlined
def _ceiling(chain: Chain, merger: int) -> float:
    parent = chain.nodes[merger].parent
    return math.inf if parent == NONE else float(chain.now.time[parent])


@inlined
def _is_inner(node: Array) -> bool:
    """Whether it is a merger of its parent's zone."""
    return bool((node.size > 0) & (node.mutations == 0))


@inlined
def _join(chain: Chain, zone: Array, pair: int, chance: float) -> tuple[int, int, float]:
    """What to prune, its target, and the odds of the way back; which are 0 for no try."""
    nodes, time = chain.nodes, chain.now.time
    one = nodes[pair].child
    other = nodes[one].next
    older = one if time[one] > time[other] else other
    may_rise, may_sink = pair != zone.top, _is_inner(nodes[older])
    if not may_rise | may_sink:
        return NONE, NONE, 0.0
    both_ways = may_rise & may_sink
    share = chance - 0.5 * (both_ways & (chance >= 0.5))
    merger = nodes[pair].parent if may_rise & (share == chance) else older
    size = nodes[merger].size + 1
    keenness = _keenness(chain, merger, size, _ceiling(chain, pair) - time[older], both_ways)
    if share >= keenness:
        return NONE, NONE, 0.0
    if merger == older:
        return one + other - older, nodes[older].child, _ways(size) / keenness
    pruned = one if share < keenness / 2 else other
    return pruned, one + other - pruned, _ways(size) / keenness


@inlined
def _split(chain: Chain, zone: Array, merger: int, chance: float) -> tuple[int, int, float]:
    """The same, for one child that goes above the merger or two that go below."""
    nodes, time, size = chain.nodes, chain.now.time, chain.nodes[merger].size
    chance *= max(size / _LARGE, 1)
    if chance >= 1:
        return NONE, NONE, 0.0
    (place, chance), pruned = pick(chance, size), nodes[merger].child
    for _ in range(place):
        pruned = nodes[pruned].next
    way, chance = pick(chance, size + 1)
    if way < 2:
        target, both_ways = merger, merger != zone.top
        room = _ceiling(chain, merger) - time[merger]
    else:
        target = other_child(nodes, pruned, chance)
        older = pruned if time[pruned] > time[target] else target
        room, both_ways = time[merger] - time[older], _is_inner(nodes[older])
    return pruned, target, _keenness(chain, merger, size, room, both_ways) / _ways(size)
