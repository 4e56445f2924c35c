import pickle

import numpy as np
import plain
import pytest
from scipy import special, stats
from support import HET100, SMALL, assert_bands_agree, band_sd, log_band, simulated

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.genealogy import as_genealogy
from pyphylodyn_lambda.inference.exact import quadrature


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
    monkeypatch.setitem(quadrature.TOLERANCES, "median", 1e-12)
    with pytest.warns(pl.AnalysisWarning, match="not converged.*median"):
        pl.fit(SMALL, 1.5, cells=5)
