"""Maps of all the mergers' ages at once, into the trial. Each gives its log Jacobian."""

import math

from .compiled import inlined, kernel
from .state import NONE, Array, Chain

_BARE = 0.02
"""How far a branch without mutations may give, where one with m gives by m."""


@kernel
def list_oldest_tips(chain: Chain) -> None:
    oldest = chain.oldest_tips
    for node in range(chain.settings[0].tips, len(oldest)):
        oldest[node] = 0.0
    for tip in range(chain.settings[0].tips):
        parent = chain.nodes[tip].parent
        oldest[parent] = max(oldest[parent], chain.now.time[tip])


@kernel
def stretch(chain: Chain, step: float, at_tips: bool) -> float:
    """Scale each merger's distance from its oldest child; `at_tips`, by its share of tips."""
    order, old, new = chain.now.order, chain.now.time, chain.trial.time
    below, moved, factor = chain.by_node[0], chain.by_node[1], math.exp(step)
    nodes, powers = chain.nodes, 0.0
    for node in range(len(below)):
        moved[node] = below[node] = chain.oldest_tips[node]
    for place in range(order[-1]):
        node, power = order[place], 1.0
        if at_tips:
            tips, child = 0, nodes[node].child
            while child != NONE:
                tips, child = tips + (nodes[child].size == 0), nodes[child].next
            power = tips / nodes[node].size
            factor = math.exp(step * power)
        powers += power
        new[node] = moved[node] + factor * (old[node] - below[node])
        parent = max(chain.nodes[node].parent, 0)
        below[parent], moved[parent] = max(below[parent], old[node]), max(moved[parent], new[node])
    return powers * step


@kernel
def tips_length(chain: Chain, time: Array) -> float:
    total = 0.0
    for tip in range(chain.settings[0].tips):
        total += time[chain.nodes[tip].parent] - time[tip]
    return total


@kernel
def lift(chain: Chain, step: float) -> float:
    """Move the root, and keep each merger at its share of the way from its parent to its tips.

    This shifts all the deep mergers of a star-like tree together, which a stretch does not.
    """
    order, old, new, nodes = chain.now.order, chain.now.time, chain.trial.time, chain.nodes
    floor = chain.by_node[0]
    for node in range(len(floor)):
        floor[node] = chain.oldest_tips[node]
    for place in range(order[-1] - 1):
        parent = nodes[order[place]].parent
        floor[parent] = max(floor[parent], floor[order[place]])
    root = order[order[-1] - 1]
    new[root] = floor[root] + (old[root] - floor[root]) * math.exp(step)
    jacobian, product = step, 1.0
    for place in range(order[-1] - 2, -1, -1):
        node = order[place]
        factor = (new[nodes[node].parent] - floor[node]) / (old[nodes[node].parent] - floor[node])
        new[node] = floor[node] + factor * (old[node] - floor[node])
        product *= factor
        if not 1e-150 < product < 1e150:
            jacobian, product = jacobian + math.log(product), 1.0
    return jacobian + math.log(product)


@inlined
def sort_by(keys: Array, order: Array, first: int) -> None:
    """From the `first` place on, by insertion, since the mergers have hardly moved."""
    highest = -math.inf
    for place in range(first, order[-1]):
        node, at = order[place], place
        if keys[node] < highest:
            while at > first and keys[order[at - 1]] > keys[node]:
                order[at], at = order[at - 1], at - 1
            order[at] = node
        highest = max(highest, keys[node])


@kernel
def sort_trial(chain: Chain) -> bool:
    """Order the trial's mergers. Refuses a branch of no length."""
    time, nodes = chain.trial.time, chain.nodes
    sort_by(time, chain.trial.order, 0)
    for node in range(len(nodes) - 1):
        if nodes[node].parent >= 0 and not time[node] < time[nodes[node].parent] < 1e100:
            return False
    return True


@kernel
def swing(chain: Chain, step: float) -> float:
    """Scale the mergers' ages about the pivots that they would swing on as the rate changes.

    With the branches as springs that give by their mutations, the pivots are where the tips' ages
    alone would hold the mergers. No other change of ages follows the rate at less cost, which is
    what a tree with many mutations a branch needs.
    """
    order, nodes, old, new = chain.now.order, chain.nodes, chain.now.time, chain.trial.time
    hold, pivot, tips = chain.by_node[0], chain.by_node[1], chain.settings[0].tips
    for node in range(tips, len(hold)):
        hold[node] = pivot[node] = 0.0
    for tip in range(tips):
        spring = 1 / (nodes[tip].mutations + _BARE)
        hold[nodes[tip].parent] += spring
        pivot[nodes[tip].parent] += spring * old[tip]
    for place in range(order[-1] - 1):
        node = order[place]
        passed = 1 / (1 + hold[node] * (nodes[node].mutations + _BARE))
        hold[nodes[node].parent] += passed * hold[node]
        pivot[nodes[node].parent] += passed * pivot[node]
    factor = math.exp(step)
    for place in range(order[-1] - 1, -1, -1):
        node = order[place]
        spring = (place < order[-1] - 1) / (nodes[node].mutations + _BARE)
        pivot[node] = (pivot[node] + spring * pivot[max(nodes[node].parent, 0)]) / (
            hold[node] + spring
        )
        new[node] = pivot[node] + factor * (old[node] - pivot[node])
    return float(order[-1] * step)
