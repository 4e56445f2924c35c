"""Moves of the root, when the data are an unrooted tree.

The two branches of a binary root are one branch of the data. The state holds how its mutations
fall on either side, and summed over that they have the likelihood of one branch.
"""

import numpy as np

from .changes import pour_any
from .clock import also_resized, margin_of, resized
from .compiled import kernel
from .links import attach, detach, sibling
from .state import Chain


@kernel
def move_root(chain: Chain, rng: np.random.Generator) -> None:
    """Try the root one branch further towards its older child, then share out its mutations."""
    nodes, time, values = chain.nodes, chain.now.time, chain.now.values[0]
    root, changes, pool = chain.settings[0].root, chain.genomes.changes, len(nodes) - 1
    if nodes[root].size > 2:
        return
    older = nodes[root].child
    other = sibling(nodes, older)
    if time[other] > time[older]:
        older, other = other, older
    both = nodes[older].mutations + nodes[other].mutations
    if nodes[older].size:
        lifted = nodes[older].child
        for _ in range(int(rng.random() * nodes[older].size)):
            lifted = nodes[lifted].next
        # The events keep their times and sizes, so the coalescent's density is unchanged.
        detour = 2 * (time[root] - time[older])
        down, up = time[older] - time[other], time[older] - time[lifted]
        odds, gain = resized(values, both, down + detour, down)
        odds, gain = also_resized(odds, gain, values, nodes[lifted].mutations, up, up + detour)
        if down > 0 and margin_of(odds, gain, rng) > 0:
            detach(nodes, other)
            attach(nodes, other, older)
            detach(nodes, lifted)
            attach(nodes, lifted, root)
            pour_any(nodes, changes, older, other, nodes[older].mutations, rng)
            nodes[older].mutations, nodes[other].mutations = 0, both
            both, other = nodes[lifted].mutations, lifted
    # Pólya's urn gives the beta-binomial share of two negative binomial counts.
    near, far = values.rate * (time[root] - time[older]), values.rate * (time[root] - time[other])
    share = 0
    for drawn in range(both):
        share += rng.random() * (near + far + drawn * values.omega) < near + share * values.omega
    for child in (older, other):
        pour_any(nodes, changes, child, pool, nodes[child].mutations, rng)
    nodes[older].mutations, nodes[other].mutations = share, both - share
    for child in (older, other):
        pour_any(nodes, changes, pool, child, nodes[child].mutations, rng)
