import pickle

import numpy as np
import plain
import pytest
from scipy import special, stats
from support import HET100, REFERENCE, SMALL, assert_bands_agree, band_sd, load, log_band, simulated

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.genealogy import as_genealogy
from pyphylodyn_lambda.inference import exact
from pyphylodyn_lambda.inference.chain import Chain
from pyphylodyn_lambda.inference.mixture import LEVELS
from pyphylodyn_lambda.model.prior import random_walk

QUANTILES = ("q025", "q50", "q975")
each_exact_case = pytest.mark.parametrize("name", sorted(p.stem for p in REFERENCE.glob("exact/*")))


def against_reference(name, case, limits, alpha_limits, **options):
    expected = load(REFERENCE / "exact" / f"{name}.json")[case]
    alpha = expected["alpha"] if case == "fixed" else None
    result, log_ne = (
        pl.fit(REFERENCE / "trees" / f"{name}.nwk", alpha, **options),
        expected["log_ne"],
    )
    assert_bands_agree(log_band(result), [log_ne[q] for q in QUANTILES], log_ne["sd"], *limits)
    if case == "joint":
        found = np.array([result.alpha.lower, result.alpha.median, result.alpha.upper])
        assert (np.abs(found - [expected["alpha"][q] for q in QUANTILES]) <= alpha_limits).all()
    assert not any("converged" in text for text in result.warnings)


@each_exact_case
@pytest.mark.parametrize("case", ["fixed", "joint"])
def test_exact_matches_long_runs(name, case):
    against_reference(name, case, (0.05, 0.2), 0.015)


@each_exact_case
@pytest.mark.parametrize("case", ["fixed", "joint"])
def test_mcmc_matches_long_runs(name, case):
    # Monte Carlo error: the worst of 100 cells at an ESS of a few thousand, plus the reference's.
    against_reference(name, case, (0.1, 0.35), [0.04, 0.02, 0.04], method="mcmc", rng=1)


@pytest.mark.parametrize(
    ("counts", "exposure", "theta", "f"),
    [
        ([1, 0, 0, 2, 0, 1], [3, 2, 1, 1, 0, 1], 0.0, np.linspace(-18, 10, 1401)),
        ([1, 0, 0, 2, 0, 1], [3, 2, 1, 1, 0, 1], 8.0, np.linspace(-5, 2, 1401)),
        ([1, 0, 0, 0, 0, 1], [1, 1, 1, 1, 1, 1], -4.0, np.linspace(-80, 8, 1401)),
        ([3000, 0, 0, 2500, 0, 1], [3000, 1, 0, 900, 1, 9], -1.0, np.linspace(-14, 8, 2201)),
    ],
    ids=["plain", "tiny steps", "huge steps", "thousands beside none"],
)
def test_chain_equals_the_plain_pass(counts, exposure, theta, f):
    counts, exposure, prior = (
        np.array(counts, float),
        np.array(exposure, float),
        random_walk(np.arange(7.0)),
    )
    chain = Chain(counts, exposure[None], prior, theta, 1.5)
    evidence, masses = plain.forward_backward(counts, exposure, chain.step_sd, f)
    found = chain.log_evidence()[0] - prior.log_density(np.array(theta))
    assert found == pytest.approx(evidence, abs=1e-3)
    expected = np.cumsum(masses, axis=1)
    at = np.array([np.searchsorted(row, LEVELS) for row in expected])
    distance = (f[at] + (f[1] - f[0]) / 2)[:, None, :] - chain.mode.T[:, :, None]
    cdf = chain.line.mixed_cdf(chain.smoothed(np.array([0])), distance, np.ones(1))
    np.testing.assert_allclose(cdf, np.take_along_axis(expected, at, 1), atol=2e-3)


def brute_force_evidence(genealogy, alpha):
    """Two cells: τ integrates to a Student's t, and the rest is a sum over (f1, f2)."""
    grid = np.linspace(0, genealogy.height, 3)
    counts = np.histogram(-genealogy.coal_times, -grid[::-1])[0][::-1]
    exposure = plain.exposure(genealogy, grid, lambda b: plain.total_rate(b, alpha))
    step = 0.02 * np.sinh(np.linspace(-7, 7, 401))[:, None]
    level = np.linspace(-14, 6, 401)
    fields = level + step / 2, level - step / 2
    log_terms = sum(y * f - e * np.exp(f) for y, e, f in zip(counts, exposure, fields, strict=True))
    # The scaled weight of two cells is 1/4, so with τ ~ Gamma(0.01, 0.01) the step's scale is 2.
    density = np.exp(log_terms) * stats.t.pdf(step, 0.02, scale=2)
    mergers = zip(genealogy.lineages.tolist(), genealogy.block_sizes.tolist(), strict=True)
    rates = np.prod([plain.block_rate(b, k, alpha) for b, k in mergers])
    return rates * np.trapezoid(np.trapezoid(density, level), step[:, 0])


def test_evidence_equals_brute_force():
    genealogy = as_genealogy(SMALL)
    fixed = pl.fit(SMALL, 1.3, cells=2).log_evidence
    assert fixed == pytest.approx(np.log(brute_force_evidence(genealogy, 1.3)), abs=1e-3)
    alphas, weights = special.roots_sh_legendre(12)
    joint = weights @ [brute_force_evidence(genealogy, 2 * alpha) for alpha in alphas]
    assert pl.fit(SMALL, cells=2).log_evidence == pytest.approx(np.log(joint), abs=1e-3)


def test_evidence_is_comparable_between_measures():
    beta, density = pl.fit(HET100, 1.5), pl.fit(HET100, measure=stats.beta(0.5, 1.5).pdf)
    assert density.log_evidence == pytest.approx(beta.log_evidence, abs=1e-4)
    assert pickle.loads(pickle.dumps(pl.fit(SMALL, measure=lambda x: 2 * x))).alpha is None
    psi = pl.fit(HET100, measure={"values": [0.3], "probs": [1]})
    assert psi.log_evidence < pl.fit(HET100, 0.5).log_evidence < beta.log_evidence
    binary = simulated(1, alpha=2)
    atom = pl.fit(binary, measure={"values": [0], "probs": [1]})
    assert atom.log_evidence == pytest.approx(pl.fit(binary, 2).log_evidence)


def test_alpha_piled_against_two():
    with pytest.warns(pl.AnalysisWarning, match="fully binary"):
        result = pl.fit(simulated(4, 3000, 2))
    x, density = result.alpha.x, result.alpha.density
    assert (x[-1], density.argmax()) == (2, len(x) - 1)
    assert np.trapezoid(density, x) == pytest.approx(1)
    # An exponential density has these proportions.
    assert (2 - result.alpha.lower) / (2 - result.alpha.median) == pytest.approx(5.32, rel=0.02)


def test_both_modes_of_tau_are_kept(real_trees):
    tree = real_trees / "phylodyn_NY_flu.nwk"
    result, sampled = pl.fit(tree, 2), pl.fit(tree, 2, method="mcmc", iterations=5000, rng=1)
    assert np.ptp(np.quantile(sampled.trace.log_precision, [0.05, 0.95])) > 4
    assert_bands_agree(log_band(result), log_band(sampled), band_sd(result), 0.15, 0.35)


def test_it_warns_when_refinement_does_not_settle(monkeypatch):
    monkeypatch.setitem(exact.TOLERANCES, "median", 1e-12)
    with pytest.warns(pl.AnalysisWarning, match="not converged.*median"):
        pl.fit(SMALL, 1.5, cells=5)


def test_draws_are_joint_and_seeded():
    result = pl.fit(HET100, cells=20)
    draws = pickle.loads(pickle.dumps(result)).draw(4000, rng=1)
    np.testing.assert_array_equal(result.draw(3, rng=5).effpop, result.draw(3, rng=5).effpop)
    ours = np.log(draws.effpop)
    assert_bands_agree(
        np.quantile(ours, LEVELS, axis=0), log_band(result), band_sd(result), 0.08, 0.25
    )
    chain = pl.fit(HET100, cells=20, method="mcmc", rng=1).draw(8000, rng=1)
    theirs = np.log(chain.effpop)
    np.testing.assert_allclose(np.diff(ours).std(axis=0), np.diff(theirs).std(axis=0), rtol=0.08)
    linked = [
        np.corrcoef(a, f[:, 8])[0, 1] for a, f in ((draws.alpha, ours), (chain.alpha, theirs))
    ]
    assert linked[0] > 0.3
    assert linked[0] == pytest.approx(linked[1], abs=0.06)


def test_draws_keep_steps_far_smaller_than_the_grid():
    tree = simulated(5, 30, 2)
    result, chain = pl.fit(tree, 2), pl.fit(tree, 2, method="mcmc", rng=1)
    steps = [np.abs(np.diff(np.log(each.draw(1500, rng=2).effpop))) for each in (result, chain)]
    assert np.median(steps[0]) < 0.2 * band_sd(result).min()
    assert np.median(steps[0]) == pytest.approx(np.median(steps[1]), rel=0.1)


def test_short_mcmc_warns_and_repeats():
    with pytest.warns(pl.AnalysisWarning, match="ESS.*R-hat"):
        first, second = (pl.fit(SMALL, method="mcmc", iterations=40, chains=2, rng=3) for _ in "ab")
    assert first.trace.log_effpop.shape == (2, 32, 100)
    np.testing.assert_array_equal(first.effpop, second.effpop)


def test_result():
    result = pl.fit(pl.read_tree(HET100, last_date=2020))
    assert result.method == "exact"
    assert "α            1.48 (95% credible interval 1.25 to 1.67)" in repr(result)
    assert "check_resolution" in repr(result)
    frame = result.to_frame()
    assert list(frame) == ["time", "effpop", "effpop025", "effpop975", "date"]
    np.testing.assert_allclose(frame.date + frame.time, 2020)
    hybrid = pl.fit(HET100, method="hybrid")
    expected = pl.posterior_beta_coal_hybrid(HET100, corrected=True).alpha_opt
    assert hybrid.alpha.median == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "inla"}, "method must be one of"),
        ({"chains": 2}, 'chains is an option of method="mcmc"'),
        ({"method": "mcmc", "resolution": 2}, "resolution is an option"),
        ({"method": "hybrid", "alpha": 1}, "estimates α"),
        ({"alpha": 1, "measure": "kingman"}, "not both"),
        ({"alpha": float("nan")}, "alpha"),
        ({"rng": "seed"}, "rng"),
        ({"cells": 1}, "cells must be at least 2"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(pl.InputError, match=cause):
        pl.fit(SMALL, **options)
