"""Prune a subtree and regraft it on any branch of the tree, across mutations.

The subtree keeps its sequences where it has read them, so its own branch gains or loses each change
that it crosses. One scan counts what each likely place would cost, and the place is drawn by that
cost among the branches that pass through a new age.
"""

import math

import numpy as np

from .changes import alter, has_room, is_read, pour
from .clock import log_branch
from .compiled import inlined, kernel
from .links import attach, detach, sibling, take_place
from .state import NONE, Array, Chain, Genomes
from .timeline import affordable, locate, move_event, moved_rate

_SLACK = 1.0  # The least. One scan in a hundred has ten times as much.
_DULL = 0.05  # How often a subtree is tried that has no likely place outside its zone.


@inlined
def _is_odd(genomes: Genomes, key: int) -> int:
    """Whether the subtree's branch would have this change, from where the scan stands."""
    return int(genomes.sites[key >> 2].odd >> (key & 3) & 1)


@inlined
def _turn(genomes: Genomes, key: int) -> int:
    """Gives the rise in the number of the branch's changes."""
    genomes.sites[key >> 2].odd ^= 1 << (key & 3)
    return 2 * _is_odd(genomes, key) - 1


@kernel
def _pass(
    nodes: Array, genomes: Genomes, pruned: int, node: int, part: bool, logged: int
) -> tuple[int, int]:
    """Cross a branch, or the `part` above. Gives the rise in cost, and the length of the path.

    The keys are added to the path unless `logged`, its length so far, is NONE.
    """
    changes, rise, at = genomes.changes, 0, nodes[node].bag
    while at != NONE:
        key = changes[at].key
        if (changes[at].above or not part) and is_read(nodes, genomes, pruned, key):
            rise += _turn(genomes, key)
            if logged != NONE:
                genomes.path[logged], logged = key, logged + 1
        at = changes[at].next
    return rise, logged


@kernel
def _climb(nodes: Array, genomes: Genomes, pruned: int, node: int, logged: int) -> tuple[int, int]:
    """Cross all between a node and the root."""
    cost = 0
    while nodes[node].parent != NONE:
        rise, logged = _pass(nodes, genomes, pruned, node, False, logged)
        cost, node = cost + rise, nodes[node].parent
    return cost, logged


@kernel
def _scan(
    nodes: Array,
    time: Array,
    genomes: Genomes,
    pruned: int,
    root: int,
    cost: int,
    low: float,
    high: float,
    slack: float,
) -> int:
    """List the branches that reach between two ages, from the root and back; gives their number.

    It goes no further down where the cost has risen by more than `slack` from its least on the way.
    """
    changes, node, found, least = genomes.changes, nodes[root].child, 0, genomes.work
    least[root, 0] = cost
    while True:
        place, at = genomes.places[found], nodes[node].bag
        place.node, place.cost, place.adds, place.removes = node, cost, 0, 0
        while at != NONE:
            if is_read(nodes, genomes, pruned, changes[at].key):
                odd = _is_odd(genomes, changes[at].key)
                place.adds, place.removes = place.adds + 1 - odd, place.removes + odd
            at = changes[at].next
        found += time[node] < high
        below, best = cost + place.adds - place.removes, least[nodes[node].parent, 0]
        if nodes[node].size and time[node] > low and below <= best + slack:
            cost += _pass(nodes, genomes, pruned, node, False, NONE)[0]
            least[node, 0] = min(best, cost)
            node = nodes[node].child
            continue
        while nodes[node].next == NONE:
            node = nodes[node].parent
            if node == root:
                return int(found)
            cost += _pass(nodes, genomes, pruned, node, False, NONE)[0]
        node = nodes[node].next


@inlined
def _upper(nodes: Array, time: Array, node: int, age: float) -> float:
    """The share of a branch that lies above an age."""
    top = time[nodes[node].parent]
    return float((top - age) / (top - time[node]))


@kernel
def _weigh(nodes: Array, time: Array, places: Array, found: int, age: float, odds: float) -> float:
    """Set each place's chance at this age, where a change has these `odds`. Gives the log sum."""
    best, log_odds, total = -math.inf, math.log(odds), 0.0
    for at in range(found):
        place = places[at]
        upper = _upper(nodes, time, place.node, age)
        place.weight = place.cost * log_odds if 0 < upper < 1 else -math.inf
        if 0 < upper < 1 and place.adds:
            place.weight += place.adds * math.log(1 - upper + upper * odds)
        if 0 < upper < 1 and place.removes:
            place.weight += place.removes * math.log(1 - upper + upper / odds)
        best = max(best, place.weight)
    for at in range(found):
        gap = places[at].weight - best
        places[at].weight = math.exp(gap) if gap > -60 else 0.0
        total += places[at].weight
    for at in range(found):
        places[at].weight /= total
    return best + math.log(total)


@kernel
def _split(
    nodes: Array,
    genomes: Genomes,
    pruned: int,
    node: int,
    upper: float,
    odds: float,
    fresh: bool,
    rng: np.random.Generator,
) -> tuple[float, int]:
    """The log weight of the changes above the cut, and their number. `fresh` draws them."""
    changes, total, count, at = genomes.changes, 0.0, 0, nodes[node].bag
    while at != NONE:
        weight, key = upper, changes[at].key
        if is_read(nodes, genomes, pruned, key):
            weight *= 1 / odds if _is_odd(genomes, key) else odds
        if fresh:
            changes[at].above = rng.random() * (weight + 1 - upper) < weight
        total += math.log(weight if changes[at].above else 1 - upper)
        count, at = count + changes[at].above, changes[at].next
    return total, count


@inlined
def _mark(nodes: Array, changes: Array, node: int, first: int) -> None:
    """The first so many of a branch's changes lie above."""
    at = nodes[node].bag
    while at != NONE:
        changes[at].above, first, at = first > 0, first - 1, changes[at].next


@inlined
def _turn_own(nodes: Array, genomes: Genomes, pruned: int) -> None:
    at = nodes[pruned].bag
    while at != NONE:
        _turn(genomes, genomes.changes[at].key)
        at = genomes.changes[at].next


@inlined
def _interest(nodes: Array, genomes: Genomes, node: int) -> float:
    if not nodes[node].size and genomes.offsets[node + 1] > genomes.offsets[node]:
        return 1.0
    at = nodes[node].bag
    while at != NONE:
        if genomes.sites[genomes.changes[at].key >> 2].hits > 1:
            return 1.0
        at = genomes.changes[at].next
    return 4 * _DULL if genomes.evolution[0].patchy else _DULL


@inlined
def _hang(chain: Chain, merger: int, branch: int) -> None:
    nodes = chain.nodes
    nodes[merger].mutations = pour(nodes, chain.genomes.changes, branch, merger)
    nodes[branch].mutations -= nodes[merger].mutations
    take_place(nodes, chain.settings[0], merger, branch)
    attach(nodes, branch, merger)


@inlined
def _cut(chain: Chain, node: int, age: float, above: int) -> float:
    """The clock's gain from cutting a branch at an age, with so many changes above."""
    nodes, time, values = chain.nodes, chain.now.time, chain.now.values[0]
    count, top, on_tip = nodes[node].mutations, time[nodes[node].parent], nodes[node].size == 0
    gain = log_branch(values, count - above, age - time[node], on_tip)
    gain += log_branch(values, above, top - age, False)
    return gain - log_branch(values, count, top - time[node], on_tip)


@inlined
def _cross(chain: Chain, pruned: int, new: float, gain: float, rng: np.random.Generator) -> None:
    nodes, time, genomes, line = chain.nodes, chain.now.time, chain.genomes, chain.line
    values, evolution, changes = chain.now.values[0], genomes.evolution[0], genomes.changes
    merger, heir, on_tip = nodes[pruned].parent, sibling(nodes, pruned), nodes[pruned].size == 0
    old, floor, own = time[merger], time[pruned], nodes[pruned].mutations
    _mark(nodes, changes, heir, 0)
    _mark(nodes, changes, merger, nodes[merger].mutations)
    above = pour(nodes, changes, merger, heir)
    nodes[heir].mutations += above
    detach(nodes, heir)
    take_place(nodes, chain.settings[0], heir, merger)

    # A typical change's odds. Nothing in them may depend on where the subtree is.
    others = evolution.changes - own
    share = 0.5 * (1 + evolution.spread * others / evolution.variable)
    share /= evolution.sites + evolution.spread * others
    extra = values.errors * on_tip + values.omega / 2
    old_odds = share * (values.rate * (old - floor) + extra)
    new_odds = share * (values.rate * (new - floor) + extra)

    _turn_own(nodes, genomes, pruned)
    rise, logged = _pass(nodes, genomes, pruned, heir, True, 0)
    upper = _upper(nodes, time, heir, old)
    gain += (own + rise) * math.log(old_odds)
    gain += _split(nodes, genomes, pruned, heir, upper, old_odds, False, rng)[0]
    gain -= _cut(chain, heir, old, above) + log_branch(values, own, old - floor, on_tip)
    more, logged = _climb(nodes, genomes, pruned, nodes[heir].parent, logged)
    root, places = chain.settings[0].root, genomes.places
    low, high, slack = min(old, new), max(old, new), _SLACK / math.sqrt(1 - rng.random())
    found = _scan(nodes, time, genomes, pruned, root, own + rise + more, low, high, slack)
    possible = False  # Unless the scan saw the old place, no move could lead back.
    for at in range(found):
        possible |= places[at].node == heir
    gain -= _weigh(nodes, time, places, found, old, old_odds)
    gain += _weigh(nodes, time, places, found, new, new_odds)
    at, left = 0, rng.random()
    while at < found - 1 and left >= places[at].weight:
        at, left = at + 1, left - places[at].weight
    target = places[at].node
    possible &= places[at].weight > 0
    if possible:
        logged = _climb(nodes, genomes, pruned, nodes[target].parent, logged)[1]
        upper = _upper(nodes, time, target, new)
        weight, count = _split(nodes, genomes, pruned, target, upper, new_odds, True, rng)
        gain += _cut(chain, target, new, count) - weight - places[at].cost * math.log(new_odds)
        logged = _pass(nodes, genomes, pruned, target, True, logged)[1]

    # What is still odd was crossed an odd number of times.
    _turn_own(nodes, genomes, pruned)
    crossed = 0
    for at in range(logged):
        key = genomes.path[at]
        if _is_odd(genomes, key):
            _turn(genomes, key)
            gain += alter(nodes, genomes, pruned, key, 0)
            genomes.path[crossed], crossed = key, crossed + 1
    gain += log_branch(values, nodes[pruned].mutations, new - floor, on_tip)
    gain += math.log(_interest(nodes, genomes, pruned)) + rng.standard_exponential()
    source, last = nodes[merger].event, locate(line.time, new)
    factor, power = moved_rate(line, chain.now.rates, source, last, 2)
    gain += math.log(factor) + power
    if possible and affordable(line, chain.now.rates, source, last, new, 1, gain):
        move_event(line, nodes, merger, last, new, 1)
        time[merger] = new
    else:
        for at in range(crossed):
            alter(nodes, genomes, pruned, genomes.path[at], 0)
        _mark(nodes, changes, heir, above)
        target = heir
    _hang(chain, merger, target)


@kernel
def cross(chain: Chain, pruned: int, rng: np.random.Generator) -> None:
    """Only a pair's merger below the root moves. The zones' moves lead to and from the others."""
    nodes, time, merger = chain.nodes, chain.now.time, chain.nodes[pruned].parent
    if merger == NONE or nodes[merger].size > 2 or nodes[merger].parent == NONE:
        return
    interest = _interest(nodes, chain.genomes, pruned)
    if rng.random() < interest and has_room(chain.genomes):
        step = 1.5 * rng.random() ** 2 * rng.standard_normal()
        new = time[pruned] + (time[merger] - time[pruned]) * math.exp(step)
        if time[pruned] < new < time[chain.settings[0].root]:
            _cross(chain, pruned, new, step - math.log(interest), rng)
