"""The chain's target is the posterior."""

import numba
import numpy as np
import plain_posterior as plain
import pytest
from chain_checks import AGES, FIELD, GRID, assert_same_means, started, states, with_field_held
from scipy import stats

from pyphylodyn_lambda.inference.genealogies import state
from pyphylodyn_lambda.inference.genealogies.assembly import assemble
from pyphylodyn_lambda.inference.genealogies.clock import log_clock
from pyphylodyn_lambda.inference.genealogies.problem import Data, Model, Snapshot
from pyphylodyn_lambda.inference.genealogies.shelf import shelf_for
from pyphylodyn_lambda.inference.genealogies.sweep import advance
from pyphylodyn_lambda.model.clock import Clock
from pyphylodyn_lambda.model.prior import random_walk

WARPS = {"stretch": state.STRETCH, "lift": state.LIFT, "swing": state.SWING}
WARPS |= {"shift": slice(state.SHIFTS, state.BENDS), "bend": slice(state.BENDS, state.EFFECTS)}


def features(parent, time, tips):
    sizes, lengths = np.bincount(parent[:-1]), time[parent[:-1]] - time[:-1]
    on_root = parent[:tips] == len(parent) - 1
    pairs = [parent[0] == parent[1], parent[2] == parent[4], parent[3] == parent[-2]]
    spans = [time[-1], time[tips], lengths.sum(), lengths[0], lengths[3], time[3]]
    return [*np.log(spans), len(parent), sizes.max(), sizes[-1], on_root[0], on_root[4], *pairs]


@pytest.mark.parametrize("alpha", [0.6, 1.5, 1.85, 2.0])
@pytest.mark.parametrize(
    "moves",
    [["regrafts"], ["joins", "shuffles", "times"], ["regrafts", "roots", "times"]],
    ids="+".join,
)
def test_without_a_clock_the_chain_is_the_coalescent(alpha, moves):
    # With no mutations and a rate of zero the likelihood is 1.
    data = Data(np.full(7, 6), np.zeros(7, dtype=int), AGES, "roots" in moves)
    chain, rng = started(data, Model(alpha, Clock(False, 0.0), GRID, random_walk(GRID)), 1, alpha)
    chain.plan["regrafts"] = 2
    sampled = [
        features(s.parent, s.time, 6)
        for s, _ in states(with_field_held(chain, moves), rng, 4000, 6)
    ]
    direct = [features(*plain.simulate(AGES, alpha, GRID, FIELD, rng), 6) for _ in range(4000)]
    assert_same_means(sampled, direct)


@pytest.mark.parametrize("alpha", [0.7, 1.3])
def test_joins_alone_give_the_coalescent_s_large_mergers(alpha):
    ages = np.repeat(np.repeat([0, 0.01, 0.3], [3, 11, 2])[:, None], 2, axis=1)
    data = Data(np.full(17, 16), np.zeros(17, dtype=int), ages, False)
    chain, rng = started(data, Model(alpha, Clock(False, 0.0), GRID, random_walk(GRID)), 1, alpha)
    found = states(with_field_held(chain, ["joins"]), rng, 4000, 150)
    sampled = [features(s.parent, s.time, 16) for s, _ in found]
    direct = [features(*plain.simulate(ages, alpha, GRID, FIELD, rng), 16) for _ in range(8000)]
    assert_same_means(sampled, direct)


# Tips 0 and 1 share a mutation, and so do 0, 1 and 2.
PARENT, MUTATIONS = np.array([5, 5, 6, 7, 7, 6, 7, 7]), np.array([0, 1, 0, 2, 0, 1, 1, 0])


@pytest.mark.parametrize(
    ("alpha", "omega", "errors"),
    [(1.3, 0.0, 0.0), (2.0, 0.0, 0.0), (1.6, 0.7, 0.0), (1.5, 0.4, 0.6)],
)
@pytest.mark.parametrize("free_root", [False, True], ids=["rooted", "unrooted"])
def test_with_mutations_it_is_the_coalescent_weighted_by_their_likelihood(
    alpha, omega, errors, free_root
):
    data = Data(PARENT, MUTATIONS, AGES[:5], free_root)
    model = Model(alpha, Clock(omega > 0, 1.2), GRID, random_walk(GRID))
    chain, rng = started(data, model, 2, alpha, omega, errors=errors, excess=0.8)
    with_field_held(chain, ["joins", "regrafts", "roots", "shuffles", "times"])
    sampled = [features(s.parent, s.time, 5) for s, _ in states(chain, rng, 4000, 6)]
    direct = [plain.simulate(AGES[:5], alpha, GRID, FIELD, rng) for _ in range(40_000)]
    weights = np.exp(
        [plain.log_likelihood(data, *each, 1.2, omega, errors, 0.8) for each in direct]
    )
    kept = [features(*direct[at], 5) for at in np.flatnonzero(weights)]
    assert_same_means(sampled, kept, weights[weights > 0])


@pytest.mark.parametrize("free_root", [False, True], ids=["rooted", "unrooted"])
def test_the_running_density_is_the_plain_one(free_root):
    rng = np.random.default_rng(3)
    ages = np.sort(rng.random((30, 2)) * (rng.random((30, 1)) < 0.8), axis=1)
    ages[::2, 1] = ages[::2, 0]
    parent, time = plain.simulate(ages, 1.5, GRID, FIELD, rng)
    mutations = rng.poisson(np.where(parent < 0, 0, 12 * (time[parent] - time)))
    data = Data(np.where(parent < 0, len(parent) - 1, parent), mutations, ages, free_root)
    design, precision = np.array([[1.0, -1], [0.2, 0], [-1.0, 1]]), np.array([0.5, 0.2])
    model = Model(
        None,
        Clock(True, 10.0, 4.0, None, 0.5),
        GRID,
        random_walk(GRID),
        design,
        precision,
        trends=1,
    )
    chain, rng = started(data, model, 4, 1.5, 0.5, errors=0.5, excess=1.0)
    gaps = []
    for genealogy, draw in states(chain, rng, 40, 5):
        assert np.isfinite(plain.log_likelihood(data, genealogy.parent, genealogy.time, 10, 0))
        gaps.append(
            plain.log_posterior(data, model, genealogy, draw)
            - draw[state.DRAWN.index("log_posterior")]
        )
    assert np.ptp(gaps) < 1e-7


@pytest.mark.parametrize("alpha", [1.1, 1.95])
def test_the_mirrors_keep_the_law_of_the_parameters_given_the_genealogy(alpha):
    rng, grid = np.random.default_rng(8), np.linspace(0, 3, 4)
    ages = np.repeat(np.sort(2 * rng.random((25, 1)), axis=0), 2, axis=1)
    parent, time = plain.simulate(ages, alpha, grid, FIELD, rng)
    mutations = rng.poisson(np.where(parent < 0, 0, time[parent] - time))
    data = Data(np.where(parent < 0, len(parent) - 1, parent), mutations, ages, False)
    model = Model(None, Clock(False, 1.0, 0.5, 0.0), grid, random_walk(grid), np.zeros((3, 0)))
    genealogy, values = Snapshot(parent, time, mutations), {"alpha": 1.5, "rate": 1.0}
    chain = with_field_held(assemble(data, model, genealogy, values | {"theta": 0.0}, FIELD), [])
    chain.plan["field"], chain.tries[[state.ALPHA, state.RATE]] = 1, 1
    draws = np.array([draw.copy() for _, draw in states(chain, rng, 5000, 3)])
    columns = [state.DRAWN.index("alpha"), state.DRAWN.index("clock_rate"), -3, -2, -1]
    sampled = draws[:, columns]
    cover = stats.multivariate_t(sampled.mean(axis=0), np.cov(sampled.T), df=5)
    direct = cover.rvs(5000, rng)
    direct = direct[(direct[:, 0] < 2) & (direct[:, :2] > 0).all(axis=1)]
    draws[: len(direct), columns] = direct
    logs = [plain.log_posterior(data, model, genealogy, draw) for draw in draws[: len(direct)]]
    weights = np.exp(logs - np.max(logs) - cover.logpdf(direct))
    squares = [np.hstack([x, (x - sampled.mean(axis=0)) ** 2]) for x in (sampled, direct)]
    assert_same_means(*squares, weights)


def drawn_from_the_prior(rng, ages, grid, prior, errors):
    alpha, tau = rng.uniform(0, 2), rng.gamma(prior.shape, 1 / prior.rate)
    rate, omega = rng.gamma(9, 1 / 3), rng.exponential()
    field = rng.uniform(-4.5, 6) + np.cumsum([0, *rng.normal(0, (tau * prior.weights) ** -0.5)])
    parent, time = plain.simulate(ages, alpha, grid, field, rng)
    truth = [alpha, np.log(tau), rate, omega, time[-1], len(parent) - len(ages)]
    truth += [*(rng.exponential([errors, 1]) if errors else (0, 0)), *field]
    return parent, time, truth


def ranks(seed, warps, free_root, errors=0.0, cells=3, wrong=1.0):
    """Of the truth among the draws. The level's flat prior is uniform over a wide range.

    Only data that rule out that range's ends are kept, and choosing by the data biases no rank.
    """
    rng = np.random.default_rng(seed)
    grid, ages = np.linspace(0, 2, cells + 1), np.sort(rng.random((12, 2)), axis=1)
    ages[3:, 1] = ages[3:, 0]
    prior = random_walk(grid, 4.0, 1.0)
    while True:
        parent, time, truth = drawn_from_the_prior(rng, ages, grid, prior, errors)
        mean = wrong * truth[2] * (time[parent[:-1]] - time[:-1]) + 1e-300
        mutations = np.append(rng.poisson(rng.gamma(mean / truth[3], truth[3])), 0)
        if errors:
            mutations[:12] += rng.poisson(rng.gamma(truth[6] / truth[7], truth[7], 12))
        data = Data(np.append(parent[:-1], len(parent) - 1), mutations, ages, free_root)
        enough = 8 <= mutations.sum() <= 50 and mutations[12:].sum() >= 2
        if enough and (not errors or data.shows_errors):
            break
    model = Model(None, Clock(True, 3.0, 1.0, None if errors else 0.0, errors or 1), grid, prior)
    chain, rng = started(
        data, model, [seed, 1], 1.0, 1.0, np.zeros(cells), errors=errors, excess=1.0 * (errors > 0)
    )
    chain.bends[:] = np.random.default_rng(0).normal(size=chain.bends.shape)
    for name, kind in WARPS.items():
        chain.tries[kind] = (3 if isinstance(kind, int) else 1) * (name in warps)
    draws = np.empty((60, len(state.DRAWN) + cells))
    assert advance(chain, rng, 8, draws, shelf_for())
    draws = np.delete(draws[10:], range(state.DRAWN.index("spread"), len(state.DRAWN)), axis=1)
    ties = (draws == truth).sum(axis=0)
    return ((draws < truth).sum(axis=0) + rng.random(len(truth)) * (ties + 1)) / (len(draws) + 1)


def smallest_p_value(*arguments):
    found = np.array([ranks(seed, *arguments) for seed in range(300)])
    return stats.kstest(found, "uniform").pvalue.min()


@pytest.mark.parametrize(
    ("warps", "free_root", "cells"),
    [([], False, 3), (["shift", "bend"], False, 8), (WARPS, True, 3)],
)
def test_ranks_are_uniform(warps, free_root, cells):
    assert smallest_p_value(warps, free_root, 0.0, cells) > 0.001


@pytest.mark.parametrize(("free_root", "cells"), [(False, 8), (True, 3)])
def test_ranks_are_uniform_with_errors(free_root, cells):
    assert smallest_p_value(WARPS, free_root, 0.5, cells) > 0.001


def test_ranks_show_a_wrong_model():
    assert smallest_p_value(WARPS, False, 0.0, 3, 1.5) < 1e-4


@pytest.mark.parametrize("warp", ["stretch", "lift", "swing"])
def test_each_warp_alone_leaves_the_coalescent_unchanged(warp):
    """Ne moves with a warp, so the test is of ages in units of Ne, on tips of one date."""
    grid, ages = np.array([0.0, 1.0]), np.zeros((6, 2))
    data = Data(np.full(7, 6), np.zeros(7, dtype=int), ages, False)
    model = Model(1.4, Clock(False, 0.0), grid, random_walk(grid))
    rng, scaled, steps = np.random.default_rng(5), [], []
    for _ in range(3000):
        parent, time = plain.simulate(ages, 1.4, grid, np.zeros(1), rng)
        start = Snapshot(parent, time, np.zeros(len(parent), dtype=int))
        values = {"alpha": 1.4, "theta": 0.0, "rate": 0.0, "omega": 0.0}
        chain = with_field_held(assemble(data, model, start, values, np.zeros(1)), [])
        chain.plan["field"], chain.tries[WARPS[warp]] = 1, 1
        chain.headings[:] = rng.choice([-1, 1])
        ((moved, draw),) = states(chain, rng, 1, 3)
        scaled.append(features(moved.parent, moved.time * np.exp(draw[-1]) + 1e-9, 6))
        steps.append(np.log(moved.time[-1] / time[-1]))
    direct = [plain.simulate(ages, 1.4, grid, np.zeros(1), rng) for _ in range(3000)]
    assert_same_means(scaled, [features(parent, time + 1e-9, 6) for parent, time in direct])
    # The flat prior on the level has no scale, so a wrong Jacobian shows as a drift.
    assert np.std(steps) > 0.1
    assert stats.ttest_1samp(steps, 0).pvalue > 0.001


def test_a_shuffle_alone_draws_the_topology_by_its_mutations():
    """Three tips of one date, and two mergers: only the tip that joins the root can differ."""
    counts, lengths = np.array([0, 1, 3, 0, 0]), np.array([0.4, 1.0])
    data = Data(np.full(4, 3), counts[:4], np.zeros((3, 2)), False)
    start = Snapshot(np.array([3, 3, 4, 4, -1]), np.append(np.zeros(3), lengths), counts)
    values = {"alpha": 2.0, "theta": 0.0, "rate": 2.0, "omega": 0.5}
    model = Model(2.0, Clock(True, 2.0), GRID, random_walk(GRID))
    chain = with_field_held(assemble(data, model, start, values, FIELD), ["shuffles"])
    sampled = [s.parent[:3] == 4 for s, _ in states(chain, np.random.default_rng(7), 3000, 2)]
    low, high = stats.nbinom.pmf(counts[:3], 2.0 * lengths[:, None] / 0.5, 1 / 1.5)
    assert np.mean(sampled, axis=0) == pytest.approx(high / low / (high / low).sum(), abs=0.03)


@pytest.mark.parametrize("move", ["shift", "bend"])
def test_each_reshaping_alone_leaves_the_walk_s_prior_unchanged(move):
    """With no clock, Ne and the genealogy are drawn from their priors, and must stay so."""
    grid, ages = np.linspace(0, 2, 9), np.repeat([[0], [0], [0], [0.1], [0.4], [0.7]], 2, axis=1)
    prior, rng = random_walk(grid), np.random.default_rng(6)
    data = Data(np.full(7, 6), np.zeros(7, dtype=int), ages, False)
    model, changes = Model(1.4, Clock(False, 0.0), grid, prior), []
    for _ in range(3000):
        field = rng.uniform(-4, 5) + np.cumsum([0, *rng.normal(0, prior.weights**-0.5)])
        parent, time = plain.simulate(ages, 1.4, grid, field, rng)
        start = Snapshot(parent, time, np.zeros(len(parent), dtype=int))
        values = {"alpha": 1.4, "theta": 0.0, "rate": 0.0, "omega": 0.0}
        chain = with_field_held(assemble(data, model, start, values, field), [])
        chain.tries[WARPS[move]], chain.depths[:] = 1, [2, 1.5, 1, 0.5, 0]
        chain.bends[:] = rng.normal(size=(2, 8))
        # One heading for all would tie each move to the last, which no chain at rest does.
        chain.headings[:] = rng.choice([-1, 1], len(chain.headings))
        ((moved, draw),) = states(chain, rng, 1, 1)
        steps = [np.diff(each) for each in (field, draw[-8:])]
        # The level's prior is flat, so pairs are chosen by what a move and its reverse share.
        if -2 < (field[0] + draw[-8]) / 2 < 3:
            ages_change = np.log(moved.time[[6, -1]] / time[[6, -1]])
            changes.append([*(steps[1] ** 2 - steps[0] ** 2), *(steps[1] - steps[0]), *ages_change])
    assert np.std(changes, axis=0).min() > 0.03
    assert stats.ttest_1samp(changes, 0).pvalue.min() > 0.001


def test_a_shift_of_the_oldest_cells_keeps_the_density_of_the_whole():
    grid, rng = np.linspace(0, 3, 13), np.random.default_rng(5)
    ages = np.repeat(np.linspace(0, 1.5, 30)[:, None], 2, axis=1)
    parent, time = plain.simulate(ages, 1.5, grid, field := rng.normal(1, 0.5, 12), rng)
    mutations = rng.poisson(np.where(parent < 0, 0, time[parent] - time))
    data = Data(np.where(parent < 0, len(parent) - 1, parent), mutations, ages, False)
    model = Model(1.5, Clock(True, 1.0, 4.0), grid, random_walk(grid))
    start, values = Snapshot(parent, time, mutations), {"theta": 0.0, "rate": 1.0, "omega": 0.5}
    chain = with_field_held(assemble(data, model, start, values | {"alpha": 1.5}, field), [])
    chain.tries[WARPS["shift"]], chain.depths[:] = 2, np.linspace(2, 1, len(chain.depths))
    found = [(genealogy, draw.copy()) for genealogy, draw in states(chain, rng, 60, 1)]
    gaps = [
        plain.log_posterior(data, model, genealogy, draw) - draw[state.DRAWN.index("log_posterior")]
        for genealogy, draw in found
    ]
    assert len({genealogy.time[-1] for genealogy, _ in found}) > 10 and np.ptp(gaps) < 1e-7


def test_a_vast_branch_overflows_nothing():
    nodes, values = np.zeros(3, state.NODE), np.zeros(1, state.VALUES)
    nodes["parent"], nodes["mutations"] = [1, -1, -1], [16, 0, 0]
    values["rate"], values["length"] = 1, 1e24
    density = numba.njit(lambda *given: log_clock(given[0], given[1], given[2], given[3][0], 1))
    assert density(nodes, np.array([0, 0, 1]), np.array([0, 1e24, 0]), values) == pytest.approx(
        -1e24
    )


def test_an_age_of_minus_zero_is_an_age_of_zero():
    model, found = Model(1.5, Clock(False, 0.0), GRID, random_walk(GRID)), []
    parent, time = plain.simulate(np.zeros((6, 2)), 1.5, GRID, FIELD, np.random.default_rng(8))
    for zero in (0.0, -0.0):
        data = Data(np.full(7, 6), np.zeros(7, dtype=int), np.full((6, 2), zero), False)
        start = Snapshot(parent, np.where(time, time, zero), np.zeros(len(parent), dtype=int))
        chain = assemble(data, model, start, {"alpha": 1.5, "theta": 0.0}, FIELD)
        draws = states(
            with_field_held(chain, ["regrafts", "times"]), np.random.default_rng(9), 500, 1
        )
        found.append([each.time.tolist() for each, _ in draws])
    assert found[0] == found[1]
