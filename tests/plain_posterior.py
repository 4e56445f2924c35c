"""The posterior over genealogies, written slowly and plainly. The root is the last node."""

import math
from functools import cache
from itertools import pairwise

import numpy as np
from plain import block_rate
from scipy import stats


@cache
def size_rates(lineages, alpha):
    sizes = range(2, lineages + 1)
    if alpha == 2:
        return [math.comb(lineages, 2) * (size == 2) for size in sizes]
    return [block_rate(lineages, size, alpha) for size in sizes]


def cell_at(grid, time):
    return min(int(time / grid[1]), len(grid) - 2)


def simulate(ages, alpha, grid, field, rng):
    """Each node's parent and age. The tips' ages are uniform within their bounds."""
    time = (ages[:, 0] + rng.random(len(ages)) * (ages[:, 1] - ages[:, 0])).tolist()
    stops = sorted([*((age, tip) for tip, age in enumerate(time)), *((g, -1) for g in grid[1:-1])])
    parent, active, now = [-1] * len(time), [], 0.0
    for end, tip in [*stops, (math.inf, -1)]:
        speed = math.exp(field[cell_at(grid, now + 1e-12)])
        while len(active) > 1:
            rates = size_rates(len(active), alpha)
            if (now := now + rng.exponential() / sum(rates) / speed) >= end:
                break
            size = 2 + np.searchsorted(np.cumsum(rates), rng.random() * sum(rates))
            for _ in range(size):
                parent[active.pop(int(rng.random() * len(active)))] = len(time)
            active.append(len(time))
            parent.append(-1)
            time.append(now)
        now, active = end, active + [tip] * (tip >= 0)
    return np.array(parent), np.array(time)


def totals_by_split(parent, values, tips, unrooted):
    """The sum of `values` over the branches that cut off each set of tips, as bits."""
    below = [1 << tip for tip in range(tips)] + [0] * (len(parent) - tips)
    totals = {}
    for node, above in enumerate(parent[:-1].tolist()):
        below[above] |= below[node]
        split = below[node] ^ (2**tips - 1) if unrooted and below[node] & 1 else below[node]
        totals[split] = totals.get(split, 0) + values[node]
    return totals


def log_count(count, mean, omega):
    if omega == 0:
        return stats.poisson.logpmf(count, mean).sum()
    return stats.nbinom.logpmf(count, mean / omega, 1 / (1 + omega)).sum()


def count_chance(count, mean, omega):
    if omega == 0:
        return stats.poisson.pmf(count, mean)
    return stats.nbinom.pmf(count, mean / omega, 1 / (1 + omega))


def log_with_errors(counts, means, on_tip, omega, errors, excess):
    """A tip's count is the sum of the clock's and the errors."""
    counts, means, on_tip = map(np.array, (counts, means, on_tip))
    if not errors:
        return log_count(counts, means, omega)
    false = np.arange(counts.max() + 1)[:, None]
    chances = count_chance(false, errors, excess) * count_chance(counts - false, means, omega)
    return np.log(chances.sum(axis=0))[on_tip].sum() + log_count(
        counts[~on_tip], means[~on_tip], omega
    )


def log_likelihood(data, parent, time, rate, omega, errors=0, excess=0):
    counts = totals_by_split(data.parent, data.mutations, data.tips, data.free_root)
    lengths = totals_by_split(parent, time[parent] - time, data.tips, data.free_root)
    if any(count and split not in lengths for split, count in counts.items()):
        return -math.inf
    seen = [counts.get(split, 0) for split in lengths]
    on_tip = [s.bit_count() in (1, data.tips - 1 if data.free_root else 1) for s in lengths]
    return log_with_errors(
        seen, rate * np.array(list(lengths.values())), on_tip, omega, errors, excess
    )


def log_coalescent(parent, time, tips, alpha, grid, field):
    def lineages(age):
        return int(((time[:-1] < age) & (age <= time[parent[:-1]])).sum())

    total = 0.0
    for node in range(tips, len(parent)):
        b, k = lineages(time[node]), int((parent == node).sum())
        rate = block_rate(b, k, alpha) / math.comb(b, k)
        total += math.log(rate) + field[cell_at(grid, time[node])]
    for start, end in pairwise(sorted({*time, *grid[grid < time[-1]]})):
        middle = (start + end) / 2
        speed = math.exp(field[cell_at(grid, middle)])
        total -= (end - start) * sum(size_rates(lineages(middle), alpha)) * speed
    return total


def log_posterior(data, model, genealogy, draw):
    """Up to a constant, of a genealogy with its mutations placed, and in log τ."""
    (alpha, theta, rate, omega), cells = draw[:4], len(model.grid) - 1
    (errors, excess), effects, field = draw[6:8], draw[13:-cells], draw[-cells:]
    parent, time, counts = genealogy.parent, genealogy.time, genealogy.mutations[:-1]
    total = log_coalescent(parent, time, data.tips, alpha, model.grid, field)
    means, on_tip = rate * (time[parent] - time)[:-1], np.arange(len(counts)) < data.tips
    total += log_with_errors(counts, means, on_tip, omega, errors, excess)
    total -= excess + errors / model.clock.expected_errors
    total += sum(math.lgamma(count + 1) for count in counts)  # The chain leaves this out.
    steps = np.diff(field + model.design.reshape(cells, -1) @ effects)
    total += stats.norm.logpdf(steps, 0, (math.exp(theta) * model.prior.weights) ** -0.5).sum()
    is_trend = np.arange(len(effects)) >= len(effects) - model.trends
    precision = model.effect_precision * np.exp(theta * is_trend)
    total += stats.norm.logpdf(effects, 0, precision**-0.5).sum()
    total += (
        stats.gamma.logpdf(math.exp(theta), model.prior.shape, scale=1 / model.prior.rate) + theta
    )
    shape, inverse_scale = model.clock.gamma
    return total + stats.gamma.logpdf(rate, shape, scale=1 / inverse_scale) - omega
