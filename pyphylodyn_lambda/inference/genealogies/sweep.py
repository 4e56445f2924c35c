"""One sweep of every move, and the compiled entry point that repeats it."""

from typing import Any

import numba
import numpy as np

from .alpha import move_alpha
from .coalescent import summarise, tabulate_rates
from .compiled import OPTIONS, kernel, sources_digest
from .crossing import cross
from .disputes import settle_disputes
from .field import mirror_walk, move_walk
from .hot_sites import redraw_hot_sites
from .joins import join_all
from .linkage import Compiler
from .picks import regraft_all
from .root_moves import move_root
from .shelf import Shelf, shelve
from .shuffle import shuffle
from .site_moves import move_sites
from .state import ALPHA, DRAWN, EFFECTS, ROUGHEN, Array, Chain
from .steps import is_due
from .substitution import move_substitution
from .time_moves import move_mergers, move_tips
from .timeline import gather, lay_out, set_speeds
from .tip_errors import return_errors, take_errors
from .whole_moves import copy_point, log_posterior, move_whole, refresh
from .zones import find_zones

_FIRST_EFFECT = len(DRAWN)


@kernel
def _move_ages(chain: Chain, rng: np.random.Generator) -> None:
    plan = chain.plan[0]
    for _ in range(plan.times):
        move_mergers(chain, True, rng)
    for _ in range(plan.dates):
        move_tips(chain, rng)
    for _ in range(plan.roots):
        if chain.settings[0].free_root:
            move_root(chain, rng)
        if plan.times:
            move_mergers(chain, False, rng)


@kernel
def _move_genealogy(chain: Chain, rng: np.random.Generator) -> float:
    """With α after each turn, since it and the mergers' sizes hold each other back.

    Gives α's density at 2.
    """
    nodes, now, plan, tips = chain.nodes, chain.now, chain.plan[0], chain.settings[0].tips
    turns, at_two = 1 + plan.quick * (chain.tries[ALPHA] > 0), 0.0
    if now.values[0].errors > 0:
        take_errors(nodes, now.time, now.values[0], tips, rng)
    find_zones(chain)
    lay_out(chain)
    for left in range(turns - 1, -1, -1):
        if not left:  # Like the ages' moves, it gives the joins new pairs to try.
            for _ in range(plan.shuffles):
                shuffle(chain, rng)
        set_speeds(chain)
        for _ in range(plan.joins * (now.values[0].alpha < 2)):
            join_all(chain, rng)
        if not left:
            regraft_all(chain, rng)
            _move_ages(chain, rng)
            return_errors(nodes, tips)
            if len(chain.genomes.sites):
                for _ in range(plan.crossings):
                    cross(chain, int(rng.random() * (len(nodes) - 1)), rng)
                settle_disputes(chain, rng)
        gather(chain)
        summarise(chain.marks, nodes, now.time, now.order, now.rates, now)
        if chain.tries[ALPHA]:
            at_two += move_alpha(chain, left, rng) / turns
    if len(chain.genomes.sites):
        move_sites(chain, rng)
        redraw_hot_sites(chain, rng)
        move_substitution(chain.genomes, rng)
    return at_two


@kernel
def _move_parameters(chain: Chain, rng: np.random.Generator) -> None:
    # A fresh walk undoes part of the mirror's gain, so only every other sweep draws one.
    if chain.plan[0].field and chain.settings[0].sweeps % 2 == 0:
        move_walk(chain, rng)
        copy_point(chain.now, chain.trial, False)
    for turn in range(chain.plan[0].field):
        for kind in range(len(chain.tries)):
            wanted = kind != ALPHA and not ROUGHEN <= kind < EFFECTS
            if wanted and turn < chain.tries[kind] and is_due(chain, kind):
                move_whole(chain, kind, rng)
    # These come last, since they leave Laplace's approximation out of date.
    rests = chain.settings[0].sweeps % (1 + chain.plan[0].rests)
    for turn in range(0 if rests else 2 * chain.plan[0].shapes):
        for kind in range(ROUGHEN, EFFECTS):
            if turn % 2 < chain.tries[kind] and is_due(chain, kind):
                move_whole(chain, kind, rng)


@kernel
def _sweep(chain: Chain, rng: np.random.Generator) -> float:
    """Gives the density at 2, or -1 if the numbers broke down."""
    at_two = _move_genealogy(chain, rng)
    if chain.plan[0].field:
        mirror_walk(chain, rng)
    if not refresh(chain):
        return -1.0
    _move_parameters(chain, rng)
    chain.settings[0].sweeps += 1
    return at_two


@kernel
def _record(chain: Chain, at_two: float, draw: Array) -> None:
    now, values = chain.now, chain.now.values[0]
    draw[0], draw[1], draw[2], draw[3] = values.alpha, values.theta, values.rate, values.omega
    draw[4], draw[5] = now.time[chain.settings[0].root], now.order[-1]
    draw[6], draw[7] = values.errors, values.excess
    evolution, shares = chain.genomes.evolution[0], chain.genomes.shares
    draw[8], draw[9], draw[10] = evolution.spread, shares[2], shares[3] / (shares[1] + shares[3])
    draw[11], draw[12] = log_posterior(chain, now) + evolution.log_sites, at_two
    for column in range(len(now.effects)):
        draw[_FIRST_EFFECT + column] = now.effects[column]
    for cell in range(len(now.walk)):
        draw[_FIRST_EFFECT + len(now.effects) + cell] = now.walk[cell] + now.offset[cell]


def _compile(digest: str) -> Any:
    def advance(
        chain: Chain, rng: np.random.Generator, thin: int, draws: Array, shelf: Shelf
    ) -> bool:
        """Fill each row of `draws` after `thin` more sweeps. False if the numbers broke down."""
        if not digest:  # Naming it makes it part of the cache's key.
            return False
        now = chain.now
        tabulate_rates(now.rates, now.values[0].alpha, chain.settings[0].tilt, chain.by_node)
        for row in range(len(draws)):
            at_two = 0.0
            for _ in range(thin):
                density = _sweep(chain, rng)
                if density < 0:
                    return False
                at_two += density / thin
            _record(chain, at_two, draws[row])
            shelve(chain, shelf, row)
        return True

    options = OPTIONS | {"nogil": True, "pipeline_class": Compiler}
    try:
        return numba.njit(cache=True, **options)(advance)
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        return numba.njit(**options)(advance)


advance = _compile(sources_digest())
