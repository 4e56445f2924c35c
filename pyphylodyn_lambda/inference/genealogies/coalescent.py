"""The Beta-coalescent's density of a whole genealogy, as its statistics in each cell."""

import math

from .arithmetic import take_logs
from .compiled import inlined, kernel
from .state import BOUNDARY, Array, Chain, Point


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


@inlined
def _tally(
    marks: Array,
    nodes: Array,
    ages: Array,
    order: Array,
    rates: Array,
    point: Point,
    start: tuple[int, int, int, int],
) -> tuple[float, float]:
    """Fill in the cells from one's `start`: its number, its lineages, its first mark and merger.

    Gives their merger rates and total length.
    """
    cell, lineages, at, earlier = start
    for later in range(cell, len(point.counts)):
        point.counts[later] = point.exposure[later] = 0.0
    log_rates = length = exposure = 0.0
    last = marks[at - 1].time if at else 0.0
    for place in range(earlier, order[-1]):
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
    return log_rates, length


@kernel
def summarise(
    marks: Array, nodes: Array, ages: Array, order: Array, rates: Array, point: Point
) -> None:
    """The point's counts, exposures, merger rates and total length, from these ages and rates."""
    values = point.values[0]
    values.log_rates, values.length = _tally(marks, nodes, ages, order, rates, point, (0, 0, 0, 0))


@kernel
def summarise_trial(chain: Chain, first: int, youngest: int) -> None:
    """Whose mergers have moved only from the `youngest` on, which is the `first` cell's first."""
    marks, nodes, now, trial = chain.marks, chain.nodes, chain.now, chain.trial
    if not first or youngest < 0.6 * now.order[-1]:  # Two passes over the rest would cost more.
        summarise(marks, nodes, trial.time, trial.order, now.rates, trial)
        return
    at, cell, lineages = len(marks) - 1, len(now.counts) - 1, 1
    while cell >= first:
        at -= 1
        cell, lineages = cell - (marks[at].what == BOUNDARY), lineages - marks[at].added
    for place in range(youngest, now.order[-1]):
        lineages += nodes[now.order[place]].size - 1
    start = first, lineages, at + 1, youngest
    old = _tally(marks, nodes, now.time, now.order, now.rates, trial, start)
    new = _tally(marks, nodes, trial.time, trial.order, now.rates, trial, start)
    trial.values[0].log_rates += new[0] - old[0]
    trial.values[0].length += new[1] - old[1]
