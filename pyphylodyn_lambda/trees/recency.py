"""Whether the lineages that merge are a random choice of those alive.

Under any Λ-coalescent they are, whatever α and Ne. So if the living are ranked by how recently they
appeared, going back in time, the ranks of those that merge have a known mean and variance. Samples
from one patient, household or chain of contacts merge with each other too soon.
"""

from collections.abc import Collection

import numpy as np

from .._types import FloatArray, IntArray

_FEW = 700  # With fewer values it is quicker to compare every pair.


def _smaller_before(values: IntArray) -> IntArray:
    """How many of the earlier values are below each, by the first bit in which they differ."""
    if len(values) < _FEW:
        short, places = values.astype(np.int16), np.arange(len(values), dtype=np.int16)
        below = (short < short[:, None]) & (places < places[:, None])
        return np.asarray(below.view(np.uint8).sum(axis=1, dtype=np.int16), dtype=int)
    counts, small = np.zeros_like(values), np.min_scalar_type(values.max())  # Sorted by radix.
    for bit in range(int(values.max()).bit_length()):
        order = np.argsort((higher := values >> bit + 1).astype(small), kind="stable")
        is_set, sizes = values[order] >> bit & 1, np.bincount(higher)
        unset = np.append(0, np.cumsum(1 - is_set))
        counts[order] += is_set * (unset[1:] - np.repeat(unset[np.cumsum(sizes) - sizes], sizes))
    return counts


def recency_scores(
    parent: IntArray, time: FloatArray, tips: int, skipped: Collection[int] = ()
) -> FloatArray:
    """The standardised sum of ranks in all mergers, and in the multiple ones alone.

    The tips come first and then the mergers by age, so that the root is last. The `skipped`
    mergers add nothing.
    """
    # Tips of one age tie. A merger comes after the tips of its age, and after the merger before it.
    ages, group = np.unique(time[:tips], return_inverse=True)
    before = np.searchsorted(ages, time[tips:], side="right")
    appeared = np.append(
        group + np.searchsorted(before, group, side="right"), before + np.arange(len(before))
    )
    order = np.lexsort((-parent[:-1], appeared[:-1]))
    born, end = appeared[order], parent[order] - tips
    first, both = born.searchsorted(born), born * len(parent) - end
    # Of the lineages that last as long as each: those before it, and those that tie with it.
    earlier, tied = first - _smaller_before(end), both.searchsorted(both, side="right") - first
    so_far = born.searchsorted(appeared[tips:])

    def of_the_living(weights: FloatArray) -> FloatArray:
        ended = np.bincount(end, weights)
        return np.asarray(np.cumsum(weights)[so_far - 1] - (np.cumsum(ended) - ended))

    place = np.arange(len(born), dtype=float) - first
    b, ties = of_the_living(np.ones(len(born))), of_the_living(3 * place * (place + 1))
    k, ranks = np.bincount(end), np.bincount(end, 2 * earlier + tied)
    counted = np.array([k > 1, k > 2]) & ~np.isin(np.arange(tips, len(parent)), list(skipped))
    sums = counted @ (ranks / b - k) / 2
    variances = counted @ (k * (b - k) / (b - 1) * (b**3 - b - ties) / (12 * b**3))
    return np.asarray(sums / np.sqrt(np.maximum(variances, 1e-9)))
