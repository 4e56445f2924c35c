"""The Beta-coalescent's mergers, one event at a time."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._types import FloatArray, IntArray
from ..model.beta import total_rate

Wait = Callable[[float, float, float], float]
"""From a time, a total rate and the next sampling time: the next merger's time, or any later."""


@dataclass(frozen=True, eq=False)
class Mergers:
    times: FloatArray
    lineages: IntArray
    sizes: IntArray


def block_size(lineages: int, alpha: float, uniform: float) -> int:
    """Invert the distribution of block sizes. The cost is the size, so a whole tree's is linear."""
    size, chance = 2, lineages * alpha / (2 * (lineages - 2 + alpha))
    while uniform >= chance and size < lineages:
        uniform -= chance
        chance *= (lineages - size) * (size - alpha) / ((size + 1) * (lineages - size - 1 + alpha))
        size += 1
    return size


def rates_up_to(tips: int, alpha: float) -> list[float]:
    """The total merger rate for each number of lineages from 0."""
    return [0.0, *total_rate(np.arange(1, tips + 1), alpha).tolist()]


def simulate_mergers(
    samp_times: FloatArray,
    n_sampled: IntArray,
    alpha: float,
    rng: np.random.Generator,
    wait: Wait | None = None,
) -> Mergers:
    """Mergers under Ne = 1, or under whatever `wait` stands for."""
    tips = int(n_sampled.sum())
    rates = rates_up_to(tips, alpha)
    pauses = iter(rng.standard_exponential(tips + len(samp_times)).tolist())
    uniforms = iter(rng.random(tips).tolist())
    times, lineages, sizes = [], [], []
    active, starts = 0, samp_times.tolist()
    for now, end, sampled in zip(starts, [*starts[1:], math.inf], n_sampled.tolist(), strict=True):
        active += sampled
        while active > 1:
            rate = rates[active]
            now = now + next(pauses) / rate if wait is None else wait(now, rate, end)
            if now >= end:
                break
            size = block_size(active, alpha, next(uniforms))
            times.append(now)
            lineages.append(active)
            sizes.append(size)
            active -= size - 1
    return Mergers(np.array(times), np.array(lineages), np.array(sizes))
