"""Prune a subtree and regraft it within its zone: onto a merger, or onto a branch as a new one."""

import math

import numpy as np

from .clock import also_resized, margin_of, resized
from .coalescent import log_merger_rate
from .compiled import inlined
from .guide import age_of, cell_of, density_at, mass_at
from .links import attach, detach, new_node, release, sibling, take_place
from .state import NONE, Array, Chain
from .timeline import affordable, carry, insert, locate
from .zones import crown, join, leave

_FEW = 2  # Of mutations on a branch, up to which a cut is drawn from the guide.


@inlined
def _reach(chain: Chain, mutations: int, low: float) -> float:
    """The mean height of a proposed root above `low`."""
    now, cell = chain.now, cell_of(chain, low)
    speed = math.exp(now.walk[cell] + now.offset[cell])
    return float((1 + mutations / 2) / (speed + 2 * now.values[0].rate))


@inlined
def _cut(
    chain: Chain, mutations: int, on_top: bool, bottom: float, low: float, high: float, time: float
) -> tuple[float, float]:
    """The likelihood gained by cutting a branch at `time`, over that time's proposal density.

    The branch's mutations stay outside the zone, so the proposal keeps away from their end.
    """
    part, room = (high - time, high - time) if on_top else (time - bottom, time - low)
    values = chain.now.values[0]
    odds, gain = resized(values, mutations, high - bottom, part)
    if mutations <= _FEW:
        return odds * (mass_at(chain, high) - mass_at(chain, low)) / density_at(chain, time), gain
    power = mutations / (1 + values.omega)
    return odds * (high - low) / (1 + power), gain - power * math.log(room / (high - low))


@inlined
def regraft(
    chain: Chain,
    zone: Array,
    pruned: int,
    target: int,
    onto_merger: bool,
    odds: float,
    fall: float,
    rng: np.random.Generator,
) -> None:
    """Onto the branch above `target`, or the merger that ends it.

    `odds` is the chance of choosing the way back, over that of this choice.
    """
    nodes, time, line, rates = chain.nodes, chain.now.time, chain.line, chain.now.rates
    parent, floor, own = nodes[pruned].parent, time[pruned], nodes[pruned].mutations
    size, old, values = nodes[parent].size, time[parent], chain.now.values[0]
    # A parent of two goes with the pruned subtree, and the sibling's branch takes its place.
    heir = sibling(nodes, pruned) if size == 2 else NONE
    top = heir if size == 2 and parent == zone.top else zone.top
    if top == heir and (nodes[heir].size == 0 or nodes[heir].mutations):
        return
    above, source = nodes[parent if target == heir else target].parent, nodes[parent].event
    if target == pruned or (above != NONE and time[above] <= floor):
        return

    if onto_merger:
        if target == top or above == parent:
            return
        new, joined, event = time[above], nodes[above].size, nodes[above].event
        later = event > source
        last, lineages = event - later, line.lineages[event - 1]
        gain = log_merger_rate(rates, lineages + later, joined + 1)
        gain -= log_merger_rate(rates, lineages, joined)
    else:
        low, share = max(floor, time[target]), rng.random()
        if above == NONE:
            factor = _reach(chain, own, low)
            new = low - factor * math.log(1 - share)
            gain = (new - low) / factor - fall * (new - time[target])
        else:
            high, mutations = time[above], nodes[zone.top if target == top else target].mutations
            if mutations > _FEW:
                share **= 1 / (1 + mutations / (1 + values.omega))
                new = high - (high - low) * share if target == top else low + (high - low) * share
            else:
                mass = mass_at(chain, low)
                new = age_of(chain, mass + (mass_at(chain, high) - mass) * share, low)[0]
            if not low < new < high:
                return
            factor, gain = _cut(chain, mutations, target == top, time[target], low, high, new)
        if not low < new < math.inf:
            return
        last = locate(line.time, new)
        later = last >= source
        odds *= factor * line.speed[last]
        gain += log_merger_rate(rates, line.lineages[last] + later, 2)

    lineages = line.lineages[source - 1]
    gain -= log_merger_rate(rates, lineages, size) + fall * (new - old)
    if size > 2:
        gain += log_merger_rate(rates, lineages - 1 + later, size - 1)
    else:
        low, grandparent = max(floor, time[heir]), nodes[parent].parent
        if grandparent == NONE:
            factor = _reach(chain, own, low)
            power = (old - low) / factor - fall * (old - time[heir])
        else:
            mutations, high = nodes[zone.top if heir == top else heir].mutations, time[grandparent]
            factor, power = _cut(chain, mutations, heir == top, time[heir], low, high, old)
        odds, gain = odds / (factor * line.speed[source]), gain - power
    odds, gain = also_resized(odds, gain, values, own, old - floor, new - floor)
    if affordable(line, rates, source, last, new, 1, margin_of(odds, gain, rng)):
        _rewire(chain, zone, pruned, above if onto_merger else NONE, target, last, new)


@inlined
def _rewire(
    chain: Chain, zone: Array, pruned: int, merger: int, branch: int, last: int, time: float
) -> None:
    """Regraft onto `merger`, or if there is none, onto `branch` at `time`."""
    nodes, line, members, settings = chain.nodes, chain.line, chain.zones.members, chain.settings[0]
    parent, fresh = nodes[pruned].parent, merger == NONE
    if fresh:
        merger = new_node(nodes, settings)
        chain.now.time[merger], nodes[merger].zone = time, nodes[parent].zone
        insert(line, nodes, last, time, merger)
    carry(line, nodes[parent].event, nodes[merger].event, 1)
    detach(nodes, pruned)
    if nodes[parent].size == 1:
        heir = nodes[parent].child
        if parent == zone.top:
            crown(nodes, zone, members, heir)
        detach(nodes, heir)
        take_place(nodes, settings, heir, parent)
        line.what[nodes[parent].event] = NONE
        leave(nodes, zone, members, parent)
        release(nodes, settings, parent)
    if fresh:
        take_place(nodes, settings, merger, branch)
        attach(nodes, branch, merger)
        join(nodes, zone, members, merger)
        if branch == zone.top:
            crown(nodes, zone, members, merger)
    attach(nodes, pruned, merger)
