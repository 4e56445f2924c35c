"""The sequences' history on a genealogy: a first one, and its arrays in a chain and back."""

from collections.abc import Mapping

import numpy as np

from ..._types import IntArray
from ...errors import InputError
from ...sequences.alignment import Alignment
from ...sequences.fitch import fewest_mutations
from . import state
from .problem import Sequences, Snapshot
from .state import NONE, Array, Chain, Genomes

_MOST_CHANGES = 5 * 10**6


def fewest_changes(alignment: Alignment, parent: IntArray) -> tuple[IntArray, IntArray]:
    """Each branch's number of changes, and their keys. The root is its own parent."""
    parts = [found for _, _, found in fewest_mutations(alignment, parent, alignment.variable)]
    node, column, above, below = np.concatenate([np.zeros((0, 4), dtype=int), *parts]).T
    keys = (4 * column + (above ^ below))[np.argsort(node, kind="stable")]
    return np.bincount(node, minlength=len(parent)), keys


def _spare(first: int, count: int) -> Array:
    changes = np.zeros(count, state.CHANGE)
    changes["key"], changes["next"] = NONE, first + 1 + np.arange(count)
    return changes


def genomes_of(
    sequences: Sequences | None, start: Snapshot, nodes: Array, values: Mapping[str, float]
) -> Genomes:
    """Gives `nodes` their bags too."""
    evolution, none = np.zeros(1, state.EVOLUTION), np.zeros(0, np.int64)
    transitions, share = values.get("transitions", 0.5), values.get("transversions", 0.5)
    shares = np.array([0, (1 - transitions) * (1 - share), transitions, (1 - transitions) * share])
    if sequences is None or (keys := start.keys) is None:
        places, sites = np.zeros(0, state.PLACE), np.zeros(0, state.SITE)
        return Genomes(
            evolution, shares, _spare(0, 0), sites, none, none, places, none, np.zeros((0, 8))
        )
    alignment, count, ends = sequences.alignment, len(keys), np.cumsum(start.mutations)
    changes, has = _spare(0, 3 * count + 5 * len(nodes) + 100), start.mutations > 0
    changes["key"][:count], changes["next"][ends[has] - 1] = keys, NONE
    nodes["bag"][: len(ends)] = np.where(has, ends - start.mutations, NONE)
    sites = np.zeros(alignment.columns, state.SITE)
    sites["hits"] = np.bincount(keys >> 2, minlength=len(sites))
    found = {
        "changes": count,
        "spare": count,
        "patchy": len(alignment.unread) > 0,
        "variable": max(len(alignment.variable), 1),
        "kinds": sequences.kinds,
        "sites": sequences.sites,
        "spread": values.get("spread", 1.0) * sequences.gamma,
        "homoplasy": np.mean(sites["hits"][keys >> 2] > 1) if count else 0,
        "unread": (alignment.unread_counts().mean() / alignment.columns) ** 0.5,
    }
    for name, value in found.items():
        evolution[name] = value
    return Genomes(
        evolution,
        shares,
        changes,
        sites,
        2 * alignment.unread_offsets.astype(np.int64),
        alignment.unread.astype(np.int64).ravel(),
        np.zeros(len(nodes), state.PLACE),
        np.zeros(len(changes), np.int64),
        np.zeros((len(nodes), 8)),
    )


def with_room(chain: Chain) -> Chain:
    genomes = chain.genomes
    count, size = int(genomes.evolution["changes"][0]), len(genomes.changes)
    if not size or size >= 3 * count + 4 * len(chain.nodes):
        return chain
    if count > _MOST_CHANGES:
        raise InputError(
            f"the alignment needs over {_MOST_CHANGES:,} mutations, as if its sequences were "
            "unrelated: check that it is aligned, or give clock_rate (--clock-rate)"
        )
    # The last spare one already points past the end.
    changes = np.append(genomes.changes, _spare(size, size))
    return chain._replace(genomes=genomes._replace(changes=changes, path=np.zeros(2 * size, int)))


def keys_on(chain: Chain, branches: IntArray) -> IntArray | None:
    """Those of each of these branches in turn."""
    changes = chain.genomes.changes
    if not len(changes):
        return None
    counts, at = chain.nodes["mutations"][branches], chain.nodes["bag"][branches]
    keys, place = np.empty(counts.sum(), dtype=np.int32), np.cumsum(counts) - counts
    while len(at := at[more := at != NONE]):
        keys[place := place[more]] = changes["key"][at]
        at, place = changes["next"][at], place + 1
    return keys
