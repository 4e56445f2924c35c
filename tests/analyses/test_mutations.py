import re
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pytest
from example_trees import dates_of
from support import REFERENCE, Inline, load, simulated

import pyphylodyn_lambda as pl
from benchmarks.simulated.sequences import counted, tip_dates
from pyphylodyn_lambda.inference.genealogies import chains, record
from pyphylodyn_lambda.samples.date_text import as_day

TRUTH = simulated(7, 70, 1.3, span=2)
COUNTS, DATES = counted(np.random.default_rng(1), TRUTH, 12), tip_dates(TRUTH)
QUICK = {"metadata": DATES, "cells": 4, "chains": 2, "rng": 1}


def holds(estimate, value):
    return estimate.lower <= value <= estimate.upper


@pytest.mark.parametrize("path", sorted(REFERENCE.glob("posteriors/*")), ids=lambda path: path.stem)
def test_recorded_posteriors(path):
    case = load(path)
    options = case["options"] | {"errors": 0}
    result = pl.fit_mutations(case["tree"], metadata=case["dates"], rng=1, **options)
    assert result.warnings == ()
    assert result.diagnostics["ess"] >= 400 and result.diagnostics["rhat"] <= 1.01
    for name in ("alpha", "clock_rate", "root_age", "log_effpop"):
        if np.all(case[name]["sd"]):
            found = np.quantile(getattr(result.trace, name), [0.025, 0.5, 0.975], axis=(0, 1))
            expected = [case[name][part] for part in ("lower", "median", "upper")]
            gaps = np.abs(found - expected) / case[name]["sd"]
            assert gaps[1].max() < 0.25 and gaps.max() < 0.6, name


def test_kingman_s_unresolved_branches_are_not_taken_for_superspreading():
    truth = simulated(3, 100, 2)
    tree = counted(np.random.default_rng(1), truth, 12)
    assert (
        pl.fit_mutations(tree, metadata=tip_dates(truth), cells=5, rng=1).kingman_probability > 0.5
    )


def test_superspreading_is_found():
    truth = simulated(7, 150, 1.3, span=2)
    tree = counted(np.random.default_rng(1), truth, 12)
    result = pl.fit_mutations(tree, **QUICK | {"metadata": tip_dates(truth)})
    assert result.kingman_probability < 0.05 and "strong evidence" in result.finding


def test_the_truth_is_inside_the_intervals():
    result = pl.fit_mutations(COUNTS, **QUICK)
    # One small tree need not show the α that made it, so the true genealogy's is the truth here.
    assert holds(result.alpha, pl.fit(TRUTH).alpha.median) and holds(result.clock_rate, 12)
    assert holds(result.root_date, dates_of(TRUTH, 2020)[TRUTH.tips])
    assert {tree.last_date for tree in result.genealogies} == {2020}
    heights = [pl.summarize_multif_phylo(tree).coal_times[-1] for tree in result.genealogies]
    assert np.median(heights) == pytest.approx(result.root_age.median, abs=0.4 * np.std(heights))


def test_workers_change_nothing():
    expected = pl.fit_mutations(COUNTS, **QUICK).trace.root_age
    for pool in (ThreadPoolExecutor(1), ProcessPoolExecutor(2, get_context("spawn"))):
        with pool:
            found = pl.fit_mutations(COUNTS, **QUICK, executor=pool).trace.root_age
        np.testing.assert_array_equal(found, expected)


def test_a_time_limit_keeps_the_draws_and_memory_stays_level(monkeypatch):
    monkeypatch.setattr(chains, "LEAST_ESS", 10**9)
    monkeypatch.setattr(record, "MOST_DRAWS", 200)
    pool = Inline()
    monkeypatch.setattr(time, "monotonic", lambda: pool.tasks / 2)
    with pytest.warns(pl.AnalysisWarning, match="time limit.*draws so far.*not converged"):
        result = pl.fit_mutations(COUNTS, **QUICK, horizon=3, time_limit=10, executor=pool)
    assert result.diagnostics["sweeps"] > 2000
    assert result.trace.alpha.shape[1] <= 200 and len(result.genealogies) <= 2 * 200 / 10


def test_partial_dates_are_sampled_within_their_bounds():
    names = list(DATES)
    dates = {name: str(as_day(date)) for name, date in DATES.items()}
    dates |= {names[0]: dates[names[0]][:7], names[1]: dates[names[1]][:4], names[2]: "NA"}
    result = pl.fit_mutations(COUNTS, **QUICK | {"metadata": dates})
    assert (result.tips, result.warning_codes) == (69, ("undated-tips",))
    for name, width in ((names[0], 1 / 12), (names[1], 1), (names[3], 0)):
        found = [dates_of(t, t.last_date)[t.tip_labels.index(name)] for t in result.genealogies]
        assert {str(as_day(date))[: len(dates[name])] for date in found} == {dates[name]}
        assert 0.1 * width <= np.ptp(found) + 1e-9 <= width + 0.003


def test_tips_of_one_date_need_a_rate():
    tree = counted(np.random.default_rng(1), pl.rbeta_coal(30, 1.5, rng=1), 20)
    dates = dict.fromkeys(tree.tip_labels, 2020.5)
    for given, cause in ((dates, "one date.*clock_rate"), (None, "no dates.*clock_rate")):
        with pytest.raises(pl.InputError, match=cause):
            pl.fit_mutations(tree, metadata=given)
    result = pl.fit_mutations(tree, 1.5, metadata=dates, clock_rate=(20, 2), cells=1, rng=1)
    # Such data say nothing of the rate, so its posterior is its prior.
    assert (result.trace.clock_rate.mean(), result.trace.clock_rate.std()) == pytest.approx(
        (20, 2), abs=0.25
    )
    assert (result.kingman_probability, result.alpha.interval) == (None, "fixed")


def test_a_covariate():
    truth = simulated(2, 120, 1.6, span=4, traj=lambda t: np.exp(np.cos(3 * t)))
    table = {"time": (times := np.linspace(0, 20, 500)), "wave": np.cos(3 * times)}
    tree = counted(np.random.default_rng(1), truth, 30)
    result = pl.fit_mutations(
        tree, metadata=tip_dates(truth), covariates=table, tau_prior="pc", rng=1
    )
    assert holds(result.effects["wave"], 1) and result.effects["wave"].lower > 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"pref": True}, "cannot model the sampling"),
        ({"clock": "loose"}, "clock must be one of"),
        ({"clock_rate": (1, 2, 3)}, "a mean and an sd"),
        ({"root": "sample", "outgroup": "t1_0"}, "outgroup sets the root"),
        ({"time_limit": 0}, "time_limit"),
        ({"errors": -1}, "errors"),
        ({"substitution": "gtr"}, "substitution must be one of"),
        ({"site_rates": "equal"}, "site_rates is for an alignment.*the data are a tree"),
        ({"tree_builder": "iqtree"}, "tree_builder is for an alignment"),
        ({"outgroup": "t0"}, "no tip named 't0'"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(pl.InputError, match=cause):
        pl.fit_mutations(COUNTS, **QUICK | options)


def test_real_data(real_mutations):
    """The intervals are MMCTime's, as Helekal, Koskela and Didelot published them."""
    options = {"metadata": real_mutations / "tb_dates.tsv", "cells": 1, "errors": 0, "rng": 1}
    lee = pl.fit_mutations(real_mutations / "tb_lee_mutations.nwk", **options)
    assert 1.30 < lee.alpha.median < 1.71 and 0.276 < lee.clock_rate.median < 0.438
    assert 83.5 < lee.root_age.median < 137.2 and set(lee.warning_codes) <= {"clustered-sampling"}
    weak = pl.fit_mutations(real_mutations / "tb_bainomugisa_mutations.nwk", **options)
    assert re.match("The dates say little", weak.warnings[weak.warning_codes.index("weak-clock")])


def test_a_star_is_warned_of_and_the_cure_works():
    star = "(" + ",".join(f"t{tip}:{4 + tip % 3}" for tip in range(30)) + ");"
    options = {"alpha": 2, "clock_rate": 1, "clock": "strict", "cells": 10, "chains": 2, "rng": 1}
    for prior, warned in (("gamma", True), ("pc", False)):
        result = pl.fit_mutations(star, tau_prior=prior, time_limit=1e-9, **options)
        assert ("one-cell" in result.warning_codes) == warned


def test_errors_are_found_and_the_rate_does_not_absorb_them():
    rng, truth = np.random.default_rng(1), simulated(3, 80, 2)
    counts = counted(rng, truth, 12)
    false = rng.poisson(3, len(counts.edges)) * (counts.edges[:, 1] < 80)
    tree = replace(counts, lengths=counts.lengths + false)
    options = QUICK | {"metadata": tip_dates(truth), "cells": 1}
    found, fixed, none = (pl.fit_mutations(tree, 2, errors=e, **options) for e in (None, 3, 0))
    assert holds(found.errors, 3) and found.errors.lower > 1.5
    assert (
        holds(found.clock_rate, 12) and holds(fixed.clock_rate, 12) and none.clock_rate.lower > 12
    )
    assert (fixed.errors.median, fixed.errors.interval, none.errors.upper) == (3, "fixed", 0)


def test_errors_that_cannot_be_told_from_the_clock_are_left_out():
    star, options = "[&R] (a:2,b:3,c:1,d:2);", {"clock_rate": 1, "cells": 1, "time_limit": 1e-9}
    result = pl.fit_mutations(star, 1.5, **options)
    assert result.errors.upper == 0 and "Errors are taken as none" in " ".join(result.notes)
    with pytest.raises(pl.InputError, match="leave out errors"):
        pl.fit_mutations(star, errors=1, **options)
