"""A run that is stopped anywhere goes on to the draws of an unbroken one."""

import os
import signal
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from support import ROOT, Inline, run, simulated

import pyphylodyn_lambda as pl
from benchmarks.simulated.sequences import counted, evolve, tip_dates
from pyphylodyn_lambda.analyses import checkpoint
from pyphylodyn_lambda.inference.genealogies import chains, kingman, stand
from pyphylodyn_lambda.inputs import iqtree as program

TRUTH = simulated(7, 40, 1.3, span=2)
COUNTS, DATES = counted(np.random.default_rng(1), TRUTH, 12), tip_dates(TRUTH)
SEQUENCES = evolve(np.random.default_rng(1), TRUTH, 0.01, 1000, unread=0.1)
OPTIONS = {"metadata": DATES, "cells": 4, "chains": 2, "rng": 1}
SHORT = {"TIP_SWEEPS": 4000, "FEWEST_SWEEPS": 400, "LEAST_ESS": 50, "MOST_RHAT": 1.1}
STORED = ROOT / "tests" / "promises" / "checkpoint_format_1.npz"


@pytest.fixture(autouse=True)
def _short(monkeypatch):
    for name, value in SHORT.items():
        monkeypatch.setattr(chains, name, value)
    monkeypatch.setattr(kingman, "TIP_SWEEPS", SHORT["TIP_SWEEPS"])


def fitted(data=COUNTS, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pl.AnalysisWarning)
        return pl.fit_mutations(data, **OPTIONS | options)


def assert_same_draws(found, expected):
    for name in ("alpha", "log_effpop", "clock_rate", "root_age", "log_posterior"):
        np.testing.assert_array_equal(getattr(found.trace, name), getattr(expected.trace, name))
    assert found.genealogies == expected.genealogies and found.warnings == expected.warnings
    assert found.kingman_probability == expected.kingman_probability


@pytest.mark.parametrize("data", [COUNTS, SEQUENCES], ids=["counts", "sequences"])
def test_stopping_in_every_round_changes_nothing(data, tmp_path):
    expected, stops = fitted(data, executor=(whole := Inline())), 0
    while True:
        try:
            found = fitted(data, checkpoint=tmp_path, executor=(part := Inline(most=7)))
            if part.tasks <= part.most:
                break
        except KeyboardInterrupt:  # Before there are any draws.
            pass
        stops += 1
    assert stops == (whole.tasks - 1) // 6 > 2
    assert_same_draws(found, expected)
    assert_same_draws(fitted(data, checkpoint=tmp_path, executor=Inline(most=0)), expected)


def test_after_time_limits_it_goes_on_with_other_workers_and_no_seed(tmp_path):
    for _ in range(4):
        assert "not-converged" in fitted(checkpoint=tmp_path, time_limit=1e-9).warning_codes
    with ThreadPoolExecutor(1) as pool:
        assert_same_draws(fitted(checkpoint=tmp_path, executor=pool, rng=None), fitted())


def test_kills_at_any_moment_change_nothing(tmp_path):
    (tmp_path / "tree").write_text(COUNTS.to_newick())
    (tmp_path / "dates").write_text("".join(f"{name},{date}\n" for name, date in DATES.items()))
    # Each child is forked from a process that has the sampler, and kills itself at a random call.
    code = f"""if True:
        import os, random, signal, sys
        from pyphylodyn_lambda.analyses import checkpoint
        from pyphylodyn_lambda.cli import main
        from pyphylodyn_lambda.inference.genealogies import chains, kingman, legs
        vars(chains).update({SHORT} | {{"TIP_SWEEPS": 1000}})
        kingman.TIP_SWEEPS, checkpoint.SECONDS, checkpoint._MOST_COST = 1000, 0, 1
        line = "fit-mutations tree --metadata dates --cells 4 --chains 2 --jobs 1 --out".split()
        assert main([*line, "unbroken"]) == 0

        def deadly(function, chance):
            def wrapped(*arguments):
                if random.random() < chance:
                    os.kill(os.getpid(), signal.SIGKILL)
                return function(*arguments)
            return wrapped

        for seed in range(20):
            if not (child := os.fork()):
                random.seed(seed)
                legs.advance = deadly(legs.advance, 0.1 if seed % 4 else 0)
                os.fsync = deadly(os.fsync, 0.4)
                os._exit(main([*line, "broken", "--resume"]))
            print("status", os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
        sys.exit(main([*line, "broken", "--resume"]))"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count(f"status {-signal.SIGKILL}".encode()) == 20
    assert_same_draws(pl.load(tmp_path / "broken"), pl.load(tmp_path / "unbroken"))
    assert sorted(os.listdir(tmp_path / "broken")) == sorted(os.listdir(tmp_path / "unbroken"))


@pytest.mark.parametrize(
    ("change", "difference"),
    [
        ({"cells": 5, "alpha": 1.5}, "alpha was the default, and is now 1.5; cells was 4, and is"),
        ({"rng": 2}, "the seed was 1, and is now 2"),
        ({"clock_rate": 12}, "clock_rate was the default"),
        ({"tau_prior": "pc"}, "tau_prior"),
        ({"drop": COUNTS.tip_labels[0]}, "the tips, or their order, differ"),
        ({"metadata": DATES | {COUNTS.tip_labels[0]: 2019}}, "the tips' dates differ"),
        ({"data": replace(COUNTS, lengths=COUNTS.lengths + 1)}, "the trees differ"),
        ({"covariates": {"time": [0, 1, 90], "x": [1, 0, 2]}}, "the covariates differ"),
    ],
)
def test_another_run_is_refused(change, difference, tmp_path):
    fitted(checkpoint=(path := tmp_path / "state"), time_limit=1e-9)
    before = path.read_bytes()
    with pytest.raises(pl.InputError, match=f"another run: .*{difference}"):
        fitted(checkpoint=path, **change)
    assert path.read_bytes() == before


@pytest.mark.parametrize("damage", ["empty", "cut", "flipped", "a result"])
def test_a_damaged_one_is_named_and_left_alone(damage, tmp_path):
    fitted(checkpoint=(path := tmp_path / "state"), time_limit=1e-9).save(tmp_path / "out")
    whole = path.read_bytes()
    damaged = {
        "empty": b"",
        "cut": whole[:-100],
        "flipped": whole[:5000] + bytes(255 - each for each in whole[5000:6000]) + whole[6000:],
        "a result": (tmp_path / "out" / "result.npz").read_bytes(),
    }[damage]
    path.write_bytes(damaged)
    with pytest.raises(pl.InputError, match=r"state is damaged.*left as it is"):
        fitted(checkpoint=path)
    assert path.read_bytes() == damaged


def test_only_an_ordinary_file_will_do(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for place, cause in ((tmp_path / "pipe", "no ordinary file"), (True, "must be the path")):
        with pytest.raises(pl.InputError, match=cause):
            fitted(checkpoint=place, resume=False)


def test_a_forgotten_resume_loses_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tree").write_text(COUNTS.to_newick())
    line = ["fit-mutations", "tree", "--clock-rate", 12, "--cells", 2, "--time-limit", 1e-9]
    assert run(*line, "--out", "out") == 0
    before = (tmp_path / "out" / checkpoint.NAME).read_bytes()
    assert run(*line, "--out", "out", "--seed", 2) == 0
    assert (tmp_path / "out" / f"{checkpoint.NAME}.earlier").read_bytes() == before
    assert "Starting again" in capsys.readouterr().err


def test_a_full_disk_ends_no_run(tmp_path, monkeypatch, capsys):
    def full(_):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert fitted(checkpoint=tmp_path).warnings == () and os.listdir(tmp_path) == []
    assert capsys.readouterr().err.count("cannot write its checkpoint: No space") == 1


def test_format_1_goes_on_under_any_later_sampler(tmp_path, monkeypatch):
    """The file is of `fitted(tree, horizon=3, time_limit=1e-9)`: one round of 100 sweeps."""
    monkeypatch.setattr(stand, "sources_digest", lambda: "another")
    (tmp_path / "state").write_bytes(STORED.read_bytes())
    options = {
        "metadata": {"a": 2000, "b": 2001, "c": 2002, "d": 2002.5},
        "clock_rate": 2,
        "horizon": 3,
    }
    tree = "((a:1,b:2):1,(c:3,d:4):1);"
    found = fitted(tree, checkpoint=tmp_path / "state", time_limit=1e-9, **options)
    assert found.diagnostics["sweeps"] == 100 + 1000
    root_age = fitted(tree, **options).root_age
    assert root_age.lower < found.root_age.median < root_age.upper


def test_iq_tree_is_not_run_again(iqtree, tmp_path, monkeypatch):
    options = {"tree_builder": "iqtree", "checkpoint": tmp_path, "rng": None}
    first = fitted(SEQUENCES, **options)
    monkeypatch.setattr(program, "_searched", None)
    assert_same_draws(fitted(SEQUENCES, **options), first)
