"""New histories for single sites, on a fixed tree. No move alters a base that was read."""

import math

import numpy as np

from .changes import alter, copies, has_room, is_read, key_at
from .clock import log_branch
from .compiled import inlined, kernel
from .state import NONE, Array, Chain, Genomes

_KNOWN = 0.6  # How often a key is taken from the changes at hand, and not from all.
_MOST_TRIES = 4


@inlined
def _any_key(genomes: Genomes, rng: np.random.Generator) -> int:
    share, shares = rng.random(), genomes.shares
    kind = 1 + (share > shares[1]) + (share > shares[1] + shares[2])
    return int(4 * int(rng.random() * len(genomes.sites)) + kind)


@inlined
def _choice(genomes: Genomes, share: float, same: int, near: int) -> float:
    """The chance of choosing a key with this `share`, of which `same` are among those `near`."""
    blind = share / len(genomes.sites)
    return _KNOWN * same / near + (1 - _KNOWN) * blind if near else blind


@inlined
def _altered(chain: Chain, node: int, key: int, step: int) -> float:
    nodes, values, time = chain.nodes, chain.now.values[0], chain.now.time
    length, on_tip = time[nodes[node].parent] - time[node], nodes[node].size == 0
    gain = -log_branch(values, nodes[node].mutations, length, on_tip)
    gain += alter(nodes, chain.genomes, node, key, step)
    return gain + log_branch(values, nodes[node].mutations, length, on_tip)


@inlined
def _around(nodes: Array, changes: Array, node: int, key: int) -> tuple[int, int]:
    """On the branches that meet at a node: the changes with this key, and all."""
    same, near, child = copies(nodes, changes, node, key), nodes[node].mutations, nodes[node].child
    while child != NONE:
        same, near = same + copies(nodes, changes, child, key), near + nodes[child].mutations
        child = nodes[child].next
    return same, near


@inlined
def flip(chain: Chain, node: int, rng: np.random.Generator) -> None:
    """Give a node another base. That moves a change past it, or makes or ends an unread one."""
    nodes, genomes, changes = chain.nodes, chain.genomes, chain.genomes.changes
    near, child = nodes[node].mutations, nodes[node].child
    while child != NONE:
        near, child = near + nodes[child].mutations, nodes[child].next
    if near and rng.random() < _KNOWN:
        place, owner, child = int(rng.random() * near), node, nodes[node].child
        while place >= nodes[owner].mutations:
            place, owner, child = place - nodes[owner].mutations, child, nodes[child].next
        key = key_at(nodes, changes, owner, place)
    else:
        key = _any_key(genomes, rng)
    if nodes[node].size == 0 and is_read(nodes, genomes, node, key):
        return
    share = genomes.shares[key & 3]
    same, near = _around(nodes, changes, node, key)
    gain, touched, count = -math.log(_choice(genomes, share, same, near)), genomes.places, 0
    if nodes[node].parent != NONE:
        touched[0].node, count = node, 1
    child = nodes[node].child
    while child != NONE:
        if is_read(nodes, genomes, child, key):
            touched[count].node, count = child, count + 1
        child = nodes[child].next
    for at in range(count):
        gain += _altered(chain, touched[at].node, key, 0)
    same, near = _around(nodes, changes, node, key)
    if not gain + math.log(_choice(genomes, share, same, near)) + rng.standard_exponential() > 0:
        for at in range(count):
            alter(nodes, genomes, touched[at].node, key, 0)


@inlined
def _hide(chain: Chain, node: int, rng: np.random.Generator) -> None:
    """Add or take away changes that cancel on one branch: a pair, or one of each kind."""
    nodes, genomes, changes = chain.nodes, chain.genomes, chain.genomes.changes
    count = nodes[node].mutations
    if count and rng.random() < _KNOWN:
        key = key_at(nodes, changes, node, int(rng.random() * count))
    else:
        key = _any_key(genomes, rng)
    step = int(3 * rng.random()) - 1
    if step < 0 and copies(nodes, changes, node, key) < 2:
        return
    first, last = (key, key) if step else (key - (key & 3) + 1, key | 3)
    share, gain = genomes.shares[key & 3] if step else 1.0, 0.0
    for side in (-1, 1):
        same = 0
        for each in range(first, last + 1):
            same += copies(nodes, changes, node, each)
        gain += side * math.log(_choice(genomes, share, same, nodes[node].mutations))
        for at in range((2 if step else 3) * (side < 0)):
            gain += _altered(chain, node, min(first + at, last), step)
    if not gain + rng.standard_exponential() > 0:
        for at in range(2 if step else 3):
            alter(nodes, genomes, node, min(first + at, last), -step)


@kernel
def move_sites(chain: Chain, rng: np.random.Generator) -> None:
    """The number of tries follows the branches' durations, which these moves leave as they are."""
    nodes, time, evolution = chain.nodes, chain.now.time, chain.genomes.evolution[0]
    rate = chain.now.values[0].rate
    for node in range(len(nodes) - 1):
        parent, child = nodes[node].parent, nodes[node].child
        if parent == NONE and not nodes[node].size:
            continue
        own = all_near = 0.0 if parent == NONE else rate * (time[parent] - time[node])
        while child != NONE:
            all_near, child = all_near + rate * (time[node] - time[child]), nodes[child].next
        doubt = evolution.unread + evolution.homoplasy * (nodes[node].size > 0)
        flips = min((1 + all_near) * doubt + 0.1, _MOST_TRIES + 2 * own * evolution.unread)
        for _ in range(int(chain.plan[0].flips * flips + rng.random())):
            if has_room(chain.genomes):
                flip(chain, node, rng)
        hides = 0.0 if parent == NONE else min(0.1 * own * evolution.homoplasy + 0.02, 1)
        for _ in range(int(chain.plan[0].flips * hides + rng.random())):
            if has_room(chain.genomes):
                _hide(chain, node, rng)
