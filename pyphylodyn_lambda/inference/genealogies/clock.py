"""The likelihood of the mutations.

A branch of duration ℓ with m mutations has the log probability, less log m!,
Σ_{j<m} log(μℓ + jω) - m·log(1 + ω) - μℓ·log(1 + ω)/ω. At ω = 0 this is Poisson's.
"""

import math

import numpy as np

from .compiled import inlined, kernel
from .state import NONE, Array
from .tip_errors import log_errors, ways_to_err

_BY_PRODUCT, _VAST = 16, 1e10  # Beyond this count, or this mean, a product could overflow.


@inlined
def decay(values: Array) -> float:
    """The fall in log-likelihood for each unit of the tree's total length."""
    omega = values.omega
    return float(values.rate * (math.log1p(omega) / omega if omega > 0 else 1.0))


@inlined
def log_rising(mean: float, omega: float, count: int) -> float:
    if omega < 1e-7 * mean:  # Where the two gamma functions would cancel.
        return count * math.log(mean + omega * (count - 1) / 2)
    return math.lgamma(mean / omega + count) - math.lgamma(mean / omega) + count * math.log(omega)


@inlined
def resized(values: Array, count: int, old: float, new: float) -> tuple[float, float]:
    """The change in a branch's likelihood with its duration, apart from the `decay`.

    It is a factor times e to a power, so that a move needs one logarithm for all its branches.
    """
    if count < 2:
        return new / old if count else 1.0, 0.0
    before, after, omega = values.rate * old, values.rate * new, values.omega
    if count > _BY_PRODUCT or before + after > _VAST:
        return 1.0, log_rising(after, omega, count) - log_rising(before, omega, count)
    above, below = after, before
    for j in range(1, count):
        above *= after + j * omega
        below *= before + j * omega
    return above / below, 0.0


@inlined
def also_resized(
    odds: float, gain: float, values: Array, count: int, old: float, new: float
) -> tuple[float, float]:
    """The same, for one more branch."""
    if count == 0:
        return odds, gain
    factor, power = resized(values, count, old, new)
    odds, gain = odds * factor, gain + power
    return (odds, gain) if 1e-100 < odds < 1e100 else (1.0, gain + math.log(odds))


@inlined
def margin_of(odds: float, gain: float, rng: np.random.Generator) -> float:
    """Above zero if Metropolis's rule accepts."""
    return gain + math.log(odds / (1 - rng.random()))


@kernel
def log_branch(values: Array, count: int, length: float, on_tip: bool) -> float:
    """One branch's terms, with its errors summed out, but for what all tips have alike."""
    total = -decay(values) * length
    if count == 0:
        return total
    mean, omega = values.rate * length, values.omega
    if count > _BY_PRODUCT or mean > _VAST:
        total += log_rising(mean, omega, count) - count * math.log1p(omega)
    else:
        product = 1.0
        for j in range(count):
            product *= (mean + j * omega) / (1 + omega)
        total += math.log(product)
    if on_tip and values.errors > 0:
        scale, ways = ways_to_err(values, count, mean)
        total += scale + math.log(ways)
    return total


@kernel
def list_mutated(nodes: Array, mutated: Array) -> None:
    count = 0
    for node in range(len(nodes) - 1):
        mutated[count] = node
        count += (nodes[node].mutations > 0) & (nodes[node].parent != NONE)
    mutated[-1] = count


@kernel
def log_clock(nodes: Array, mutated: Array, time: Array, values: Array, tips: int) -> float:
    total, product, mutations, omega = 0.0, 1.0, 0, values.omega
    for at in range(mutated[-1]):
        node = mutated[at]
        count = nodes[node].mutations
        mean = values.rate * (time[nodes[node].parent] - time[node])
        mutations += count
        if count > _BY_PRODUCT or mean > _VAST:
            total += log_rising(mean, omega, count)
            continue
        product *= mean
        for j in range(1, count):
            product *= mean + j * omega
        if not 1e-100 < product < 1e100:
            total, product = total + math.log(product), 1.0
    if values.errors > 0:
        total += log_errors(nodes, time, values, tips)
    return float(
        total + math.log(product) - mutations * math.log1p(omega) - decay(values) * values.length
    )
