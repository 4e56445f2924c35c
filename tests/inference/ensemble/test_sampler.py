"""Covariates and the sampling model, against a plain sampler of the same posterior."""

import numpy as np
import pandas as pd
import plain
import pytest
from support import log_band, simulated

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.genealogy import as_genealogy
from pyphylodyn_lambda.model.prior import random_walk

CELLS, ALPHAS = 6, np.linspace(0.5, 1.999, 300)


def waves(t):
    return np.exp(np.cos(2 * t))


def sampled_tree():
    ages = np.append(0, pl.pref_sample(waves, (0, 5), 12, rng=2))
    events = pl.beta_coalsim(ages, np.ones(len(ages)), 1.5, waves, rng=2)
    return pl.generate_newick_multif(events, rng=2).newick


def plain_draws(tree, x, pref, penalty):
    """Random-walk Metropolis on α, log τ, β, β0, β1 and log Ne, for many chains at once."""
    events, rng = as_genealogy(tree), np.random.default_rng(1)
    grid = np.linspace(0, events.height, CELLS + 1)
    mergers = list(zip(events.lineages.tolist(), events.block_sizes.tolist(), strict=True))
    rates = [sum(np.log(plain.block_rate(b, k, ALPHAS)) for b, k in mergers)]
    totals = [plain.total_rate(b, ALPHAS) for b in range(events.lineages.max() + 1)]
    spent = [plain.exposure(events, grid, lambda n, b=b: n == b) for b in range(2, len(totals))]
    exposure = np.array(spent).T @ np.array(totals[2:])
    counts = np.histogram(events.coal_times, grid + 1e-9)[0]
    samples = np.histogram(
        np.maximum(events.samp_times, 2e-9), grid + 1e-9, weights=events.n_sampled
    )[0]
    widths = np.diff(grid) * (grid[:-1] < events.samp_times[-1])
    share, walk = (np.arange(CELLS) + 0.5) / CELLS, np.diag(1 / random_walk(grid).weights)
    waves = [sd * np.cos(k * np.pi * share) for k, sd in enumerate([5, 2.2, 1.25, 0.8], 2)]
    trends = np.diff([35 * share, *waves][: CELLS - 1])
    # The precision of the steps at τ = 1, with the trends integrated out.
    precision = np.linalg.inv(walk + trends.T @ trends * x.any())

    def log_density(state):
        (alpha, theta, beta, beta0, beta1), log_ne = state.T[:5], state[:, 5:]
        expected = np.array([np.interp(alpha, ALPHAS, row) for row in exposure]).T / np.exp(log_ne)
        total = (
            np.interp(alpha, ALPHAS, rates[0], -np.inf, -np.inf) - log_ne @ counts - expected.sum(1)
        )
        steps = np.diff(log_ne - beta[:, None] * x)
        total += (CELLS - 1) * theta / 2 - np.exp(theta) * np.vecdot(steps @ precision, steps) / 2
        total += (
            -theta / 2 - penalty * np.exp(-theta / 2) if penalty else 0.01 * (theta - np.exp(theta))
        )
        total -= beta**2 * (x.var() / 100 or 1) / 2
        rate = beta0[:, None] + beta1[:, None] * log_ne
        if pref:
            return (
                total + rate @ samples - np.exp(rate) @ widths - 0.001 * (beta0**2 + beta1**2) / 2
            )
        return total - (beta0**2 + beta1**2) / 2

    state = np.array([1.5, 1, 0, 2, 1, *[0] * CELLS]) + 0.1 * rng.standard_normal((400, 5 + CELLS))
    value, kept = log_density(state), []
    for step in range(9000):
        # Differences between the other half's chains have the posterior's shape.
        half = slice(step % 2, None, 2)
        first, second = state[1 - step % 2 :: 2][rng.integers(200, size=(2, 200))]
        trial = state[half] + (first - second) * rng.uniform(0.05, 0.5, (200, 1))
        jacobian = 0
        if pref and step % 4 > 1:  # Along and across the funnel where β1 grows as log Ne flattens.
            trial, scale = state[half].copy(), rng.normal(0, 0.4, 200)
            level, factor = trial[:, 5:].mean(axis=1), np.exp(scale) * rng.choice([1, -1], 200)
            trial[:, 5:] = (level + (trial[:, 5:].T - level) / factor).T
            trial[:, 3] -= trial[:, 4] * (factor - 1) * level
            trial[:, 4], trial[:, 1] = trial[:, 4] * factor, trial[:, 1] + 2 * scale
            jacobian = (2 - CELLS) * scale
        accept = (new := log_density(trial)) + jacobian - value[half] > -rng.exponential(size=200)
        state[half][accept], value[half][accept] = trial[accept], new[accept]
        if step >= 3000 and step % 20 == 0:
            kept.append(state.copy())
    return np.concatenate(kept)


@pytest.mark.parametrize(
    ("covariate", "pref", "tau_prior"),
    [(True, False, "gamma"), (False, True, "gamma"), (True, True, "gamma"), (True, False, "pc")],
)
def test_agrees_with_a_plain_sampler(covariate, pref, tau_prior):
    tree = sampled_tree()
    grid, times = np.linspace(0, as_genealogy(tree).height, CELLS + 1), np.linspace(0, 20, 4000)
    table = pd.DataFrame({"time": times, "x": np.cos(2 * times + 0.5)}) if covariate else None
    x = np.diff(np.sin(2 * grid + 0.5)) / 2 / np.diff(grid) * covariate
    result = pl.fit(tree, cells=CELLS, covariates=table, pref=pref, tau_prior=tau_prior, rng=1)
    with np.errstate(all="ignore"):
        draws = plain_draws(tree, x, pref, -np.log(0.05) / 3 * (tau_prior == "pc"))
    ours = {0: result.alpha, 2: result.effects.get("x"), 4: result.sampling_coefficient}
    ours = {at: [e.lower, e.median, e.upper] for at, e in ours.items() if e is not None}
    ours |= {5 + cell: band for cell, band in enumerate(log_band(result).T)}
    assert (result.method, len(ours)) == ("ensemble", 1 + covariate + pref + CELLS)
    for at, found in ours.items():
        gaps = np.abs(found - np.quantile(draws[:, at], [0.025, 0.5, 0.975])) / draws[:, at].std()
        assert gaps[1] < 0.1 and gaps.max() < 0.6, at


def test_an_effect_held_at_nothing_gives_the_exact_posterior():
    from pyphylodyn_lambda.inference.ensemble.conditional import Regression
    from pyphylodyn_lambda.inference.ensemble.sampler import sample

    exact = pl.fit(simulated(4, 60, span=2, traj=lambda t: 5 * np.exp(-2 * t)))
    posterior, design = exact._posterior, np.linspace(0, 1, 100)[:, None]
    model = Regression(posterior.likelihood, posterior.prior, design, np.array([1e10]))
    found, band = sample(model, np.random.default_rng(1)), log_band(exact)
    gaps = (np.median(-found.field, axis=(0, 1)) - band[1]) / found.field.std(axis=(0, 1))
    assert np.abs(gaps).max() < 0.1
    assert np.median(found.alpha) == pytest.approx(exact.alpha.median, abs=0.1 * found.alpha.std())


def test_two_modes_are_both_held_and_warned_of():
    # Sampling swings widely while Ne is level, so β1 is large and of either sign.
    ages = np.append(0, pl.pref_sample(lambda t: np.exp(2.5 * np.cos(3 * t)), (0, 6), 12, rng=1))
    events = pl.beta_coalsim(ages, np.ones(len(ages)), 2, lambda t: np.full_like(t, 3.0), rng=3)
    result = pl.fit(events, 2, pref=True, cells=40, rng=1)
    slope = result.trace.sampling_coefficient
    assert result.warning_codes == ("two-modes",)
    assert 0.05 < (slope > 0).mean() < 0.95 and (np.abs(slope) < 2).mean() < 0.01
