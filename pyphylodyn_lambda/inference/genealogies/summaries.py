"""What the draws say: α's highest-density interval, a summary tree, and the ancestors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._types import FloatArray, IntArray
from ...sequences.alignment import Alignment
from ...trees.paths import clades as runs_of_tips
from . import forest
from .problem import Snapshot


def highest_density(alpha: FloatArray, density_at_two: float) -> tuple[float, float]:
    """The shortest interval with 95% of the draws, which unlike an equal-tailed one may reach 2."""
    draws = np.sort(alpha.ravel())
    low, fifth, high = np.quantile(draws, [0.03, 0.05, 0.07])
    if density_at_two * (high - low) >= 0.04:
        return float(fifth), 2.0
    inside = int(np.ceil(0.95 * len(draws))) - 1
    start = int(np.argmin(draws[inside:] - draws[: len(draws) - inside]))
    return float(draws[start]), float(draws[start + inside])


@dataclass(frozen=True, eq=False)
class Summary:
    parent: np.ndarray
    time: FloatArray
    support: FloatArray
    """The share of genealogies that have each node's clade."""
    interval: FloatArray
    """The 95% interval of each node's age, among those."""
    mutations: IntArray


def _parted(whole: np.ndarray, like: Sequence[np.ndarray]) -> list[np.ndarray]:
    return np.split(whole, np.cumsum([len(each) for each in like[:-1]], dtype=int))


def _quantiles(table: FloatArray, levels: list[float]) -> FloatArray:
    """What `nanquantile` gives for each column, which it would take one at a time."""
    table, columns = np.sort(table, axis=0), np.arange(table.shape[1])
    place = np.outer(levels, (~np.isnan(table)).sum(axis=0) - 1)
    low, high = (table[end(place).astype(int), columns] for end in (np.floor, np.ceil))
    return np.asarray(low + place % 1 * (high - low))


def summary_tree(genealogies: list[Snapshot], tips: int) -> Summary:
    """The genealogy whose clades are most often right, with each clade's median age.

    A consensus would collapse doubtful clades, and so show multiple mergers that no draw has.
    """
    clades = forest.clades(genealogies, tips)
    kinds, distinct = pd.factorize(np.concatenate(clades))
    support = _parted((np.bincount(kinds) / len(clades))[kinds], clades)
    best = int(np.argmax([(each - 0.5).sum() for each in support]))
    numbers, column = _parted(kinds, clades), np.full(len(distinct), -1)
    column[numbers[best]] = np.arange(len(numbers[best]))
    ages = np.full((len(clades), len(numbers[best]) + 1), np.nan)  # The last is for other clades.
    for row, each, genealogy in zip(ages, numbers, genealogies, strict=True):
        row[column[each]] = genealogy.time
    lower, time, upper = _quantiles(ages[:, :-1], [0.025, 0.5, 0.975])
    parent, own = genealogies[best].parent, genealogies[best].time
    for node, above in enumerate(parent[:-1].tolist()):
        if time[above] <= time[node]:  # Medians over different draws can cross.
            time[above] = time[node] + 0.1 * (own[above] - own[node])
    interval = np.column_stack([lower, upper])
    return Summary(parent, time, support[best], interval, genealogies[best].mutations)


def ancestors(
    genealogies: list[Snapshot], tips: int, alignment: Alignment | None = None
) -> list[IntArray]:
    """For each genealogy, a number for each merger's sequence that is the same in all of them."""
    found = (
        forest.zones(genealogies, tips)
        if alignment is None
        else list(_by_bases(genealogies, alignment))
    )
    return _parted(pd.factorize(np.concatenate(found))[0], found)


def _by_bases(genealogies: list[Snapshot], alignment: Alignment) -> Iterator[IntArray]:
    """A sequence is known by how it differs, at each site that varies, from a tip that read it."""
    tips, witness = len(alignment), np.full(alignment.columns, -1)
    witness[alignment.difference_columns] = alignment.difference_rows()
    marks = np.random.default_rng(0).integers(2**62, size=(len(alignment.variable), 4))
    marks[:, 3] = marks[:, 1] ^ marks[:, 2]
    for each in genealogies:
        assert each.keys is not None
        parent = np.append(each.parent[:-1], len(each.parent) - 1)
        varies = witness[each.keys >> 2] >= 0
        node, keys = np.repeat(np.arange(len(parent)), each.mutations)[varies], each.keys[varies]
        own = marks[alignment.variable.searchsorted(keys >> 2), keys & 3]
        _, first, size = runs_of_tips(parent, tips)
        place = first[witness[keys >> 2]] - first[node]
        names = np.zeros(len(parent), dtype=np.int64)
        np.bitwise_xor.at(names, node, own)
        names[-1] = np.bitwise_xor.reduce(own[(place >= 0) & (place < size[node])])
        listed, above = names.tolist(), parent.tolist()
        for merger in range(len(parent) - 2, tips - 1, -1):
            listed[merger] ^= listed[above[merger]]
        yield np.array(listed[tips:])
