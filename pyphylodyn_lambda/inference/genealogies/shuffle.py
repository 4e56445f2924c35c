"""Deals each zone's lineages anew among its mergers, which keep their ages and sizes.

The coalescent is exchangeable, so only the mutations have a say. Without them one pass gives a
topology that is independent of the last, at a small part of what regrafts would cost.
"""

import math

import numpy as np

from .arithmetic import pick
from .clock import also_resized, resized
from .compiled import inlined, kernel
from .links import attach
from .state import NONE, SAMPLE, Chain


@inlined
def _open(chain: Chain, node: int) -> None:
    """The branch above the node becomes a slot that any lineage of its zone may take."""
    this, (table, _, slots, waiting) = chain.nodes[node], chain.zones
    slot, zone = slots[node], table[chain.nodes[this.parent].zone]
    if zone.leaves == 2:
        return
    slot.holder, slot.next, slot.end = node, this.next, chain.now.time[this.parent]
    slot.seat, waiting[zone.start + zone.open] = zone.start + zone.open, node
    zone.open += 1


@inlined
def _close(chain: Chain, merger: int, rng: np.random.Generator) -> None:
    """Fill each of its slots by one step of Fisher and Yates's shuffle, under Metropolis's rule."""
    nodes, time, values = chain.nodes, chain.now.time, chain.now.values[0]
    table, _, slots, waiting = chain.zones
    zone, at = table[nodes[merger].zone], nodes[merger].child
    if zone.leaves == 2:
        return
    nodes[merger].child, nodes[merger].size = NONE, 0
    while at != NONE:
        slot, (seat, chance) = slots[at], pick(rng.random(), zone.open)
        other = slots[waiting[zone.start + seat]]
        own, new = slot.holder, other.holder
        if nodes[own].mutations | nodes[new].mutations:
            born, count = time[own], nodes[own].mutations
            odds, gain = resized(values, count, slot.end - born, other.end - born)
            born, count = time[new], nodes[new].mutations
            odds, gain = also_resized(odds, gain, values, count, other.end - born, slot.end - born)
            if not chance < (odds * math.exp(gain) if gain else odds):
                own, new = new, own
        own, other.holder = new, own
        attach(nodes, own, merger)
        zone.open -= 1
        last = waiting[zone.start + zone.open]
        waiting[slot.seat], slots[last].seat, at = last, slot.seat, slot.next


@kernel
def shuffle(chain: Chain, rng: np.random.Generator) -> None:
    line, settings, fixed = chain.line, chain.settings[0], 0
    for at in range(1, len(line.what) - 1):
        what = line.what[at]
        if what == SAMPLE:
            for _ in range(line.lineages[at] - line.lineages[at - 1]):
                _open(chain, chain.fixed[fixed])
                fixed += 1
        elif what >= 0:
            if what >= settings.tips:
                _close(chain, what, rng)
            if what != settings.root:
                _open(chain, what)
