"""Genealogies as sequences show them: a branch that draws no mutation is not seen."""

import numpy as np

from .._types import FloatArray, IntArray
from ..genealogy import Genealogy
from ..trees.cleaning import block_sizes
from .coalescent import simulate_mergers
from .topology import random_parents


def collapsed_genealogy(
    samp_times: FloatArray,
    n_sampled: IntArray,
    alpha: float,
    grid: FloatArray,
    field: FloatArray,
    mutation_rate: float,
    rng: np.random.Generator,
) -> Genealogy:
    """Simulate with Ne = exp(-field) on the cells of `grid`; the last cell has no end."""
    speed = np.exp(field)
    clock = np.append(0, np.cumsum(speed * np.diff(grid)))
    starts = np.interp(samp_times, grid, clock)
    mergers = simulate_mergers(starts, n_sampled, alpha, rng)
    times = np.interp(mergers.times, clock, grid)
    times += np.maximum(mergers.times - clock[-1], 0) / speed[-1]
    # Rounding must not put a merger before a sample that it needs.
    times = np.maximum(times, samp_times[np.searchsorted(starts, mergers.times, "right") - 1])

    parent = random_parents(mergers.lineages, mergers.sizes, rng)
    tips, branch = len(parent) - len(times), parent >= 0
    parent[-1] = len(parent) - 1
    short = np.zeros(len(parent), dtype=bool)
    lengths = times[parent[tips:-1] - tips] - times[:-1]
    short[tips:-1] = rng.standard_exponential(len(lengths)) > mutation_rate * lengths
    kept, sizes = block_sizes(parent, branch, np.arange(len(parent)) >= tips, short)
    return Genealogy(samp_times, n_sampled, times[kept[tips:]], sizes)
