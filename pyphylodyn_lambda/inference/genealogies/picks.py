"""Which regrafts to try.

A far one picks its target among the members that are left after pruning, in both directions, so
only the choice of the subtree depends on the number of mergers.

A near one joins a pair's merger to the one just above or below it, or undoes that. In a large zone
a random target is seldom so close, and the number of mergers would change slowly.
"""

import numpy as np

from .arithmetic import pick
from .clock import decay
from .compiled import inlined, kernel
from .links import other_child, sibling
from .regraft import regraft
from .state import NONE, Array, Chain

_KEEN = 3  # Two pairs seldom join as α nears 2, so they try with a chance of this times 2 - α.


@kernel
def regraft_all(chain: Chain, also_far: bool, rng: np.random.Generator) -> None:
    plan, values = chain.plan[0], chain.now.values[0]
    fall, far, near = decay(values), plan.regrafts * also_far, plan.joins * (values.alpha < 2)
    ahead = rng.random()  # Drawn a turn early, it is ready when a branch has been mispredicted.
    for index in range(chain.settings[0].zones):
        zone = chain.zones.table[index]
        for turn in range((far + near) * (zone.leaves - 2)):
            chance, ahead = ahead, rng.random()
            _any(chain, zone, turn >= far * (zone.leaves - 2), chance, fall, rng)


@inlined
def _any(
    chain: Chain, zone: Array, near: bool, chance: float, fall: float, rng: np.random.Generator
) -> None:
    nodes, members, count = chain.nodes, chain.zones.members, zone.count
    (seat, coin), alpha = pick(chance, count), chain.now.values[0].alpha
    pruned = members[zone.start + seat]
    if pruned == zone.top:
        return
    parent, keen = nodes[pruned].parent, min(_KEEN * (2 - alpha), 1.0)
    size, share = nodes[parent].size, 2 * coin - (coin >= 0.5)
    # Any of a merger's children leads to it, but for the one way between it and a pair above.
    one_way, onto_merger = near and coin < 0.5, size == 2 if near else alpha < 2 and coin < 0.5
    heir = sibling(nodes, pruned) if size == 2 else NONE
    if not near:
        seat, share = pick(share, count - (size == 2))
        target = members[zone.start + seat]
        if size == 2 and target == parent:
            target = members[zone.start + count - 1]
    elif size > 2:
        target = parent if one_way else other_child(nodes, pruned, share)
    elif not one_way:
        target = heir
    elif nodes[heir].size and not nodes[heir].mutations:
        target = nodes[heir].child
    else:
        return
    odds = 1.0 if one_way else size - 1.0
    if onto_merger:
        above = nodes[parent if target == heir else target].parent
        if above == NONE or (size + nodes[above].size == 4 and share >= keen):
            return
        odds /= (1 if one_way else nodes[above].size) * (
            keen if size + nodes[above].size == 4 else 1
        )
    if onto_merger == (size == 2):
        odds *= count / (count - 1 if onto_merger else count + 1) * (keen if size == 3 else 1.0)
    regraft(chain, zone, pruned, target, onto_merger, odds, fall, rng)
