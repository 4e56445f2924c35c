import subprocess

import numpy as np
import pytest
from support import HET100, REFERENCE, SMALL, simulated

import pyphylodyn_lambda as pl
import r_compat
from r_compat import cross_validate

RDS = REFERENCE / "het100_exp__default.rds"


def test_a_saved_fit_agrees(r):
    for report in (
        cross_validate(HET100, saved=RDS, alpha_multif=1.5),
        cross_validate(RDS, alpha_multif=1.5),
    ):
        assert report.verdict.startswith("Agree:")
        assert report.table.difference["effpop"] < 0.02
        assert report.seconds["phylodyn"] is None
    assert [line.get_label() for line in report.plot().lines] == ["pyphylodyn-lambda", "phylodyn"]
    assert "data$E_log" in repr(report)


def test_real_differences_are_reported(r):
    wrong_alpha = cross_validate(HET100, saved=RDS, alpha_multif=1.4)
    assert wrong_alpha.verdict.startswith("Differ:")
    assert "data$E_log" in wrong_alpha.verdict
    assert not cross_validate(SMALL, saved=RDS, alpha_multif=1.5).agrees
    damaged = r_compat.read_rds(RDS)
    damaged.effpop[3] = np.nan
    assert cross_validate(damaged, alpha_multif=1.5).verdict == "Differ: the two differ in effpop."
    with pytest.raises(pl.InputError, match="does not record α"):
        cross_validate(RDS)


def test_known_differences_are_named(r):
    report = cross_validate("((((a:1,b:1):0,c:1):1):1,d:2);", saved=RDS, alpha_multif=1.5)
    for sign in ("single-child", "zero-length", "at a sampling time"):
        assert sign in " ".join(report.known_differences)
    star = cross_validate("(a:1,b:1,c:1);", saved=RDS, alpha_multif=1.5)
    assert "a star" in star.known_differences[0]


@pytest.mark.parametrize(
    ("alpha", "arguments"),
    [
        (1.4, {}),
        (1.4, {"alpha_multif": 1.2, "lengthout": 40, "simplify": False, "derivative": True}),
        (1.4, {"lambda_meas": lambda x: 2 * x}),
        (1.4, {"lambda_meas": {"values": [0.1, 0.5], "probs": [0.5, 0.5]}}),
        (2, {"function": "BNPR"}),
        (2, {"function": "BNPR_PS", "fns": [lambda t: 1 + t]}),
        (1.4, {"function": "posterior_beta_coal_hybrid"}),
    ],
)
def test_live(phylodyn, r, alpha, arguments):
    report = cross_validate(simulated(3, 80, alpha, span=3), **arguments)
    assert report.agrees, report
    assert min(report.seconds.values()) > 0


@pytest.mark.parametrize("name", ["lsd2_h1n1.date.nexus", "treetime_h3n2_timetree.nexus"])
def test_live_on_a_tree_that_phylodyn_gets_wrong(phylodyn, r, real_trees, name):
    report = cross_validate(real_trees / name, alpha_multif=1.5, timeout=60)
    assert report.verdict.startswith("Agree on the cleaned statistics"), report
    assert report.known_differences


def test_live_phylodyn_accepts_our_results(phylodyn, r_library, tmp_path):
    script = """
      suppressMessages({ library(phylodyn); library(pyphylodynLambda) })
      tree <- ape::read.tree(commandArgs(TRUE))
      # phylodyn defines this one twice, and its second hides the one that its vignette calls.
      ours <- setdiff(getNamespaceExports("pyphylodynLambda"), "plot_seasonality")
      for (name in intersect(getNamespaceExports("phylodyn"), ours)) {
        theirs <- as.list(formals(getExportedValue("phylodyn", name)))
        stopifnot(identical(as.list(formals(name))[seq_along(theirs)], theirs))
      }
      chain <- suppressWarnings(posterior_beta_coal_MCMC_w_sHMC(tree, 500))
      for (result in list(BNPR_Lambda(tree, 1.5), fit(tree), chain)) {
        phylodyn::plot_BNPR(result, exp_traj)
        stopifnot(phylodyn::envelope_new(result, exp_traj)$avg > 0.9)
        stopifnot(phylodyn::mse(result, exp_traj)$avg < 100)
      }
    """
    (tmp_path / "use.R").write_text(script)
    done = subprocess.run(
        ["Rscript", "use.R", HET100], cwd=tmp_path, env=r_library, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "Rplots.pdf").stat().st_size > 10_000


def test_a_saved_fit_on_its_own_grid_agrees():
    grid = np.linspace(0, 1, 25) ** 2 * 1.2 * pl.fit(HET100, method="block-size").height
    saved = pl.BNPR_Lambda(HET100, 1.5, simplify=False, derivative=True, forward=False, grid=grid)
    report = cross_validate(saved, alpha_multif=1.5)
    assert report.agrees and report.table.difference["derivative"] == 0
    saved.derivative.loc[5, "quant0.5"] += saved.derivative.sd[5]
    report = cross_validate(saved, alpha_multif=1.5)
    assert not report.agrees and report.verdict.endswith("the two differ in derivative.")


def test_a_short_chain_differs_only_if_its_error_cannot_explain_it():
    short = pl.posterior_beta_coal_MCMC_w_sHMC(HET100, 60, 30, rng=2)
    report = cross_validate(HET100, saved=short, nsamp_total=3000, rng=1)
    assert report.agrees and report.table.difference["effpop"] > 0.25
    long = pl.posterior_beta_coal_MCMC_w_sHMC(HET100, 3000, 30, rng=2)
    long["effpop"] = long["effpop"] * np.exp(0.5 * long["f"].std(axis=1))
    assert cross_validate(HET100, saved=long, nsamp_total=3000, rng=1).verdict.endswith(
        "in effpop."
    )


def test_phylodyn_gets_a_plain_phylo(r, monkeypatch):
    from r_compat.validation import run_phylodyn

    monkeypatch.setattr(run_phylodyn, "require_phylodyn", lambda: None)
    monkeypatch.setattr(
        run_phylodyn, "_RUN", "function(f, given, t) list(value = class(given$data), seconds = 1)"
    )
    tree = r_compat.from_r(r('structure(ape::rcoal(5), class = c("treedater", "phylo"))'))
    assert run_phylodyn.run_phylodyn("BNPR", tree, {}, 1)[0] == "phylo"


def test_live_on_a_subclass_of_phylo(phylodyn, r):
    tree = r('{ set.seed(1); structure(ape::rcoal(40), class = c("treedater", "phylo")) }')
    assert cross_validate(tree, function="BNPR").agrees


def test_live_data_with_two_modes_is_warned_of(phylodyn, r):
    tree = r('{ data("regional_flu", package = "phylodyn"); regional_flu$SoutheastAsia }')
    with pytest.warns(pl.AnalysisWarning, match="second mode.*β1 = -1"):
        pl.BNPR_PS(tree)


def test_tips_just_1e_6_apart_are_a_known_difference(r):
    for length, known in (("0.999999", True), ("0.999998", False), ("0.9999995", False)):
        report = cross_validate(f"((a:1,b:{length}):1,c:2);", saved=RDS, alpha_multif=1.5)
        assert ("1e-6 apart" in " ".join(report.known_differences)) == known
