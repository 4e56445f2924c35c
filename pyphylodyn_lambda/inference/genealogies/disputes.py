"""More moves near the tips of the clades on which the chains disagree.

Where sites conflict, the way between two likely clades leads over unlikely ones. It takes many
tries at a few nodes, which moves that are spread over the whole tree seldom reach.
"""

import numpy as np

from .arithmetic import pick
from .changes import has_room
from .compiled import inlined, kernel
from .crossing import cross
from .site_moves import flip
from .state import DISPUTE_STEPS, NONE, Chain

_FLIPS = 6  # After each crossing, which leaves the sequences within its subtree as they were.


@inlined
def _near(chain: Chain, least: int, rng: np.random.Generator) -> int:
    """An ancestor of a disputed tip. Its chance depends only on its subtree, which a move keeps."""
    at, share = pick(rng.random(), chain.disputed[-1])
    node: int = chain.disputed[at]
    for _ in range(least + int(share * DISPUTE_STEPS)):
        node = node if chain.nodes[node].parent == NONE else chain.nodes[node].parent
    return node


@kernel
def settle_disputes(chain: Chain, rng: np.random.Generator) -> None:
    for _ in range(chain.plan[0].disputes):
        cross(chain, _near(chain, 0, rng), rng)
        for _ in range(_FLIPS):
            if has_room(chain.genomes):
                flip(chain, _near(chain, 1, rng), rng)
