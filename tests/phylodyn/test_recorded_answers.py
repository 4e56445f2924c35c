"""Each stage against phylodyn's answers: recorded always, and live where it is installed."""

import numpy as np
import pytest
from support import HET100, REFERENCE, arguments_of, assert_bands_agree, load, log_band

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.genealogy import as_genealogy
from pyphylodyn_lambda.model.beta import BetaMergers
from pyphylodyn_lambda.model.cells import even_grid, midpoints, tabulate
from pyphylodyn_lambda.model.likelihood import BetaLikelihood
from pyphylodyn_lambda.simulation.trajectories import TRAJECTORIES

TRUTH = load(REFERENCE / "truth.json")
each_tree = pytest.mark.parametrize("name", TRUTH)
each_case = pytest.mark.parametrize("name", sorted(path.stem for path in REFERENCE.glob("fits/*")))


def recorded(answers, name):
    return answers / "trees" / f"{name}.nwk", load(answers / "summaries.json")[name]


def both_fits(answers, name):
    case = load(answers / "fits" / f"{name}.json")
    tree = answers / "trees" / f"{case['tree']}.nwk"
    return getattr(pl, case["call"])(tree, **arguments_of(case)), case["value"]


@each_tree
def test_statistics(answers, name):
    tree, summary = recorded(answers, name)
    ours, theirs = pl.summarize_multif_phylo(tree), summary["summarize_multif_phylo"]
    assert list(ours) == list(theirs)
    for field, values in theirs.items():
        np.testing.assert_allclose(ours[field], values, atol=1e-6, rtol=0)


@each_tree
def test_block_size_mle(answers, name):
    tree, summary = recorded(answers, name)
    expected = summary["beta_coal_block_size_alpha_mle"]
    assert pl.beta_coal_block_size_alpha_mle(tree) == pytest.approx(expected, abs=1e-3)


@each_tree
def test_log_likelihood(answers, name):
    tree, summary = recorded(answers, name)
    genealogy = as_genealogy(tree)
    grid = even_grid(genealogy, 100)
    mergers = BetaMergers(genealogy.lineages, genealogy.block_sizes)
    likelihood = BetaLikelihood(tabulate(genealogy, grid, lone_rate=1), mergers)
    field = -np.log(getattr(pl, TRUTH[name]["traj"])(midpoints(grid)))
    found = likelihood.given_field(np.array([summary["loglik"]["alpha"]]), field)
    assert found[0] == pytest.approx(summary["loglik"]["value"], abs=1e-5)


@each_case
def test_grid_counts_and_exposures(answers, name):
    ours, theirs = both_fits(answers, name)
    assert list(ours) == theirs["names"]
    assert list(ours.data) == list(theirs["data"])
    for field in ("grid", "x"):
        np.testing.assert_allclose(ours[field], theirs[field], atol=1e-6, rtol=0)
    for field, values in theirs["data"].items():
        np.testing.assert_allclose(ours.data[field], np.array(values, float), atol=1e-6, rtol=0)


@each_case
def test_posterior(answers, name):
    ours, theirs = both_fits(answers, name)
    sd = np.array(theirs["result"]["summary.random.time"]["sd"])
    median, ends = (0.3, 0.5) if "beta1" in theirs else (0.1, 0.25)
    assert_bands_agree(log_band(ours), log_band(theirs), sd, median, ends)
    assert ["row.names", *ours.summary] == list(theirs["summary"])
    assert (np.abs(np.log(ours.effpopmean / theirs["effpopmean"])) <= median * sd).all()
    np.testing.assert_allclose(ours.summary["sd"] / ours.effpopmean, sd, rtol=0.1)
    hyper = theirs["result"]["summary.hyperpar"]
    assert list(ours.result["summary.hyperpar"].index) == hyper["row.names"]
    assert (
        abs(ours.result["summary.hyperpar"]["0.5quant"] - hyper["0.5quant"])
        <= 0.3 * np.array(hyper["sd"])
    ).all()
    if len(ours.effpop) != 40:  # INLA's constant differs on the uneven grid.
        np.testing.assert_allclose(ours.result.mlik[:, 0], theirs["result"]["mlik"], atol=0.05)
    for coefficient in ("beta0", "beta1") if "beta1" in theirs else ():
        summary = theirs[f"{coefficient}summ"]
        assert ["row.names", *ours[f"{coefficient}summ"]] == list(summary)
        assert ours[coefficient] == pytest.approx(theirs[coefficient], abs=0.3 * summary["sd"][0])
    fixed = theirs["result"]["summary.fixed"]
    assert list(ours.result["summary.fixed"].index) == fixed["row.names"]
    for row, label in enumerate(fixed["row.names"]):
        found = ours.result["summary.fixed"].loc[label, "0.5quant"]
        assert found == pytest.approx(fixed["0.5quant"][row], abs=0.3 * fixed["sd"][row])


@each_tree
def test_metrics_of_phylodyn_s_fit(answers, name):
    fit = load(answers / "fits" / f"{name}__default.json")["value"]
    for metric, expected in recorded(answers, name)[1]["metrics"].items():
        found = getattr(pl, metric)(fit, getattr(pl, TRUTH[name]["traj"]))
        assert dict(found) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("name", ["iso50_exp", "het100_exp", "het100_boombust", "iso20_unif"])
def test_hybrid(answers, name):
    tree, summary = recorded(answers, name)
    ours, theirs = pl.posterior_beta_coal_hybrid(tree), summary["posterior_beta_coal_hybrid"]
    assert list(ours) == ["alpha_opt", "alpha_block_size_MLE", "niter", "BNPR"]
    assert ours.alpha_opt == pytest.approx(theirs["alpha_opt"], abs=0.02)


@pytest.mark.parametrize("forward", [True, False])
def test_derivative(answers, forward):
    theirs = load(answers / "het100_exp__lincomb.json")
    fit = pl.BNPR_Lambda(
        answers / "trees" / "het100_exp.nwk", 1.5, derivative=True, forward=forward
    )
    rates = fit.derivative[["quant0.975", "quant0.5", "quant0.025"]].to_numpy()
    expected = [theirs[column] for column in ("0.025quant", "0.5quant", "0.975quant")]
    assert_bands_agree(
        -(rates[:-1] if forward else rates[1:]).T, expected, theirs["sd"], 0.25, 0.25
    )
    np.testing.assert_array_equal(*(rates[-2:] if forward else rates[:2]))
    assert fit.derivative["mean"].mean() > 0.5  # The population grew at rate 1.


def test_trajectories(answers):
    values = load(answers / "functions.json")["trajectories"]
    for name, function in TRAJECTORIES.items():
        np.testing.assert_allclose(function(values["t"]), values[f"{name}_traj"], rtol=1e-9)
        assert function(0.75) == pytest.approx(values[f"{name}_traj"][3])


def test_mcmc():
    theirs = load(REFERENCE / "mcmc" / "het100_exp.json")
    ours = pl.posterior_beta_coal_MCMC_w_sHMC(HET100, 8000, rng=1)
    assert list(ours) == theirs["names"]
    assert ours.f.shape == (99, 7200)
    np.testing.assert_allclose(ours.grid, theirs["grid"], atol=1e-6)
    assert np.median(ours.alpha) == pytest.approx(theirs["alpha"]["q50"], abs=0.02)
    kappa = theirs["kappa"]
    assert ours.kappa.mean() == pytest.approx(
        kappa["mean"], abs=3 * kappa["sd"] / kappa["ess"] ** 0.5
    )
    # Three standard errors of a median, and of a 2.5% quantile, at the recorded run's ESS.
    error = 3 / theirs["min_ess_f"] ** 0.5
    assert_bands_agree(
        log_band(ours), log_band(theirs), ours.f.std(axis=1), 1.25 * error, 2.7 * error
    )
