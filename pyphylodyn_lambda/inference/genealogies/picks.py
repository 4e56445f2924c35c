"""Regrafts of a random subtree to a random place in its zone.

The target is picked among the members that are left after pruning, in both directions, so only the
choice of the subtree depends on the number of mergers.
"""

import numpy as np

from .arithmetic import pick
from .clock import decay
from .compiled import inlined, kernel
from .links import sibling
from .regraft import regraft
from .state import NONE, Array, Chain

_KEEN = 3  # Two pairs seldom join as α nears 2, so they try with a chance of this times 2 - α.


@kernel
def regraft_all(chain: Chain, rng: np.random.Generator) -> None:
    fall, rounding, ahead = decay(chain.now.values[0]), rng.random(), rng.random()
    for index in range(chain.settings[0].zones):
        zone = chain.zones.table[index]
        for _ in range(int(chain.plan[0].regrafts * (zone.leaves - 2) + rounding)):
            chance, ahead = ahead, rng.random()
            _any(chain, zone, chance, fall, rng)


@inlined
def _any(chain: Chain, zone: Array, chance: float, fall: float, rng: np.random.Generator) -> None:
    nodes, members, count = chain.nodes, chain.zones.members, zone.count
    (seat, coin), alpha = pick(chance, count), chain.now.values[0].alpha
    pruned = members[zone.start + seat]
    if pruned == zone.top:
        return
    parent, keen = nodes[pruned].parent, min(_KEEN * (2 - alpha), 1.0)
    size, onto_merger = nodes[parent].size, alpha < 2 and coin < 0.5
    seat, share = pick(2 * coin - (coin >= 0.5), count - (size == 2))
    target, odds = members[zone.start + seat], size - 1.0  # Any child leads to its merger.
    if size == 2 and target == parent:
        target = members[zone.start + count - 1]
    if onto_merger:
        is_heir = size == 2 and target == sibling(nodes, pruned)
        above = nodes[parent if is_heir else target].parent
        if above == NONE or (size + nodes[above].size == 4 and share >= keen):
            return
        odds /= nodes[above].size * (keen if size + nodes[above].size == 4 else 1)
    if onto_merger == (size == 2):
        odds *= count / (count - 1 if onto_merger else count + 1) * (keen if size == 3 else 1.0)
    regraft(chain, zone, pruned, target, onto_merger, odds, fall, rng)
