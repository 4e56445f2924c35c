"""Whether the chains agree on each clade's probability, and where they do not."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._types import IntArray
from . import forest
from .problem import Snapshot
from .state import DISPUTE_STEPS

_MOST_CLADES = 10


@dataclass(frozen=True, eq=False)
class Agreement:
    gap: float
    """The most by which a chain differs from all on a clade's probability."""
    holds: bool
    """Whether chance allows every gap."""
    disputed: IntArray
    """The tips around the clades whose gaps are furthest beyond chance."""


def _around(genealogy: Snapshot, node: int, tips: int) -> IntArray:
    """The tips within a few steps below the node's parent."""
    parent = np.append(genealogy.parent[:-1], len(genealogy.parent) - 1)
    above, near = np.arange(tips), np.zeros(tips, bool)
    for _ in range(DISPUTE_STEPS):
        near |= (above := parent[above]) == parent[node]
    return np.flatnonzero(near)


def agreement(chains: Sequence[Sequence[Snapshot]], tips: int) -> Agreement:
    """A lone chain is cut in two."""
    if len(chains) == 1 and (half := len(chains[0]) // 2):
        chains = chains[0][:half], chains[0][-half:]
    draws = len(chains[0])
    seen = [np.concatenate([x[tips:] for x in forest.clades(chain, tips)]) for chain in chains]
    known = np.unique(np.concatenate(seen))
    shares = (
        np.array([np.bincount(known.searchsorted(x), minlength=len(known)) for x in seen]) / draws
    )
    usual = shares.mean(axis=0)
    gaps = np.abs(shares - usual).max(axis=0)
    excess = gaps - 0.05 - 4 * np.sqrt(usual * (1 - usual) / draws)
    worst, disputed = np.flatnonzero(excess > 0), np.empty(0, int)
    for clade in worst[np.argsort(-excess[worst])][:_MOST_CLADES]:
        at = int(np.argmax(shares[:, clade]))
        place = int(np.flatnonzero(seen[at] == known[clade])[-1])
        for genealogy in chains[at]:
            if tips + place < len(genealogy.parent):
                break
            place -= len(genealogy.parent) - tips
        disputed = np.union1d(disputed, _around(genealogy, tips + place, tips))
    return Agreement(float(gaps.max()), not len(worst), disputed)
