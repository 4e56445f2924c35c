"""Prune a subtree and regraft it within its zone: onto a merger, or onto a branch as a new one.

Both directions pick their target among the members that are left after pruning, so only the
choice of the subtree depends on the number of mergers.

A near regraft joins a pair's merger to the one just above or below it, or undoes that. In a large
zone a random target is seldom so close, and the number of mergers would change slowly.
"""

import math

import numpy as np

from .arithmetic import pick
from .clock import also_resized, decay, margin_of, resized
from .coalescent import log_merger_rate
from .compiled import inlined, kernel
from .links import attach, detach, new_node, other_child, release, sibling, take_place
from .state import NONE, Array, Chain
from .timeline import affordable, carry, insert, locate
from .zones import crown, join, leave

_FEW = 2  # Of mutations on a branch, up to which a cut is proposed anywhere alike.
_KEEN = 3  # Two pairs seldom join as α nears 2, so they try with a chance of this times 2 - α.


@inlined
def _reach(chain: Chain, mutations: int, low: float) -> float:
    """The mean height of a proposed root above `low`."""
    now = chain.now
    cell = int(min(low / chain.settings[0].width, len(now.walk) - 1.0))
    speed = math.exp(now.walk[cell] + now.offset[cell])
    return float((1 + mutations / 2) / (speed + 2 * now.values[0].rate))


@inlined
def _cut(
    values: Array, mutations: int, on_top: bool, bottom: float, low: float, high: float, time: float
) -> tuple[float, float]:
    """The likelihood gained by cutting a branch at `time`, over that time's proposal density.

    The branch's mutations stay outside the zone, so the proposal keeps away from their end.
    """
    part, room = (high - time, high - time) if on_top else (time - bottom, time - low)
    odds, gain = resized(values, mutations, high - bottom, part)
    if mutations > _FEW:
        power = mutations / (1 + values.omega)
        odds, gain = odds / (1 + power), gain - power * math.log(room / (high - low))
    return odds * (high - low), gain


@kernel
def regraft_all(chain: Chain, quick: bool, rng: np.random.Generator) -> None:
    plan, values = chain.plan[0], chain.now.values[0]
    fall, far, near = decay(values), plan.regrafts * (not quick), plan.joins * (values.alpha < 2)
    for index in range(chain.settings[0].zones):
        zone = chain.zones.table[index]
        for turn in range((far + near) * (zone.leaves - 2)):
            _regraft(chain, zone, turn >= far * (zone.leaves - 2), fall, rng)


@inlined
def _regraft(chain: Chain, zone: Array, near: bool, fall: float, rng: np.random.Generator) -> None:
    nodes, time, line, rates = chain.nodes, chain.now.time, chain.line, chain.now.rates
    members, values, count = chain.zones.members, chain.now.values[0], zone.count
    seat, coin = pick(rng, count)
    pruned = members[zone.start + seat]
    if pruned == zone.top:
        return
    parent, floor, own = nodes[pruned].parent, time[pruned], nodes[pruned].mutations
    size, old = nodes[parent].size, time[parent]
    # A parent of two goes with the pruned subtree, and the sibling's branch takes its place.
    heir = sibling(nodes, pruned) if size == 2 else NONE
    top = heir if size == 2 and parent == zone.top else zone.top
    if top == heir and (nodes[heir].size == 0 or nodes[heir].mutations):
        return
    # Any of a merger's children leads to it, but for the one way between it and a pair above.
    one_way, (seat, share) = near and coin < 0.5, pick(rng, count - (size == 2))
    if not near:
        target = members[zone.start + seat]
        if size == 2 and target == parent:
            target = members[zone.start + count - 1]
    elif size > 2:
        target = parent if one_way else other_child(nodes, pruned, 2 * coin - 1)
    elif not one_way:
        target = heir
    elif nodes[heir].size and not nodes[heir].mutations:
        target = nodes[heir].child
    else:
        return
    above = nodes[parent].parent if target == heir else nodes[target].parent
    if target == pruned or (above != NONE and time[above] <= floor):
        return

    source, keen = nodes[parent].event, min(_KEEN * (2 - values.alpha), 1.0)
    onto_merger = size == 2 if near else values.alpha < 2 and coin < 0.5
    if onto_merger:
        if target == top or above == parent:
            return
        new, joined, event = time[above], nodes[above].size, nodes[above].event
        if size + joined == 4 and share >= keen:
            return
        later = event > source
        last, lineages = event - later, line.lineages[event - 1]
        gain = log_merger_rate(rates, lineages + later, joined + 1)
        gain -= log_merger_rate(rates, lineages, joined)
        odds = (1.0 if one_way else 1 / joined) / (keen if size + joined == 4 else 1.0)
    else:
        low = max(floor, time[target])
        if above == NONE:
            odds = _reach(chain, own, low)
            new = low - odds * math.log(1 - share)
            gain = (new - low) / odds - fall * (new - time[target])
        else:
            high, mutations = time[above], nodes[zone.top if target == top else target].mutations
            if mutations > _FEW:
                share **= 1 / (1 + mutations / (1 + values.omega))
            new = high - (high - low) * share if target == top else low + (high - low) * share
            if not new < high:
                return
            odds, gain = _cut(values, mutations, target == top, time[target], low, high, new)
        if not low < new < math.inf:
            return
        last = locate(line.time, new)
        later = last >= source
        odds, gain = (
            odds * line.speed[last],
            gain + log_merger_rate(rates, line.lineages[last] + later, 2),
        )

    lineages = line.lineages[source - 1]
    gain -= log_merger_rate(rates, lineages, size) + fall * (new - old)
    if size > 2:
        odds *= 1 if one_way else size - 1
        gain += log_merger_rate(rates, lineages - 1 + later, size - 1)
    else:
        low, grandparent = max(floor, time[heir]), nodes[parent].parent
        if grandparent == NONE:
            factor = _reach(chain, own, low)
            power = (old - low) / factor - fall * (old - time[heir])
        else:
            mutations, high = nodes[zone.top if heir == top else heir].mutations, time[grandparent]
            factor, power = _cut(values, mutations, heir == top, time[heir], low, high, old)
        odds, gain = odds / (factor * line.speed[source]), gain - power
    if onto_merger == (size == 2):
        odds *= count / (count - 1 if onto_merger else count + 1)
        odds *= keen if size == 3 else 1.0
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
