"""A random topology for given events: each merger joins lineages chosen uniformly."""

import numpy as np

from .._types import IntArray


def random_parents(lineages: IntArray, sizes: IntArray, rng: np.random.Generator) -> IntArray:
    """Each node's parent: the tips in order of sampling, then the mergers. The root's is -1."""
    lost = np.cumsum(sizes - 1)
    tips = int(lost[-1]) + 1
    # The pool's active lineages lie between the slots used up and the tips not yet sampled. A
    # merger empties its first slots and leaves the new lineage in the last.
    merger = np.repeat(np.arange(len(sizes)), sizes)
    slot = np.arange(len(merger)) - merger
    sampled = (lineages + lost - (sizes - 1))[merger]
    picks = rng.integers(slot, sampled)
    pool, joined = list(range(tips)), []
    for first, pick, node in zip(
        slot.tolist(), picks.tolist(), (tips + merger).tolist(), strict=True
    ):
        joined.append(pool[pick])
        pool[pick] = pool[first]
        pool[first] = node
    parent = np.full(tips + len(sizes), -1)
    parent[joined] = tips + merger
    return parent
