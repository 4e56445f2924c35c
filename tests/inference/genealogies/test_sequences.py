"""With sequences as the data, the chain's target has Felsenstein's likelihood."""

import numpy as np
import plain_posterior as plain
import plain_sequences as pruning
import pytest
from chain_checks import (
    AGES,
    FIELD,
    GRID,
    OF_SITES,
    assert_same_means,
    started,
    states,
    with_field_held,
)
from scipy import stats

from pyphylodyn_lambda.formats.alignments.detection import read_alignment
from pyphylodyn_lambda.inference.genealogies import state
from pyphylodyn_lambda.inference.genealogies.balance import attend_to
from pyphylodyn_lambda.inference.genealogies.histories import with_room
from pyphylodyn_lambda.inference.genealogies.legs import Leg
from pyphylodyn_lambda.inference.genealogies.problem import Data, Model, Sequences
from pyphylodyn_lambda.inference.genealogies.shelf import shelf_for
from pyphylodyn_lambda.inference.genealogies.sweep import advance
from pyphylodyn_lambda.model.clock import Clock
from pyphylodyn_lambda.model.prior import random_walk
from pyphylodyn_lambda.sequences.alignment import UNREAD

# The first two sites conflict, the third has three bases, and three genomes have unread ones.
ROWS = ["GCAAACNT", "GTGANNAT", "ACTAACAT", "ATANACGT", "NNAAACGT"]
SHARES = np.array([0.1, 0.6, 0.3])
HELD = {"transitions": 0.6, "transversions": 0.75}


def data_of(rows, ages, kinds=1, gamma=False):
    alignment = read_alignment({str(at): row for at, row in enumerate(rows)})
    sequences, tips = Sequences(alignment, len(rows[0]), kinds, gamma), len(rows)
    return Data(np.full(tips + 1, tips), np.zeros(tips + 1, int), ages, True, sequences)


def features(parent, time, tips):
    """Ages, sizes, and whether each set of two or three tips is a clade."""
    clades = plain.totals_by_split(parent, time, tips, unrooted=False)
    small = [bits in clades for bits in range(2**tips) if bits.bit_count() in (2, 3)]
    lengths = time[parent[:-1]] - time[:-1]
    return [
        *np.log([time[-1], time[tips], lengths.sum(), lengths[4], time[3]]),
        len(parent),
        *small,
    ]


def common(sampled, direct, weights):
    """Only the features that both samples show often enough to have a known error."""
    sampled, direct = np.array(sampled, dtype=float), np.array(direct, dtype=float)
    often = np.abs(sampled.mean(axis=0) + weights @ direct / weights.sum()) > 0.04
    return sampled[:, often], direct[:, often], weights


@pytest.mark.parametrize(
    ("alpha", "omega", "errors", "spread"), [(2.0, 0.0, 0.0, 0.0), (1.4, 0.6, 0.4, 1.0)]
)
def test_the_genealogies_are_the_coalescent_s_weighted_by_pruning(alpha, omega, errors, spread):
    data, rate, sites = data_of(ROWS, AGES[:5], gamma=spread > 0), 2.0, len(ROWS[0])
    model = Model(alpha, Clock(omega > 0, rate), GRID, random_walk(GRID))
    more = HELD | {"errors": errors, "excess": 0.8, "spread": spread}
    samples = []
    for moves in (["crossings", "flips"], ["redraws"], ["disputes", "flips"]):
        chain, rng = started(data, model, 2, alpha, omega, **more)
        chain.plan["crossings"], chain.plan["redraws"] = 20, 1000
        attend_to([Leg(chain, rng)], np.array([1, 4]))
        with_field_held(chain, ["joins", "regrafts", "roots", "times", *moves])
        samples.append([features(s.parent, s.time, 5) for s, _ in states(chain, rng, 4000, 12)])
    letters, direct, weights = pruning.letters_of(ROWS), [], []
    for _ in range(12_000):
        parent, time = plain.simulate(AGES[:5], alpha, GRID, FIELD, rng)
        lengths = rate * (time[parent] - time)
        lengths = rng.gamma(lengths / omega, omega) if omega else lengths
        lengths[:5] += rng.gamma(errors / 0.8, 0.8, 5)
        rates = (
            sites * rng.dirichlet(np.full(sites, 1 / spread), 24) if spread else np.ones((1, sites))
        )
        found = pruning.site_likelihoods(letters, parent, lengths / sites, SHARES, rates.ravel())
        own = np.einsum("rss->rs", found.reshape(len(rates), sites, sites))
        direct.append(features(parent, time, 5))
        weights.append(own.prod(axis=1).mean())
    for sampled in samples:
        assert_same_means(*common(sampled, direct, np.array(weights)))


def assert_consistent(chain, genealogy, alignment):
    keys, parent, genomes = genealogy.keys, genealogy.parent, chain.genomes
    assert (
        genealogy.mutations[-1] == 0 and (genealogy.time[parent[:-1]] > genealogy.time[:-1]).all()
    )
    assert sorted(keys) == sorted(genomes.changes["key"][genomes.changes["key"] != state.NONE])
    assert len(keys) == genomes.evolution["changes"][0] and not genomes.sites["odd"].any()
    assert (np.bincount(keys >> 2, minlength=alignment.columns) == genomes.sites["hits"]).all()
    bases = np.zeros((len(parent), alignment.columns), dtype=int)
    owners = np.repeat(np.arange(len(parent)), genealogy.mutations)
    np.bitwise_xor.at(bases, (owners, keys >> 2), keys & 3)
    for node in range(len(parent) - 2, -1, -1):
        bases[node] ^= bases[parent[node]]
    rows = np.array([alignment.row(tip) for tip in range(len(alignment))])
    roots = np.ma.array(rows ^ bases[: len(rows)], mask=rows == UNREAD)
    assert (roots.min(axis=0) == roots.max(axis=0)).all()


def simulated(rng, tips, sites, level=0.0, expected_errors=0.5):
    """Everything from its prior, and a fifth of the bases unread."""
    grid, ages = np.array([0, 2.0]), np.repeat(rng.random((tips, 1)), 2, axis=1)
    alpha, rate, omega = rng.uniform(0, 2), rng.gamma(9, 1 / 3), rng.exponential()
    errors, excess, spread = rng.exponential([expected_errors, 1, 2])
    shares = rng.dirichlet(np.ones(3))
    parent, time = plain.simulate(ages, alpha, grid, [level], rng)
    means = rng.gamma(rate * (time[parent] - time)[:-1] / omega, omega)
    means[:tips] += rng.gamma(errors / excess, excess, tips)
    weights = rng.dirichlet(np.full(sites, 1 / spread))
    bases = pruning.evolved(parent, tips, rng.poisson(means), weights, shares, rng)
    bases[1:][rng.random((tips - 1, sites)) < 0.2] = 4
    truth = {"alpha": alpha, "clock_rate": rate, "omega": omega, "root_age": time[-1]}
    truth |= {"mergers": len(parent) - tips, "errors": errors, "excess": excess, "spread": spread}
    truth |= {"transitions": shares[1], "transversions": shares[2] / (shares[0] + shares[2])}
    clock = Clock(True, 3.0, 1.0, None if expected_errors else 0.0, expected_errors or 1)
    data = data_of(["".join("ACGTN"[base] for base in row) for row in bases], ages, 3, True)
    return data, Model(None, clock, grid, random_walk(grid)), truth


@pytest.mark.parametrize("alone", ["joins", "regrafts", "roots", "times", *OF_SITES, None])
def test_after_each_kind_of_move_the_state_is_consistent(alone):
    data, model, _ = simulated(np.random.default_rng(4), 25, 60)
    chain, rng = started(data, model, 1, 1.5, 0.5, np.zeros(1), errors=0.5, excess=1.0)
    chain.plan["redraws"] = 1000
    attend_to([Leg(chain, rng)], np.arange(0, 25, 3))
    if alone:
        with_field_held(chain, [alone])
    for _ in range(60):
        chain = with_room(chain)
        ((genealogy, draw),) = states(chain, rng, 1, 1)
        assert_consistent(chain, genealogy, data.sequences.alignment)
    spread, transitions, share = draw[8:11]
    hits, kinds = np.bincount(genealogy.keys >> 2, minlength=60), np.bincount(genealogy.keys & 3)
    fresh = stats.dirichlet_multinomial.logpmf(hits, np.full(60, 1 / spread), hits.sum())
    fresh -= stats.multinomial.logpmf(hits, hits.sum(), np.full(60, 1 / 60)) + hits.sum() * np.log(
        60
    )
    fresh += kinds[1:] @ np.log(
        [(1 - transitions) * (1 - share), transitions, (1 - transitions) * share]
    )
    assert chain.genomes.evolution["log_sites"][0] == pytest.approx(fresh - spread / 2)


NAMES = [
    "alpha",
    "clock_rate",
    "omega",
    "root_age",
    "mergers",
    "spread",
    "transitions",
    "transversions",
]


def ranks(seed):
    """Of the truth among the draws, for data that rule out the ends of the level's wide range."""
    rng = np.random.default_rng(seed)
    while True:
        data, model, truth = simulated(rng, 7, 60, rng.uniform(-2.5, 4), 0)
        if 6 <= len(data.sequences.alignment.variable) <= 15:
            break
    chain, rng = started(data, model, [seed, 1], 1.0, 1.0, np.zeros(1))
    draws = np.empty((60, len(state.DRAWN) + 1))
    for rows in np.split(draws, 6):
        assert advance(chain := with_room(chain), rng, 20, rows, shelf_for())
    draws = draws[10:, [state.DRAWN.index(name) for name in NAMES]]
    truth = [truth[name] for name in NAMES]
    ties = (draws == truth).sum(axis=0)
    return ((draws < truth).sum(axis=0) + rng.random(len(truth)) * (ties + 1)) / (len(draws) + 1)


def test_ranks_are_uniform():
    found = np.array([ranks(seed) for seed in range(200)])
    assert stats.kstest(found, "uniform").pvalue.min() > 0.001
