"""Zones: mergers joined by branches without mutations, and the subtrees that hang from them."""

from .compiled import inlined, kernel
from .state import NONE, Array, Chain


@kernel
def find_zones(chain: Chain) -> None:
    """List each zone's members, with room for as many mergers as it can hold."""
    nodes, order, (table, members, _, _) = chain.nodes, chain.now.order, chain.zones
    settings = chain.settings[0]
    count = 0
    for place in range(order[-1] - 1, -1, -1):
        node = order[place]
        if nodes[node].mutations or node == settings.root:
            nodes[node].zone, table[count].top, table[count].leaves = count, node, 1
            table[count].seat, count = NONE, count + 1
        else:
            nodes[node].zone = nodes[nodes[node].parent].zone
        table[nodes[node].zone].leaves += nodes[node].size - 1
    settings.zones, start = count, 0
    for zone in range(count):
        table[zone].start, table[zone].count, table[zone].open = start, 0, 0
        start += 2 * table[zone].leaves
    for tip in range(settings.tips):
        _seat(table[nodes[nodes[tip].parent].zone], members, tip)
    for zone in range(1, count):
        top = table[zone].top
        table[zone].seat = _seat(table[nodes[nodes[top].parent].zone], members, top)
    for place in range(order[-1]):
        join(nodes, table[nodes[order[place]].zone], members, order[place])


@inlined
def _seat(zone: Array, members: Array, node: int) -> int:
    seat: int = zone.start + zone.count
    members[seat] = node
    zone.count += 1
    return seat


@inlined
def join(nodes: Array, zone: Array, members: Array, merger: int) -> None:
    nodes[merger].seat = _seat(zone, members, merger)


@inlined
def leave(nodes: Array, zone: Array, members: Array, merger: int) -> None:
    zone.count -= 1
    last = members[zone.start + zone.count]
    members[nodes[merger].seat], nodes[last].seat = last, nodes[merger].seat


@inlined
def crown(nodes: Array, zone: Array, members: Array, merger: int) -> None:
    """Make a merger the zone's top, below the mutations that lead to the zone."""
    nodes[merger].mutations, nodes[zone.top].mutations = nodes[zone.top].mutations, 0
    nodes[merger].bag, nodes[zone.top].bag = nodes[zone.top].bag, NONE
    zone.top = merger
    if zone.seat != NONE:
        members[zone.seat] = merger
