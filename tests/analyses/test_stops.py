"""Signals and lost workers end a run with its draws. Each process here is the test's own."""

import io
import os
import re
import signal
import subprocess
import sys
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context

import numpy as np
import pytest
from support import Inline, simulated

import pyphylodyn_lambda as pl
from benchmarks.simulated.sequences import counted, tip_dates
from benchmarks.speed.processes import dask, python
from pyphylodyn_lambda.analyses.checkpoint import NAME
from pyphylodyn_lambda.inference.genealogies import chains, legs

TRUTH = simulated(7, 40, 1.3, span=2)
COUNTS, DATES = counted(np.random.default_rng(1), TRUTH, 12), tip_dates(TRUTH)
OPTIONS = {"metadata": DATES, "cells": 4, "chains": 2, "rng": 1, "horizon": 3}
_HUNG = 100  # Seconds, so that a hang fails. benchmarks.speed.stops measures how soon runs end.
_ENDLESS = """if True:
    import signal, sys
    from pyphylodyn_lambda.cli import main
    from pyphylodyn_lambda.inference.genealogies import chains
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    chains.LEAST_ESS, chains.TIP_SWEEPS = 10**9, 8000
    def rebalance(legs, record, grid):
        if record.count > 250:  # After the second round, so that the first is safe.
            print("running", flush=True)
    chains.rebalance = rebalance
    sys.exit(main(["fit-mutations", "tree", "--metadata", "dates", "--out", "out", *sys.argv[1:]]))
"""


@contextmanager
def endless_command(folder, *flags):
    (folder / "tree").write_text(COUNTS.to_newick())
    (folder / "dates").write_text("".join(f"{name},{date}\n" for name, date in DATES.items()))
    (folder / "tmp").mkdir()
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    environment = os.environ | {"TMPDIR": str(folder / "tmp")}
    with python("-c", _ENDLESS, *flags, cwd=folder, env=environment, **pipes) as command:
        assert command.stdout.readline() == "running\n"
        yield command


def ending(command, folder):
    """The warning about the stop, which the command printed and saved."""
    _, errors = command.communicate(timeout=_HUNG)
    assert command.returncode == 0 and "Traceback" not in errors, errors
    result = pl.load(folder / "out")
    assert result.diagnostics["sweeps"] >= 200 and f"warning: {result.warnings[0]}\n" in errors
    return result.warnings[0]


@pytest.mark.parametrize("signals", [[signal.SIGINT], [signal.SIGTERM] * 2], ids=["INT", "TERM"])
def test_a_signal_keeps_the_draws(signals, tmp_path):
    with endless_command(tmp_path) as command:
        for each in signals:
            command.send_signal(each)
        assert "was interrupted" in ending(command, tmp_path)
    files = os.listdir(tmp_path / "out")
    assert NAME in files and not [name for name in files if name.startswith(".")]
    assert not os.listdir(tmp_path / "tmp")


def test_sigterm_is_given_back():
    before = signal.getsignal(signal.SIGTERM)
    with pytest.warns(pl.AnalysisWarning):
        pl.fit_mutations(COUNTS, **OPTIONS, time_limit=1e-9)
    assert signal.getsignal(signal.SIGTERM) == before


@pytest.mark.parametrize(
    ("victim", "cause"), [("worker", "time limit ended"), ("scheduler", "workers were lost")]
)
def test_dask_is_killed(victim, cause, tmp_path):
    pytest.importorskip("distributed")
    limit = 25 if victim == "worker" else 1000
    with (
        dask(tmp_path) as (address, processes),
        endless_command(tmp_path, "--scheduler", address, "--time-limit", limit) as command,
    ):
        processes[victim].kill()
        assert cause in ending(command, tmp_path)


def test_dask_s_own_tracebacks_are_not_shown(tmp_path):
    pytest.importorskip("distributed")
    script = """if True:
        import logging, sys
        from pyphylodyn_lambda.parallel import workers
        log = logging.getLogger("distributed.batched")
        with workers(1, sys.argv[1]):
            log.info("lost in the middle of a write", exc_info=OSError("closed"))
            log.warning("advice")
        log.info("afterwards", exc_info=OSError("shown"))
    """
    with (
        dask(tmp_path) as (address, _),
        python("-c", script, address, stderr=subprocess.PIPE) as command,
    ):
        errors = command.communicate(timeout=_HUNG)[1]
    assert "OSError: closed" not in errors and "advice" in errors and "OSError: shown" in errors


def test_a_pool_s_worker_is_killed(tmp_path, monkeypatch):
    monkeypatch.setattr(chains, "LEAST_ESS", 10**9)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        worker = pool.submit(os.getpid).result()
        monkeypatch.setattr(chains, "rebalance", lambda *_: os.kill(worker, signal.SIGKILL))
        with pytest.warns(pl.AnalysisWarning, match=r"workers were lost \(BrokenProcessPool"):
            result = pl.fit_mutations(COUNTS, **OPTIONS, executor=pool)
    result.save(tmp_path)
    assert pl.load(tmp_path).diagnostics["sweeps"] == chains.TIP_SWEEPS // 40


def test_a_lost_task_goes_on_from_its_last_state():
    class Lossy(Inline):
        def submit(self, function, item):
            done, lost = super().submit(function, item), Future()
            lost.set_exception(ConnectionError("the worker died"))
            return done if self.tasks % 3 else lost

    found, expected = (
        pl.fit_mutations(COUNTS, 1.5, **OPTIONS, executor=pool) for pool in (Lossy(), Inline())
    )
    np.testing.assert_array_equal(found.trace.root_age, expected.trace.root_age)


def test_workers_that_never_answer_still_give_a_result(monkeypatch):
    class Silent(Executor):
        def submit(self, function, item):
            return Future()

    monkeypatch.setattr(legs, "_GRACE", 0.1)
    with pytest.warns(pl.AnalysisWarning, match="time limit ended.*not converged"):
        result = pl.fit_mutations(COUNTS, **OPTIONS, executor=Silent(), time_limit=0.1)
    assert result.genealogies and np.isfinite(result.effpop).all()


def test_the_progress_bar_says_how_long_is_left(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := io.StringIO())
    terminal.isatty = lambda: True
    monkeypatch.setattr(chains, "FEWEST_SWEEPS", 200)
    monkeypatch.setattr(chains, "TIP_SWEEPS", 4000)
    pl.fit_mutations(COUNTS, 1.5, **OPTIONS)
    assert re.search(r"about \d+ (s|min) left, ESS \d+", terminal.getvalue())
