import math
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import Inline, load, run, simulated

import pyphylodyn_lambda as pl
from benchmarks.accuracy.dispersion import estimated
from benchmarks.simulated import outbreaks
from benchmarks.simulated.sequences import counted
from pyphylodyn_lambda.analyses import outbreak as analysis
from pyphylodyn_lambda.inference.genealogies import chains
from pyphylodyn_lambda.model.offspring import top_share

RNG = np.random.default_rng(1)
FOUND = outbreaks.outbreak(RNG, 600, math.inf)
CHOSEN = RNG.choice(len(FOUND.sampled), 80, replace=False)
TREE = counted(RNG, outbreaks.genealogy(FOUND, CHOSEN), 100)
DATES, CASES = outbreaks.sample_dates(FOUND, CHOSEN), outbreaks.case_table(FOUND.sampled)
DISEASE = {"generation_days": (5, 2.9), "reported": 1, "delay_days": 6}
ONE_ROUND = {"metadata": DATES, "cells": 10, "chains": 2, "rng": 1, "time_limit": 1e-9}


@pytest.fixture(autouse=True)
def _short(monkeypatch):
    monkeypatch.setattr(chains, "TIP_SWEEPS", 20_000)
    monkeypatch.setattr(analysis, "RUNS", 500)


def fitted(cases=CASES, **options):
    with pytest.warns(pl.AnalysisWarning):
        return pl.fit_outbreak(TREE, cases, **DISEASE | ONE_ROUND | options)


def test_strong_superspreading_is_told_from_none():
    rng = np.random.default_rng(3)
    (strong,), (none,) = (estimated(rng, k, 0.05, "the rate is known") for k in (0.1, math.inf))
    assert strong["lower"] <= 0.1 <= strong["upper"] < 1
    assert none["lower"] > 0.2 and none["upper"] == math.inf


def test_the_result_survives_saving_and_workers_change_nothing(tmp_path):
    result = fitted()
    assert result.dispersion.upper == math.inf and "does not exclude Poisson" in result.finding
    assert result.top_share.upper == top_share(math.inf, 1) and "At R = 1," in result.finding
    assert result.warning_codes == ("not-converged",)
    assert result.tree_mutations.sum() == TREE.lengths.sum()
    assert (np.diff(result.outbreak.by_share[:, 1]) > 0).all()
    with ThreadPoolExecutor(2) as pool:
        assert fitted(executor=pool).dispersion == result.dispersion
    result.save(tmp_path)
    again = pl.load(tmp_path)
    assert (again.dispersion, str(again)) == (result.dispersion, str(result))
    pd.testing.assert_frame_equal(again.infections(), pd.read_csv(tmp_path / "infections.csv"))
    assert load(tmp_path / "summary.json")["dispersion"]["upper"] is None


def test_the_command_chooses_rows_and_carries_a_range(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tree.nwk").write_text(TREE.to_newick())
    pd.Series(DATES, name="date").rename_axis("name").to_csv("dates.csv")
    pd.concat([CASES.assign(place="here"), CASES.assign(place="there")]).to_csv("cases.csv")
    line = """fit-outbreak tree.nwk cases.csv --metadata dates.csv --generation-days 5 2.9
        --reported 0.05 0.1 --delay-days 6 --cases-where place=here --reproduction-number 2
        --cells 5 --chains 2 --time-limit 1e-9 --out out"""
    assert run(*line.split()) == 0
    result = pl.load("out")
    assert result.outbreak.cases.sum() == len(FOUND.sampled) and result.dispersion.upper < 1
    assert "If 5% to 10% of infections were reported" in capsys.readouterr().out
    assert "Infections, cases and k" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_cases_that_do_not_match_the_samples_are_named():
    cut = np.sort(FOUND.sampled[CHOSEN])[60]
    assert "samples-outside-cases" in fitted(CASES[: int(cut)]).warning_codes
    few = fitted(outbreaks.case_table(FOUND.sampled[::20]))
    assert "more-samples-than-cases" in few.warning_codes and "may be biased" in few.finding
    rising = CASES.assign(new_cases=np.round(np.exp(0.2 * np.arange(len(CASES)))))
    assert "curves-differ" in fitted(rising).warning_codes


def test_an_outbreak_that_is_older_than_its_cases_is_named():
    late = fitted(CASES[int(np.quantile(FOUND.sampled, 0.2)) :])
    assert "older-than-cases" in late.warning_codes
    lengths = TREE.lengths + 40 * (TREE.edges[:, 0] == TREE.tips)
    with pytest.warns(pl.AnalysisWarning, match="ancestor lived by 2020"):
        pl.fit_outbreak(
            replace(TREE, lengths=lengths), CASES, clock_rate=100, **DISEASE | ONE_ROUND
        )


def test_ctrl_c_in_the_simulations_keeps_the_fit(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(analysis, "estimate", interrupt)
    result = fitted()
    assert result.dispersion is None and result.warning_codes[-1] == "interrupted"


def test_a_stop_in_the_fit_starts_no_simulations():
    result = fitted(executor=Inline(most=4), time_limit=100, horizon=0.2)
    assert result.dispersion is None and result.warning_codes[-1] == "interrupted"


def test_workers_that_are_lost_in_the_simulations_change_nothing(capsys):
    lost = fitted(executor=Inline(most=5, failure=BrokenExecutor("gone")))
    assert lost.dispersion == fitted().dispersion
    assert "workers were lost (BrokenExecutor: gone)" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"reported": 30}, "30% is 0.3"),
        ({"reported": 0}, "reported must be above 0"),
        ({"generation_days": 5}, "a mean and an sd"),
        ({"generation_days": (0.014, 0.008)}, "in days"),
        ({"delay_days": -1}, "delay_days"),
        ({"metadata": None, "clock_rate": 100}, "calendar dates"),
        ({"cases": CASES.replace("^2021", "2019", regex=True)}, "cases are of 2019-01"),
    ],
)
def test_bad_input_is_refused_before_the_fit(options, cause, monkeypatch):
    monkeypatch.setattr(chains, "sample", None)
    with pytest.raises(pl.InputError, match=cause):
        pl.fit_outbreak(TREE, **{"cases": CASES} | DISEASE | ONE_ROUND | options)


@pytest.mark.parametrize(("dispersion", "mean"), [(0.1, 2.5), (0.5, 1), (math.inf, 1), (3, 0.4)])
def test_the_top_share_is_that_of_simulated_offspring(dispersion, mean):
    rng, shape = np.random.default_rng(0), min(dispersion, 1e9)
    offspring = np.sort(rng.poisson(rng.gamma(shape, mean / shape, 400_000)))[::-1]
    share = np.mean(np.cumsum(offspring) < 0.8 * offspring.sum())
    assert top_share(dispersion, mean) == pytest.approx(share, rel=0.02)


def test_infections_follow_ne_the_generation_and_k():
    tree = simulated(1, 60, 2)
    result = pl.fit(replace(tree, last_date=2020.0), 2, cells=2)
    table = result.infections(generation_days=(5, 3), dispersion=0.25)
    assert table.infections[0] == pytest.approx(5 * result.effpop[0] * 365.25 / 25, rel=0.04)
    wide = result.infections(generation_days=(5, 3), dispersion=(0.1, math.inf))
    assert wide.infections025[0] < table.infections025[0] / 2
    with pytest.raises(pl.InputError, match="needs generation_days and dispersion"):
        result.infections(dispersion=1)
    with pytest.raises(pl.InputError, match="in years"):
        pl.fit(tree, cells=2).infections(generation_days=(5, 3), dispersion=1)
