"""One sweep of every move, and the compiled entry point that repeats it."""

from typing import Any

import numba
import numpy as np

from .coalescent import tabulate_rates
from .compiled import OPTIONS, kernel, sources_digest
from .field import move_walk
from .regraft import regraft_all
from .root_moves import move_root
from .state import DRAWN, NONE, Array, Chain
from .time_moves import move_mergers, move_tips
from .timeline import gather, lay_out
from .whole_moves import log_posterior, move_whole, refresh
from .zones import find_zones

_FIRST_EFFECT = len(DRAWN)


@kernel
def _move_genealogy(chain: Chain, rng: np.random.Generator) -> None:
    nodes, plan, settings = chain.nodes, chain.plan[0], chain.settings[0]
    lay_out(chain)
    find_zones(chain)
    regraft_all(chain, rng)
    for _ in range(plan.times):
        move_mergers(chain, settings.tips, len(nodes) - 1, rng)
    for _ in range(plan.dates):
        move_tips(chain, rng)
    for _ in range(plan.roots):
        if settings.free_root:
            move_root(chain, rng)
        if plan.times:
            move_mergers(chain, settings.root, settings.root + 1, rng)
            child = nodes[settings.root].child
            while child != NONE and nodes[settings.root].size == 2:
                move_mergers(chain, child, child + 1, rng)
                child = nodes[child].next
    gather(chain)


@kernel
def _move_parameters(chain: Chain, rng: np.random.Generator) -> None:
    for turn in range(chain.plan[0].field):
        move_walk(chain, rng)
        for kind in range(len(chain.tries)):
            if turn < chain.tries[kind]:
                move_whole(chain, kind, rng)


@kernel
def _record(chain: Chain, draw: Array) -> None:
    now, values = chain.now, chain.now.values[0]
    draw[0], draw[1], draw[2], draw[3] = values.alpha, values.theta, values.rate, values.omega
    draw[4], draw[5] = now.time[chain.settings[0].root], now.order[-1]
    draw[6] = log_posterior(chain, now)
    for column in range(len(now.effects)):
        draw[_FIRST_EFFECT + column] = now.effects[column]
    for cell in range(len(now.walk)):
        draw[_FIRST_EFFECT + len(now.effects) + cell] = now.walk[cell] + now.offset[cell]


def _compile(digest: str) -> Any:
    def advance(chain: Chain, rng: np.random.Generator, thin: int, draws: Array) -> bool:
        """Fill each row of `draws` after `thin` more sweeps. False if the numbers broke down."""
        if not digest:  # Naming it makes it part of the cache's key.
            return False
        tabulate_rates(chain.now.rates, chain.now.values[0].alpha)
        for row in range(len(draws)):
            for _ in range(thin):
                _move_genealogy(chain, rng)
                if not refresh(chain):
                    return False
                _move_parameters(chain, rng)
                chain.settings[0].sweeps += 1
            _record(chain, draws[row])
        return True

    try:
        return numba.njit(cache=True, nogil=True, **OPTIONS)(advance)
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        return numba.njit(nogil=True, **OPTIONS)(advance)


advance = _compile(sources_digest())
