"""The events in order of age, and what a change in the number of lineages between two costs."""

import math

import numpy as np

from .arithmetic import where_negative
from .coalescent import log_merger_rate
from .compiled import inlined, kernel
from .field import fill_speeds
from .guide import tabulate_guide
from .state import BOUNDARY, NONE, SAMPLE, Array, Chain, Timeline

GAP_EVERY = 6


@kernel
def lay_out(chain: Chain) -> None:
    """Fill the timeline from the marks and the mergers, but for its speeds."""
    line, now, marks, nodes = chain.line, chain.now, chain.marks, chain.nodes
    mark = merger = lineages = 0
    time = -1e-300
    for at in range(len(line.time) - 1):
        what = SAMPLE if at == 0 else NONE
        if at % GAP_EVERY:
            if merger < now.order[-1] and now.time[now.order[merger]] <= marks[mark].time:
                what, merger = now.order[merger], merger + 1
                time, lineages = now.time[what], lineages - nodes[what].size + 1
            elif mark < len(marks) - 1:
                what, time = marks[mark].what, marks[mark].time
                lineages, mark = lineages + marks[mark].added, mark + 1
        line.time[at], line.lineages[at], line.what[at] = time, lineages, what
        if what >= 0:
            nodes[what].event = at
    line.time[-1], line.what[-1] = math.inf, SAMPLE


@kernel
def set_speeds(chain: Chain) -> None:
    """On the timeline, and in the guide."""
    line, speeds, cell = chain.line, chain.by_cell[0], 0
    fill_speeds(speeds, chain.now.walk, chain.now.offset)
    tabulate_guide(chain, speeds, chain.by_cell[1])
    for at in range(len(line.what)):
        cell += line.what[at] == BOUNDARY
        line.speed[at] = speeds[cell]


@kernel
def gather(chain: Chain) -> None:
    """Read the order of the marks and the mergers back from the timeline."""
    line, order, marks, tips = chain.line, chain.now.order, chain.marks, chain.settings[0].tips
    mark = merger = 0
    for at in range(1, len(line.time) - 1):
        what = line.what[at]
        if what >= tips:
            order[merger], merger = what, merger + 1
        elif what != NONE:
            marks[mark].time, marks[mark].what = line.time[at], what
            marks[mark].added, mark = line.lineages[at] - line.lineages[at - 1], mark + 1
    order[-1] = merger


@inlined
def locate(times: Array, time: float) -> int:
    """The last of the `times` at or before this one, which is not negative.

    Such numbers are ordered as their bits are, and a mask costs less than a mispredicted branch.
    """
    at, size, bits = 0, len(times), np.float64(time).view(np.int64)
    while size > 1:
        half = size >> 1
        at += half & ~where_negative(bits - np.float64(times[at + half]).view(np.int64))
        size -= half
    return int(at)


@inlined
def _copy(line: Timeline, nodes: Array, source: int, target: int) -> None:
    line.time[target], line.lineages[target] = line.time[source], line.lineages[source]
    line.speed[target], line.what[target] = line.speed[source], line.what[source]
    if line.what[source] >= 0:
        nodes[line.what[source]].event = target


@inlined
def insert(line: Timeline, nodes: Array, after: int, time: float, node: int) -> None:
    """Add an event that changes nothing yet, by moving its neighbours to the nearest gap."""
    lineages, speed, below, above = line.lineages[after], line.speed[after], after, after + 1
    while line.what[below] != NONE and line.what[above] != NONE:
        below, above = max(below - 1, 0), min(above + 1, len(line.time) - 1)
    if line.what[below] == NONE:
        for at in range(below, after):
            _copy(line, nodes, at + 1, at)
    else:
        after += 1
        for at in range(above, after, -1):
            _copy(line, nodes, at - 1, at)
    line.time[after], line.lineages[after] = time, lineages
    line.speed[after], line.what[after] = speed, node
    nodes[node].event = after


@inlined
def carry(line: Timeline, source: int, target: int, lineages: int) -> None:
    """Let `lineages` end at the event `target`, where they ended at `source`."""
    change = lineages if target > source else -lineages
    counts = line.lineages
    for at in range(min(source, target), max(source, target)):
        counts[at] += change


@inlined
def _cost(
    line: Timeline,
    rates: Array,
    first: int,
    last: int,
    start: float,
    end: float,
    base: int,
    more: int,
    enough: float,
) -> float:
    """The fall in log density if `more` lineages join those from `start` to `end`.

    `base` is added to the timeline's lineages first. No term is negative, so it stops at `enough`.
    """
    total, before = 0.0, line.lineages[first] + base
    if more == 1:
        for at in range(first + 1, last + 1):
            time, after = line.time[at], line.lineages[at] + base
            merges = where_negative(after - before)  # Other events are led to a row of zeros.
            passed = rates[before & merges].before_step - rates[after & merges].after_step
            total += (time - start) * line.speed[at - 1] * rates[before].total_step + passed
            if total > enough:
                return float(total)
            start, before = time, after
    else:
        for at in range(first + 1, last + 1):
            time, after = line.time[at], line.lineages[at] + base
            row, higher = rates[before], rates[before + more]
            passed = rates[after].after - rates[after + more].after + higher.before - row.before
            rise = line.speed[at - 1] * (higher.total - row.total)
            total += (time - start) * rise + passed * (after < before)
            if total > enough:
                return float(total)
            start, before = time, after
    rise = rates[before + more].total - rates[before].total
    return float(total + (end - start) * line.speed[last] * rise)


@inlined
def affordable(
    line: Timeline, rates: Array, source: int, last: int, time: float, lineages: int, margin: float
) -> bool:
    """Whether `margin`, plus the change in log density on the way, is above zero.

    `lineages` that end at the event `source` would end at `time`, which follows the event `last`.
    The terms of the two end events themselves are the caller's.
    """
    origin = line.time[source]
    if last >= source:
        first, start, end, change = source, origin, time, lineages
    else:
        first, last, start, end, change = last, source - 1, time, origin, -lineages
    # More lineages always lower the density, so the margin's sign often settles it.
    if not (margin > 0 if change > 0 else margin <= 0):
        return margin > 0
    cost = _cost(line, rates, first, last, start, end, min(change, 0), abs(change), abs(margin))
    return cost < margin if change > 0 else cost > -margin


@inlined
def moved_rate(
    line: Timeline, rates: Array, source: int, last: int, size: int
) -> tuple[float, float]:
    """The change in a merger's own rate if it followed the event `last`: a factor and a power."""
    old, new = line.lineages[source - 1], line.lineages[last] + (size - 1) * (last >= source)
    power = log_merger_rate(rates, new, size) - log_merger_rate(rates, old, size)
    return line.speed[last] / line.speed[source], power


@inlined
def move_event(
    line: Timeline, nodes: Array, node: int, after: int, time: float, lineages: int
) -> None:
    """Give a node's event, at which `lineages` end, a new time that follows the event `after`."""
    source, stand_in = nodes[node].event, len(nodes) - 1
    if source - 1 <= after <= source:
        line.time[source] = time
        return
    line.what[source], nodes[stand_in].event = stand_in, source
    insert(line, nodes, after, time, node)
    carry(line, nodes[stand_in].event, nodes[node].event, lineages)
    line.what[nodes[stand_in].event] = NONE
