"""The Beta-coalescent's density of a whole genealogy, as its statistics in each cell."""

import math

from .arithmetic import take_logs
from .compiled import inlined, kernel
from .state import BOUNDARY, Array, Point


@kernel
def tabulate_rates(rates: Array, alpha: float, tilt: float, scratch: Array) -> None:
    """Fill in what depends on α; `before` does not."""
    up, down = scratch[0, : len(rates)], scratch[1, : len(rates)]
    for b in range(len(rates)):
        up[b], down[b] = max(b, 2) - 1 + alpha, max(b, 3) - alpha
    take_logs(up)
    take_logs(down)
    up[1], down[2] = math.log(alpha), math.log(2 - alpha)
    rates[1].after, rates[1].after_step = math.lgamma(alpha), up[1]
    total, after, size, below = 1.0, rates[1].after + up[1], -rates[1].after, 0.0
    for b in range(2, len(rates)):
        row = rates[b]
        row.total, row.size, row.after, row.after_step = total, size, after, up[b]
        rates[b - 1].total_step, below = total - below, total
        total *= (b - 1 + alpha) / (b - 1)
        after, size = after + up[b], size + (down[b] - tilt)


@inlined
def log_merger_rate(rates: Array, lineages: int, size: int) -> float:
    """log λ(b, k)."""
    return float(rates[size].size + rates[lineages - size + 1].after - rates[lineages].before)


@kernel
def summarise(
    marks: Array, nodes: Array, ages: Array, order: Array, rates: Array, point: Point
) -> None:
    """The point's counts, exposures, merger rates and total length, from these ages and rates."""
    for cell in range(len(point.counts)):
        point.counts[cell] = point.exposure[cell] = 0.0
    cell = lineages = at = earlier = 0
    last = log_rates = length = exposure = 0.0
    for place in range(order[-1]):
        node = order[place]
        time = ages[node]
        while marks[at].time < time:
            span, last = marks[at].time - last, marks[at].time
            exposure += span * rates[lineages].total
            length += span * lineages
            lineages += marks[at].added
            if marks[at].what == BOUNDARY:
                point.counts[cell], earlier = place - earlier, place
                point.exposure[cell], exposure, cell = exposure, 0.0, cell + 1
            at += 1
        span, last = time - last, time
        exposure += span * rates[lineages].total
        length += span * lineages
        log_rates += log_merger_rate(rates, lineages, nodes[node].size)
        lineages -= nodes[node].size - 1
    point.counts[cell], point.exposure[cell] = order[-1] - earlier, exposure
    point.values[0].log_rates, point.values[0].length = log_rates, length
